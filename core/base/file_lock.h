#pragma once

#include "core/base/issue.h"

#include <memory>
#include <thread>

class QLockFile;

namespace mgs {

/// Another program has the file for now. Nothing is wrong with it.
class BusyError : public InputError {
public:
    using InputError::InputError;
};

/// Marks a file as being changed, so that two programs do not overwrite each other's work. The lock of a dead program
/// on this host is void at once; that of another host, once its holder has stopped renewing it.
class FileLock {
public:
    /// Throws BusyError if another holds it, after waiting up to `patienceSeconds` where that is `mgs`. Where no lock
    /// can be made, nothing can be saved either, so it passes.
    explicit FileLock(const std::string& path, double patienceSeconds = 0);
    ~FileLock();

    static std::string nameFor(const std::string& path);

private:
    std::unique_ptr<QLockFile> file_;
    std::jthread renewer_;
};

} // namespace mgs
