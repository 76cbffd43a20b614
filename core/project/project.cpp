#include "core/project/project.h"

#include "core/base/text.h"

namespace mgs {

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

const Study& findStudy(const Project& project, const std::string& name, const std::string& path) {
    if (project.studies.empty())
        throw InputError(phrase("{}: it holds no study. Run one with mgs study.", path));
    std::vector<std::string> known;
    for (int position = countOf(project.studies) - 1; position >= 0; --position) {
        const Study& study = project.studies[position];
        if (name.empty() || name == study.id || name == study.name || name == study.kind().key ||
            name == std::to_string(position + 1))
            return study;
        known.insert(known.begin(), fmt::format("{} ({})", position + 1, study.kind().key));
    }
    throw InputError(phrase("{}: there is no study \"{}\". Its studies are: {}.", path, excerpt(name), join(known)));
}

} // namespace mgs
