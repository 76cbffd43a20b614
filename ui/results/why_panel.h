#pragma once

#include "core/summary/explanation.h"
#include "ui/document/background_run.h"

#include <QFrame>
#include <QScrollArea>

namespace mgs::ui {

/// "Why this schedule?" for the selected step.
class WhyPanel : public QScrollArea {
public:
    explicit WhyPanel(std::function<void()> close);
    void explain(const std::shared_ptr<const Result>& result, int step);

private:
    void present(const std::string& title, const Explanation& why);

    std::function<void()> close_;
    BackgroundRun search_;
};

} // namespace mgs::ui
