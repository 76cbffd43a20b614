#pragma once

#include "core/scheduling/result.h"

#include <QFrame>
#include <QScrollArea>

namespace mgs::ui {

/// "Why this schedule?" for the selected step.
class WhyPanel : public QScrollArea {
public:
    explicit WhyPanel(std::function<void()> close);
    void explain(const Result& result, int step);

private:
    std::function<void()> close_;
};

} // namespace mgs::ui
