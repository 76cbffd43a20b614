#pragma once

#include "ui/document/document.h"

#include <QWidget>

namespace mgs::ui {

class FieldForm;

/// Which sizes to choose, the economics and the limits, and the button that designs.
class DesignPage : public QWidget {
public:
    DesignPage(Document& document, const std::function<void(const Study&)>& run);
    void focusField(const std::string& sectionKey, const std::string& fieldKey);

private:
    std::map<std::string, FieldForm*> forms_;
};

} // namespace mgs::ui
