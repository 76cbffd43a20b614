#pragma once

#include "ui/editors/field_form.h"

namespace mgs::ui {

/// The forms of every section that is a single record.
class SettingsPage : public QWidget {
public:
    explicit SettingsPage(Document& document);
    void focusField(const std::string& sectionKey, const std::string& key) { forms_.at(sectionKey)->focusField(key); }

private:
    std::map<std::string, FieldForm*> forms_;
};

} // namespace mgs::ui
