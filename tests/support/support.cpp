#include "tests/support/support.h"

#include "core/base/files.h"
#include "core/exchange/case_json.h"
#include "core/model/editing.h"
#include "core/studies/runner.h"

#include <QDir>
#include <QProcess>

#include <fmt/format.h>

namespace mgs {

Case caseOf(int steps, const std::string& members) {
    std::string text = "{" + members + "}";
    std::replace(text.begin(), text.end(), '\'', '"');
    Json root{{"format", "microgrid-studio-case"},
              {"version", 1},
              {"time", {{"start", "2025-01-06T00:00"}, {"steps", steps}}},
              {"buses", {{{"id", "B"}}}}};
    root.merge_patch(Json::parse(text));
    for (const Section& owner : sections())
        if (owner.find("bus") != nullptr && root.contains(owner.key))
            for (Json& asset : root[owner.key])
                asset.emplace("bus", "B");
    return caseFromJson(root.dump(), "test.json");
}

std::string sourceFile(const std::string& relativePath) {
    return SOURCE_FOLDER "/" + relativePath;
}

Case example(const std::string& name) {
    return caseFromJson(readFile(sourceFile("examples/" + name + ".json")), name);
}

Result solved(Case site, double gap) {
    site.solver.gap = gap;
    Result result = solve(std::move(site), {});
    if (!result.isVerified())
        throw std::runtime_error("not verified: " + messagesOf(result.issues()));
    return result;
}

Study finished(StudyDefinition definition, Case site) {
    return finishedOn(std::move(definition), {std::move(site)});
}

Study finishedOn(StudyDefinition definition, std::vector<Case> cases) {
    Study study = makeStudy(std::move(definition), std::move(cases));
    runStudy(Study(study), {}, {},
             [&](int run, std::shared_ptr<const Result> result) { study.runs[run] = std::move(result); });
    return study;
}

std::string errorOf(const std::function<void()>& action) {
    try {
        action();
    } catch (const InputError& error) {
        return error.what();
    }
    ADD_FAILURE() << "no InputError was thrown";
    return {};
}

std::string messagesOf(const Issues& issues) {
    std::string text;
    for (const Issue& issue : issues)
        text += issue.message + "\n";
    return text;
}

std::string Scratch::write(const std::string& name, std::string_view bytes) const {
    writeFile(path(name), bytes);
    return path(name);
}

std::string Scratch::writeScript(const std::string& name, const std::string& commands) const {
    std::string script = write(name, "#!/bin/sh\n" + commands + "\n");
    QFile::setPermissions(QString::fromStdString(script), QFile::ReadOwner | QFile::ExeOwner);
    return script;
}

std::vector<std::string> Scratch::entries() const {
    std::vector<std::string> names;
    for (const QString& name : QDir(folder_.path()).entryList(QDir::Files | QDir::Hidden))
        names.push_back(name.toStdString());
    return names;
}

Exit runProgram(const std::string& program, const std::vector<std::string>& arguments,
                const std::map<std::string, std::string>& environment) {
    QProcessEnvironment variables = QProcessEnvironment::systemEnvironment();
    for (const auto& [name, value] : environment)
        variables.insert(QString::fromStdString(name), QString::fromStdString(value));
    QStringList words;
    for (const std::string& argument : arguments)
        words << QString::fromStdString(argument);
    QProcess process;
    process.setProcessEnvironment(variables);
    process.setStandardInputFile(QProcess::nullDevice());
    process.start(QString::fromStdString(program), words);
    if (!process.waitForFinished(500'000))
        throw std::runtime_error(program + " did not run to its end");
    return {process.exitStatus() == QProcess::NormalExit ? process.exitCode() : -1,
            process.readAllStandardOutput().toStdString(), process.readAllStandardError().toStdString()};
}

Exit runMgs(const std::vector<std::string>& arguments, const std::map<std::string, std::string>& environment) {
    return runProgram(companionProgram("mgs"), arguments, environment);
}

testing::Matcher<const Values&> near(const Values& expected, double tolerance) {
    return testing::Pointwise(testing::DoubleNear(tolerance), expected);
}

testing::Matcher<std::string> mentions(const std::vector<std::string>& parts) {
    std::vector<testing::Matcher<std::string>> each;
    each.reserve(parts.size());
    for (const std::string& part : parts)
        each.emplace_back(testing::HasSubstr(part));
    return testing::AllOfArray(each);
}

std::string mortalSolver(const Scratch& scratch, int problems) {
    std::string path = scratch.write("mortal-solver", fmt::format(R"(#!/usr/bin/env python3
import os, socket, subprocess, threading
parent, (near, far) = socket.socket(fileno=3), socket.socketpair()
subprocess.Popen(["{}"], preexec_fn=lambda: os.dup2(far.fileno(), 3), close_fds=False)
def answer():
    while block := near.recv(65536):
        parent.sendall(block)
threading.Thread(target=answer, daemon=True).start()
for _ in range({}):
    head = parent.recv(8, socket.MSG_WAITALL)
    near.sendall(head + parent.recv(int.from_bytes(head, "little"), socket.MSG_WAITALL))
parent.recv(1)
)",
                                                                  companionProgram("mgs-solver"), problems));
    QFile::setPermissions(QString::fromStdString(path), QFile::ReadOwner | QFile::WriteOwner | QFile::ExeOwner);
    return path;
}

Case sunnyDays(int days) {
    Case site = caseOf(
        24 * days, R"('time': {'start': '2025-01-01T00:00'}, 'loads': [{'id': 'L', 'power_kw': {'profile': 'load'}}],
        'generators': [{'id': 'G', 'max_kw': 200, 'cost_per_kwh': 0.3}],
        'renewables': [{'id': 'PV', 'max_kw': 50, 'availability': {'profile': 'sun'}}])");
    Values load;
    Values sun;
    for (int step = 0; step < site.time.steps; ++step) {
        load.push_back(60 + step % 24 + step / 1000.0);
        sun.push_back(std::max(0, 6 - std::abs(step % 24 - 12)) / 12.0 + step / 1e6);
    }
    site.profiles = {{"load", SharedValues(load)}, {"sun", SharedValues(sun)}};
    bindProfiles(site);
    return site;
}

} // namespace mgs
