#pragma once

#include "core/base/issue.h"

#include <functional>

namespace mgs {

/// The whole file. Throws InputError when it cannot be read or is over the size limit.
std::string readFile(const std::string& path);

/// Bytes as UTF-8. Byte-order marks, UTF-16 and UTF-32 are recognised; what is not valid UTF-8 is Windows-1252.
std::string decodeText(std::string_view bytes);
/// Whether decodeText() has to fall back on Windows-1252.
bool isLegacyText(std::string_view bytes);

/// What the writer of a file knows of the file that it replaces.
enum class Replacing {
    Anything, ///< So a locked file is refused, and a project is kept.
    OwnFile,  ///< The writer holds its lock, or made it.
    OwnFileAndKeepIt
};

/// Has `write` fill a scratch file beside `path`, then swaps it in. Whatever happens, `path` is whole: old or new.
/// A symbolic link stays a link: the file that it leads to is replaced, or made. If a crash cut a project's
/// last save short, that save is undone first.
/// Returns a note of where an old project was kept, if one was.
Issues replaceFile(const std::string& path, const std::function<void(const std::string& scratchPath)>& write,
                   Replacing old = Replacing::Anything);
Issues writeFile(const std::string& path, std::string_view bytes, Replacing old = Replacing::Anything);

/// Empty if it cannot be read.
std::string firstBytesOf(const std::string& path, int count);
/// Whether the file begins as a SQLite database does.
bool looksLikeProject(const std::string& path);
/// Absolute, and with every symbolic link followed, even one to a file that does not exist yet. A file has one real
/// path however it is reached, so its lock, journal and backups are all named after that.
std::string realPathOf(const std::string& path);
bool isSameFile(const std::string& left, const std::string& right);

/// In lower case, without the dot.
std::string extensionOf(const std::string& path);
std::string stemOf(const std::string& path);
bool fileExists(const std::string& path);
/// True also for a file that only root could write to.
bool isReadOnly(const std::string& path);
void makeFolder(const std::string& path);

/// A program shipped with this one: beside it in a build, or in its private folder when installed.
std::string companionProgram(const std::string& name);

} // namespace mgs
