#pragma once

#include "core/project/open_project.h"
#include "ui/document/document.h"

#include <QTimer>

namespace mgs::ui {

/// Keeps a copy of unsaved work in the user's data folder, and removes it when the work is saved or given up.
class Autosave : public QObject {
public:
    explicit Autosave(Document& document);
    ~Autosave() override;

    /// A copy left by a studio that did not close properly.
    struct Orphan {
        std::string copy;
        std::string originalPath;
        std::string baseDigest; ///< Of the cases that the original held then.

        bool wasMadeFrom(const std::vector<ProjectCase>& cases) const;
    };
    static std::optional<Orphan> findOrphan();
    static void discard(const std::string& copy);
    /// Takes a recovered copy over, so that it stays until there is a newer one.
    void adopt(const Orphan& orphan);

private:
    void write();

    Document& document_;
    std::string copy_;
    std::unique_ptr<FileLock> lock_;
    QTimer timer_;
    BackgroundRun writer_;
};

} // namespace mgs::ui
