#pragma once

#include "core/base/issue.h"
#include "core/model/fields.h"

namespace mgs {

/// Files issues against one record.
class Findings {
public:
    Findings(const Case& site, Issues& issues, std::string_view sectionKey, int index = 0)
        : site_(site), issues_(issues), owner_(section(sectionKey)), index_(index) {}

    void error(const std::string& field, const std::string& text, std::optional<int> step = {}) const {
        add(Severity::Error, field, text, step);
    }
    void warn(const std::string& field, const std::string& text) const { add(Severity::Warning, field, text, {}); }

private:
    void add(Severity severity, const std::string& field, const std::string& text, std::optional<int> step) const {
        issues_.push_back({severity, owner_.describe(site_, index_) + ", " + field + ": " + text, owner_.key,
                           owner_.id(site_, index_), field, step});
    }

    const Case& site_;
    Issues& issues_;
    const Section& owner_;
    int index_;
};

} // namespace mgs
