#include "core/project/documents.h"

#include "core/base/files.h"
#include "core/base/text.h"
#include "core/exchange/case_json.h"
#include "core/exchange/matpower.h"

#include <QFileInfo>
#include <QLockFile>

namespace mgs {

ProjectLock::ProjectLock(const std::string& path) {
    const QFileInfo project(QString::fromStdString(path));
    file_ = std::make_unique<QLockFile>((project.exists() ? project.canonicalFilePath() : project.absoluteFilePath()) +
                                        ".lock");
    file_->setStaleLockTime(0);
    if (!file_->tryLock() && file_->error() == QLockFile::LockFailedError)
        throw InputError(phrase(
            "{}: the project is open in another window or program. Close it there first, or work on a copy.", path));
}

ProjectLock::~ProjectLock() = default;

Project openDocument(const std::string& path, Issues* notes) {
    if (looksLikeProject(path) || extensionOf(path) == "mgs")
        return loadProject(path);
    Project project;
    Issues leftOut;
    project.cases.push_back({extensionOf(path) == "m" ? caseFromMatpower(readFile(path), path, leftOut)
                                                      : caseFromJson(readFile(path), path)});
    if (notes != nullptr)
        *notes = leftOut;
    return project;
}

const Study& findStudy(const Project& project, const std::string& name, const std::string& path) {
    if (project.studies.empty())
        throw InputError(phrase("{}: it holds no study. Run one with mgs study.", path));
    std::vector<std::string> known;
    for (int position = countOf(project.studies) - 1; position >= 0; --position) {
        const Study& study = project.studies[position];
        if (name.empty() || name == study.id || name == study.kind().key || name == std::to_string(position + 1))
            return study;
        known.insert(known.begin(), fmt::format("{} ({})", position + 1, study.kind().key));
    }
    throw InputError(phrase("{}: there is no study \"{}\". Its studies are: {}.", path, excerpt(name), join(known)));
}

int findCase(const Project& project, const std::string& name, const std::string& path) {
    std::vector<std::string> names;
    names.reserve(project.cases.size());
    for (const ProjectCase& entry : project.cases)
        names.push_back(entry.inputs.name);
    if (name.empty())
        return 0;
    if (const auto found = std::find(names.begin(), names.end(), name); found != names.end())
        return static_cast<int>(found - names.begin());
    for (int position = 0; position < countOf(names); ++position)
        if (name == std::to_string(position + 1))
            return position;
    throw InputError(phrase("{}: there is no case \"{}\". Its cases are: {}.", path, excerpt(name), join(names, "; ")));
}

} // namespace mgs
