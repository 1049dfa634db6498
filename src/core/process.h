// Runs other programs, without a shell.
// The coupling starts the fluid's solver with it.
#pragma once

#include "core/text.h"

// The path of a program: on PATH or, if its name has a slash, from `folder`. NULL if there is none.
const char *findProgram(const char *name, const char *folder);

typedef struct {
    const char *const *words; // the program's path and its arguments, then NULL
    const char *folder;       // absolute
    const char *logPath;      // takes all that it prints
    const char *setting;      // NAME=value for its environment, or NULL
} Command;

// Waits for the program. Returns NULL if it succeeded, and else how it ended. Nothing that it
// started in its process group outlives the call, and it is told to stop if we are killed.
const char *runCommand(Command command);
