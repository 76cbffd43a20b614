#include "core/exchange/case_json.h"
#include "core/exchange/table.h"
#include "tests/support/support.h"

#include <QStringEncoder>

namespace mgs {
namespace {

std::string refusal(const std::string& text) {
    return errorOf([&] { caseFromJson(text, "x.json"); });
}

TEST(CaseJson, ErrorsNameTheFileAssetAndField) {
    const auto refusalOf = [](const std::string& members) { return errorOf([&] { caseOf(1, members); }); };
    EXPECT_THAT(refusalOf("'generators': [{'id': 'G', 'max_kw': 1, 'min_up_hour': 2}]"),
                mentions({"test.json", "Generator G", "Did you mean \"min_up_hours\""}));
    EXPECT_THAT(refusalOf("'generators': [{'id': 'G', 'max_kw': 1, 'initial': {'hour': 2}}]"),
                mentions({"initial", "\"hours\""}));
    EXPECT_THAT(refusalOf("'generator': []"), mentions({"\"generators\""}));
    EXPECT_THAT(refusalOf("'generators': [{'id': 'G'}]"), mentions({"max_kw", "missing"}));
    EXPECT_THAT(refusalOf("'generators': [{'id': 'G', 'max_kw': '5'}]"), mentions({"Remove the quotes"}));
    EXPECT_THAT(refusalOf("'settings': {'network': 'AC/DC'}"), mentions({"copperplate, dc, ac"}));
    EXPECT_THAT(refusalOf("'version': 2"), mentions({"newer"}));
}

TEST(CaseJson, RefusesWhatIsNotOneCase) {
    EXPECT_THAT(refusal("{\n\"a\": }"), mentions({"x.json", "line 2"}));
    EXPECT_THAT(refusal(R"({"name": "a", "name": "b"})"), mentions({"twice"}));
    EXPECT_THAT(refusal(std::string(100'000, '[')), mentions({"nested"}));
    EXPECT_THAT(refusal("[]"), mentions({"not a case file"}));
}

TEST(CaseJson, ReadsAnyCommonEncoding) {
    const Case site = caseOf(1, "'name': 'Søndergård €'");
    const QString text = QString::fromStdString(caseToJson(site));
    for (const auto encoding : {QStringConverter::Utf8, QStringConverter::Utf16LE, QStringConverter::Utf16BE})
        for (const auto mark : {QStringConverter::Flag::Default, QStringConverter::Flag::WriteBom})
            EXPECT_EQ(caseFromJson(QByteArray(QStringEncoder(encoding, mark)(text)).toStdString(), "x"), site);
    EXPECT_EQ(caseFromJson(QString(text).replace("€", QChar(0x80)).toLatin1().toStdString(), "x"), site);
}

TEST(Csv, KeepsTextAsText) {
    const Table table{"", {{"name"}, {"kW"}}, {{std::string("=1+1"), -1.5}, {std::string("a,\"b\""), Cell()}}};
    EXPECT_EQ(toCsv(table), "name,kW\r\n'=1+1,-1.5\r\n\"a,\"\"b\"\"\",\r\n");
}

} // namespace
} // namespace mgs
