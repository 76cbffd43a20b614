#pragma once

#include "core/studies/kinds/design_study.h"
#include "ui/document/document.h"

#include <QCheckBox>
#include <QComboBox>
#include <QLineEdit>

namespace mgs::ui {

/// The base case of a design or finance study, and what a design is made again for.
class DesignOptions : public QWidget {
public:
    DesignOptions(Document& document, bool hasSensitivities);

    /// Follows the document.
    void refresh();
    /// Takes the choices of an earlier study of its kind.
    void follow(const Study& earlier);
    /// The current case, and the base case if one is chosen.
    std::vector<Case> cases() const;
    /// Throws InputError.
    Study designStudy() const;

private:
    const Document& document_;
    QComboBox* base_;
    QComboBox* controller_;
    std::vector<std::pair<QCheckBox*, QLineEdit*>> varied_;
};

} // namespace mgs::ui
