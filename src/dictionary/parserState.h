// Shared by the parser and its directives; not for other files.
#pragma once

#include "dictionary/parser.h"

typedef enum { MODE_MERGE, MODE_OVERWRITE, MODE_PROTECT, MODE_WARN, MODE_ERROR } InputMode;

enum { DEEPEST_INCLUDE = 32 };

typedef struct {
    Source *source;
    InputMode mode;
    int depth;
    long nCopiedItems;
    const char *openFiles[DEEPEST_INCLUDE];
    int nOpenFiles, nIncludes;
} Parser;

// Up to a closing brace, or with `opening` NULL to the end of the source.
void parseEntries(Parser *parser, Dict *dict, const Token *opening);
void parseEntry(Parser *parser, Dict *dict, Token key);

// A directive where an entry should start, and one inside a value.
void applyDirective(Parser *parser, Dict *dict, Token directive);
Item evaluateDirective(Parser *parser, Dict *scope, Token directive);
