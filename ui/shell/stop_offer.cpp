#include "ui/shell/stop_offer.h"

#include "core/base/gaps.h"
#include "ui/style/widgets.h"

namespace mgs::ui {
namespace {

constexpr int offerTickMilliseconds = 250;

QString describeStall(OptionalNumber gap) {
    return gap ? qphrase("The search has stopped improving for now. Its best schedule is at most {} from the optimum.",
                         formatGap(*gap))
               : qphrase("The search has stopped improving for now. It has a valid schedule, but no bound on how much "
                         "better "
                         "one could be.");
}

} // namespace

StopOffer::StopOffer(Document& document)
    : clock([sinceMade = Stopwatch()] { return sinceMade.seconds(); }), document_(document),
      text_(plainLabel({}, "", true)) {
    setObjectName("stopOffer");
    text_->setObjectName("stopOfferText");
    QHBoxLayout* layout = row({text_, pushButton(qphrase("Stop and keep it"), "stopAndKeep", [this] { stop(); })});
    layout->setStretchFactor(text_, 1);
    layout->setContentsMargins(12, 8, 10, 8);
    setLayout(layout);
    setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Maximum);
    hide();

    ticker_.setInterval(offerTickMilliseconds);
    connect(&ticker_, &QTimer::timeout, this, &StopOffer::refresh);
    connect(&document, &Document::solvingChanged, this, &StopOffer::restart);
    connect(&document, &Document::progressed, this, [this](const Progress& progress) {
        watch_.note(progress, clock());
        refresh();
    });
}

void StopOffer::restart() {
    watch_ = {};
    if (document_.isSolving())
        ticker_.start();
    else
        ticker_.stop();
    refresh();
}

void StopOffer::refresh() {
    const bool isOffered = ticker_.isActive() && document_.isSolving() && watch_.hasStalled(clock());
    if (isOffered)
        text_->setText(describeStall(watch_.gap()));
    setVisible(isOffered);
}

void StopOffer::stop() {
    document_.cancelSolve();
    ticker_.stop();
    refresh();
}

} // namespace mgs::ui
