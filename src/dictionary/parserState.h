// Shared by the parser and its directives; not for other files.
// A Parser holds the source, the budget and the depth that one file's reading has reached.
#pragma once

#include "dictionary/macros.h"
#include "dictionary/parser.h"

typedef enum { MODE_MERGE, MODE_OVERWRITE, MODE_PROTECT, MODE_WARN, MODE_ERROR } InputMode;

enum { DEEPEST_INCLUDE = 32 };

typedef struct {
    Source *source;
    Budget *budget;
    InputMode mode;
    int depth;
    bool isInHeader;
    const char *openFiles[DEEPEST_INCLUDE], **includedFiles;
    int nOpenFiles, nIncludedFiles;
} Parser;

typedef struct {
    Item *items;
    int count;
} Items;

static inline MacroUse useIn(const Parser *parser, Dict *scope, Place place)
{
    return (MacroUse){scope, place, parser->budget};
}

FoamFile openOnBudget(const char *path, Budget *budget);
// Up to a closing brace, or with `opening` NULL to the end of the source.
void parseEntries(Parser *parser, Dict *dict, const Token *opening);
void parseEntry(Parser *parser, Dict *dict, Token key);
// All of another source, as part of a value.
void parseItemsOf(Parser *parser, Dict *scope, Source source, Items *into);
// Adds the value of a $macro.
void substitute(Parser *parser, Dict *scope, Token token, Items *into);
// The dictionary that a key such as a/b, ../b or /a/b belongs in; `key` moves to its last part.
// One that is missing is made if `creates`, and otherwise NULL. Each part adds to the parser's
// depth.
Dict *ownerOfKey(Parser *parser, Dict *dict, const char **key, Place place, bool creates);
Pattern *compileOnBudget(Parser *parser, const char *text, Place place);
