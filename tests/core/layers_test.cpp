#include "core/base/files.h"
#include "core/base/text.h"
#include "tests/support/support.h"

#include <filesystem>
#include <regex>

namespace mgs {

namespace {

/// The order is that of docs/architecture.md.
TEST(Layers, AFolderOfCoreIncludesOnlyEarlierOnes) {
    const std::vector<std::string> order =
        split("base weather model powerflow verification milp formulation simulation programme "
              "scheduling exchange summary studies project",
              ' ');
    const std::regex include("#include \"core/(\\w+)/");
    for (const auto& entry : std::filesystem::recursive_directory_iterator(sourceFile("core"))) {
        const std::string folder = *entry.path().lexically_relative(sourceFile("core")).begin();
        if (entry.path().extension() != ".cpp" && entry.path().extension() != ".h")
            continue;
        ASSERT_THAT(order, testing::Contains(folder));
        const std::string text = readFile(entry.path());
        const std::string head = text.substr(0, text.find("\nnamespace"));
        for (std::sregex_iterator found(head.begin(), head.end(), include), end; found != end; ++found)
            EXPECT_LE(positionOf(order, found->str(1)), positionOf(order, folder))
                << entry.path() << ": " << found->str();
    }
}

} // namespace

} // namespace mgs
