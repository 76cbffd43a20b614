#pragma once

#include "ui/document/document.h"
#include "ui/editors/values_editor.h"

#include <QListWidget>
#include <QStackedWidget>

namespace mgs::ui {

class ProfilesPage : public QWidget {
public:
    explicit ProfilesPage(Document& document);

protected:
    void showEvent(QShowEvent*) override { refresh(); }

private:
    void add(const std::string& wanted, Values values, const std::string& sourceLike = {});
    void refresh();

    Document& document_;
    std::string chosen_;
    QStackedWidget* stack_;
    QListWidget* list_;
    QLabel* users_;
    QLabel* source_;
    QPushButton* forget_ = nullptr;
    ValuesEditor* editor_;
};

} // namespace mgs::ui
