#pragma once

#include "ui/charts/chart_view.h"
#include "ui/editors/sheet_view.h"

namespace mgs::ui {

/// One number a step, as a sheet beside its plot.
class ValuesEditor : public QWidget {
public:
    ValuesEditor();

    void showValues(const std::string& title, const std::string& unit, const Time& time, const Values& values);
    /// Given all the numbers after each edit. The owner calls showValues() if it accepts them.
    std::function<void(Values)> onEdit;

private:
    class Model;
    Model* model_;
    ChartCard* chart_;
};

} // namespace mgs::ui
