#include "core/studies/kinds/adequacy.h"
#include "core/studies/kinds/charging.h"
#include "core/studies/kinds/closed_loop.h"
#include "core/studies/kinds/comparison.h"
#include "core/studies/kinds/controllers.h"
#include "core/studies/kinds/design_study.h"
#include "core/studies/kinds/faults.h"
#include "core/studies/kinds/finance_study.h"
#include "core/studies/kinds/methods.h"
#include "core/studies/kinds/modes.h"
#include "core/studies/kinds/networked.h"
#include "core/studies/kinds/renewable_share.h"
#include "core/studies/kinds/security.h"
#include "core/studies/kinds/sizing.h"
#include "core/studies/kinds/survival.h"
#include "core/studies/kinds/sweep.h"
#include "core/studies/kinds/tariffs.h"

namespace mgs {

const std::vector<const StudyKind*>& studyKinds() {
    static const std::vector<const StudyKind*> kinds{
        &DesignStudy::kind(),    &FinanceStudy::kind(),  &ShareStudy::kind(),      &AdequacyStudy::kind(),
        &FaultStudy::kind(),     &SecurityStudy::kind(), &SurvivalStudy::kind(),   &BackupStudy::kind(),
        &SizingStudy::kind(),    &SweepStudy::kind(),    &TariffStudy::kind(),     &CaseComparison::kind(),
        &NetworkedStudy::kind(), &ForecastStudy::kind(), &ControllerStudy::kind(), &ModeStudy::kind(),
        &MethodStudy::kind(),    &ChargingStudy::kind(),
    };
    return kinds;
}

} // namespace mgs
