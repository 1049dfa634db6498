// Where a case keeps its files.
// Every path is made from a Case, so that regions and processor folders are handled once.
#pragma once

#include "dictionary/dictionary.h"

typedef struct {
    const char *folder;   // as the user gave it
    const char *absolute; // $FOAM_CASE
    const char *region;   // "" for the default one
    const char *data; // holds the mesh and the time folders: `folder`, or this rank's processorN
    bool decomposed;
} Case;

// The same as openCase() in serial, but the folder may be empty.
Case locateCase(const char *folder, const char *region);
Case openCase(const char *folder, const char *region, bool parallel);
// Refuses a collated decomposition.
int countProcessorFolders(const char *folder);
Case pieceOfCase(Case foamCase, int rank);
// <case>/<section>/<region>/<name>, for constant and system.
char *casePath(const Case *foamCase, const char *section, const char *name);
// <data>/<instance>/<region>/<name>, for constant or a time.
char *dataPath(const Case *foamCase, const char *instance, const char *name);
// An empty dictionary if the file is absent.
Dict *optionalCaseDict(const Case *foamCase, const char *section, const char *name);
// Whether this rank writes time folders.
bool writesFiles(const Case *foamCase);
