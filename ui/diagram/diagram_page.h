#pragma once

#include "ui/diagram/canvas.h"

#include <QLabel>
#include <QSlider>

namespace mgs::ui {

/// The diagram with its palette, and a time slider once the case is solved.
class DiagramPage : public QWidget {
public:
    explicit DiagramPage(Document& document);

protected:
    void showEvent(QShowEvent* event) override;

private:
    QLayout* makePalette();
    void refresh();

    Document& document_;
    Canvas* canvas_;
    QLabel* hint_;
    QSlider* slider_;
    QLabel* time_;
};

} // namespace mgs::ui
