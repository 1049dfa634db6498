// Reads OpenFOAM's dictionary language.
// It gives a Dict, whose entries values.h turns into numbers and words.
#pragma once

#include "dictionary/dictionary.h"
#include "dictionary/lexer.h"

// A file, with the cursor after its FoamFile header if it has one.
typedef struct {
    Source source;
    Dict *header; // may be NULL
    char *contents;
} FoamFile;

FoamFile openFoamFile(const char *path);
// `caseFolder` is absolute.
Dict *readDictionary(const char *path, const char *caseFolder);
// An empty dictionary if there is no such file.
Dict *readDictionaryIfPresent(const char *path, const char *caseFolder);
Dict *parseDictionary(Text text, Place place, const char *caseFolder);
// The rest of a file as the value of one entry: a table, or a list of patches or zones.
Entry *parseValue(Source *source, Dict *scope, const char *key);
