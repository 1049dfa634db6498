// A parsed dictionary, with macros and directives already applied.
// Looking an entry up marks it as read, so that those which nothing has read can be warned of.
#pragma once

#include "core/text.h"
#include "dictionary/pattern.h"

typedef enum {
    ITEM_WORD,
    ITEM_STRING,
    ITEM_NUMBER,
    ITEM_UNITS,
    ITEM_LIST,   // ( ... ); a size in front of it is an item of its own
    ITEM_REPEAT, // N{ ... }: `number` copies of its one item
    ITEM_ARRAY,  // List<type> N( ... )
    ITEM_DICT
} ItemKind;

typedef struct Item {
    ItemKind kind;
    Place place;
    const char *text; // as typed; an array's element type; "" for a list or a dictionary
    double number;
    int count, width; // items of a list; elements of an array, and numbers in each
    struct Item *items;
    const double *numbers;
    struct Dict *dict;
} Item;

typedef struct {
    const char *key;
    Pattern *pattern; // if the key is a regular expression
    Place place;
    Item *items;
    int nItems;
    bool used;
} Entry;

typedef struct Dict {
    const char *name;
    Place place;
    const char *caseFolder; // absolute; what $FOAM_CASE means
    struct Dict *parent;
    Entry **entries;
    int nEntries;
    Text asked; // the keys looked for, as suggestions for a misspelt one
} Dict;

Dict *newDict(Dict *parent, const char *name, Place place);
// The dictionary that an entry holds, or NULL.
Dict *dictOf(const Entry *entry);
// Position of a literal key, or -1.
int indexOfKey(const Dict *dict, const char *key);

// Look-ups mark what they find as used. A literal key wins, then the last pattern that matches.
// A NULL dictionary is an empty one.
Entry *findLiteral(Dict *dict, const char *key);
Entry *findEntry(Dict *dict, const char *key);
Entry *requireEntry(Dict *dict, const char *key);
Dict *findDict(Dict *dict, const char *key);
Dict *requireDict(Dict *dict, const char *key);

// Marks the space-separated `keys` as used, and adds those present to `found` unless it is NULL.
void setAside(Dict *dict, const char *keys, Text *found);
// With all that it holds. Returns the number of items in that.
int markUsed(Entry *entry);
// Warns of each entry that nothing has read, with the nearest keyword that was looked for.
void warnUnread(Dict *dict);
