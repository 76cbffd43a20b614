#include "core/summary/form_words.h"

#include "core/base/text.h"
#include "core/model/fields.h"

#include <QRegularExpression>

namespace mgs {

namespace {

/// In the section that the line names first, or else in any.
const Field* fieldNamed(const std::string& key, const std::string& line) {
    const Field* found = nullptr;
    size_t earliest = std::string::npos;
    for (const Section& owner : sections()) {
        const Field* field = owner.find(key.starts_with(owner.key + ".") ? key.substr(owner.key.size() + 1) : key);
        const size_t at = line.find(owner.isList ? owner.singular + " " : owner.label + ",");
        if (field != nullptr && (found == nullptr || at < earliest))
            std::tie(found, earliest) = std::pair(field, at);
    }
    return found;
}

QString replacedIn(const QString& text, const QRegularExpression& pattern,
                   const std::function<QString(const QRegularExpressionMatch&)>& change) {
    QString result;
    qsizetype done = 0;
    for (const QRegularExpressionMatch& match : pattern.globalMatch(text)) {
        result += text.mid(done, match.capturedStart() - done) + change(match);
        done = match.capturedEnd();
    }
    return result + text.mid(done);
}

QString inPercent(QString fault) {
    static const QRegularExpression hint(R"( For a percentage, write [\d.]+\.)");
    static const QRegularExpression fraction(
        R"(-?\d[\d.\x{202f}]*(?:e-?\d+)?(?= is (?:out|above|outside))|(?:(?<=from )|(?<=to )|(?<=above )|(?<=most )|(?<=least )|(?<=such as ))-?\d++(?:\.\d++)?+(?! %))");
    return replacedIn(fault.remove(hint), fraction,
                      [](const QRegularExpressionMatch& match) {
                          const OptionalNumber number =
                              parseNumber(match.captured().remove(QChar(0x202f)).toStdString());
                          return number ? QString::fromStdString(formatNumber(100 * *number) + " %") : match.captured();
                      })
        .replace("a fraction such as", "a value such as");
}

std::string lineInFormWords(const std::string& line) {
    static const QRegularExpression address(R"(, ([a-z][a-z0-9_.]*): )");
    static const QRegularExpression keyOrQuote(R"("[^"]*"|(?<![\w./-])[a-z][a-z0-9]*(?:[_.][a-z][a-z0-9]*)+)");
    const QString text = QString::fromStdString(line);
    const QRegularExpressionMatch at = address.match(text);
    const Field* subject = at.hasMatch() ? fieldNamed(at.captured(1).toStdString(), line) : nullptr;
    QString rest = subject != nullptr ? text.mid(at.capturedEnd()) : text;
    if (subject != nullptr && subject->isFraction())
        rest = inPercent(rest);
    // Only replication allows more, and a value under 1 % was meant as a fraction.
    if (subject != nullptr && subject->key.ends_with("_efficiency"))
        rest.replace(QString::fromStdString(formatNumber(100 * subject->most)) + " %.", "100 %, such as 90 for 90 %.");
    rest = replacedIn(rest, keyOrQuote, [&](const QRegularExpressionMatch& match) {
        const Field* field = fieldNamed(match.captured().toStdString(), line);
        return field != nullptr ? QString::fromStdString("“" + field->label + "”") : match.captured();
    });
    return (subject != nullptr ? text.left(at.capturedStart()).toStdString() + ", " + subject->label + ": " : "") +
           rest.toStdString();
}

} // namespace

std::string inFormWords(const std::string& message) {
    std::vector<std::string> lines = split(message, '\n');
    std::transform(lines.begin(), lines.end(), lines.begin(), lineInFormWords);
    return join(lines, "\n");
}

} // namespace mgs
