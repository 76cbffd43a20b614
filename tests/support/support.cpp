#include "tests/support/support.h"

#include "core/base/files.h"
#include "core/exchange/case_json.h"
#include "core/studies/runner.h"

#include <QDir>
#include <QProcess>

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
    Study study = makeStudy(std::move(definition), {std::move(site)});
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

} // namespace mgs
