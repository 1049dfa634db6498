// Files and folders.
// Paths are in the session's memory, and a failure of the system ends the work with the file's
// name.
#pragma once

#include "core/text.h"

bool isFolder(const char *path);
bool isFile(const char *path);
// Whether `path` or `path`.gz is a file. A broken link on the way is an error, and not an absence.
bool fileExists(const char *path);
// Fails if `path`, or a folder above it, is a symbolic link that dangles or loops.
void refuseBrokenLink(const char *path);
// The whole of `path` or `path`.gz, unpacked, as UTF-8 without a byte-order mark.
Text readFile(const char *path);
// The names in a folder, then NULL; none if it is missing.
char **listFolder(const char *path);
// Absolute, with no links. It must exist.
char *realPath(const char *path);
// The path up to its last slash.
const char *folderOf(const char *path);
// "folder/name", without a leading "./".
char *joinPath(const char *folder, const char *name);
void makeFolders(const char *path);
// Follows symbolic links, and refuses one to a folder above it. Files that `to` already has are
// replaced.
void copyTree(const char *from, const char *to);
// The bytes as they are; `mode` is fopen's.
void writeBytes(const char *path, const char *mode, const char *bytes, size_t count);
// Does not follow symbolic links.
void removeTree(const char *path);
// The same, in silence if it fails; fit for onRelease().
void discardTree(void *path);
// Reports errno, as a system failure.
_Noreturn void failOnFile(const char *action, const char *path);
