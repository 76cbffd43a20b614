#include "core/base/issue.h"

#include "core/base/text.h"

namespace mgs {

void throwIfErrors(const Issues& issues, const std::string& source) {
    constexpr int mostShown = 20;
    std::vector<std::string> lines;
    for (const Issue& issue : issues)
        if (issue.severity == Severity::Error)
            lines.push_back(source.empty() ? issue.message : source + ": " + issue.message);
    if (lines.empty())
        return;
    if (const int hidden = countOf(lines) - mostShown; hidden > 0) {
        lines.resize(mostShown);
        lines.push_back(phrase("... and {} more.", hidden));
    }
    throw InputError(join(lines, "\n"), issues);
}

} // namespace mgs
