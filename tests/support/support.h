#pragma once

#include "core/exchange/json.h"
#include "core/scheduling/solve.h"
#include "core/studies/study.h"

#include <QTemporaryDir>

#include <gmock/gmock.h>

namespace mgs {

/// A case from the members of a JSON object, in which ' stands for ". It has one bus, B, on which assets stand
/// unless they say otherwise, and hourly steps from Monday 6 January 2025.
Case caseOf(int steps, const std::string& members);
Case example(const std::string& name);
std::string sourceFile(const std::string& relativePath);

/// Solves to optimality, and fails the test unless the result is verified.
Result solved(Case site, double gap = 1e-7);

/// Makes the study and all its runs.
Study finished(StudyDefinition definition, Case site);
Study finishedOn(StudyDefinition definition, std::vector<Case> cases);

/// The message of the InputError that `action` throws; the test fails if there is none.
std::string errorOf(const std::function<void()>& action);
std::string messagesOf(const Issues& issues);

class Scratch {
public:
    std::string path(const std::string& name) const {
        return folder_.filePath(QString::fromStdString(name)).toStdString();
    }
    std::string write(const std::string& name, std::string_view bytes) const;
    /// A program made of these shell commands.
    std::string writeScript(const std::string& name, const std::string& commands) const;
    std::vector<std::string> entries() const;

private:
    QTemporaryDir folder_;
};

struct Exit {
    int status;
    std::string out;
    std::string err;
    Json json() const { return Json::parse(out); }
};
Exit runProgram(const std::string& program, const std::vector<std::string>& arguments,
                const std::map<std::string, std::string>& environment = {});
Exit runMgs(const std::vector<std::string>& arguments, const std::map<std::string, std::string>& environment = {});

/// Writes a stand-in for MGS_SOLVER that dies once this many problems have been put to it, and returns its path.
std::string mortalSolver(const Scratch& scratch, int problems);
/// Days of a diesel set beside the sun, whose load and sun differ in every hour.
Case sunnyDays(int days);

/// A matcher for arrays of numbers.
testing::Matcher<const Values&> near(const Values& expected, double tolerance = 1e-5);

/// A matcher for text that holds every one of these.
testing::Matcher<std::string> mentions(const std::vector<std::string>& parts);

} // namespace mgs
