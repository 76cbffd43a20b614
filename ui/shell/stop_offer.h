#pragma once

#include "ui/document/document.h"
#include "ui/shell/stall_watch.h"

#include <QFrame>
#include <QLabel>
#include <QTimer>

namespace mgs::ui {

/// A strip that offers to stop a solve that has stopped improving. It is hidden otherwise, and never takes the focus
/// by itself.
class StopOffer : public QFrame {
public:
    explicit StopOffer(Document& document);

    /// The time in seconds. Tests put their own clock here.
    std::function<double()> clock;

private:
    void restart();
    void refresh();
    void stop();

    Document& document_;
    QLabel* text_;
    StallWatch watch_;
    /// Runs from the start of a solve until it ends or is told to, since a stalled one may report nothing.
    QTimer ticker_;
};

} // namespace mgs::ui
