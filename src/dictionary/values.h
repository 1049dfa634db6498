// Turns the items of an entry into numbers, words and lists, or says what is wrong with them.
// Most readers use Settings, whose declared keywords supply the units and the defaults.
#pragma once

#include "core/registry.h"
#include "core/tensor.h"
#include "dictionary/dictionary.h"

// Walks along the items of an entry or a list.
typedef struct {
    const char *key;
    Place place; // of the last item taken
    Item *at, *end;
} Cursor;

Cursor cursorOn(const Entry *entry);

static inline bool atEnd(const Cursor *cursor)
{
    return cursor->at == cursor->end;
}

static inline bool nextIs(const Cursor *cursor, ItemKind kind)
{
    return !atEnd(cursor) && cursor->at->kind == kind;
}

Item *takeItem(Cursor *cursor, const char *expected);
// Takes the next item if it is one of the space-separated words.
bool takeIfWord(Cursor *cursor, const char *words);
// A word or a string.
const char *takeWord(Cursor *cursor);
double takeNumber(Cursor *cursor);
// A number, or `width` of them in brackets.
void takeElement(Cursor *cursor, int width, double *element);
// Enters a list, checking the size in front of it if there is one.
Cursor takeList(Cursor *cursor);
// A list in any of its forms; `width` numbers for each of `count` elements.
const double *takeElements(Cursor *cursor, int width, int *count);
// Passes the name and takes the units in "E [1 -1 -2 0 0 0 0] 2e11", if they are there; or NULL.
const Item *takeUnits(Cursor *cursor);
// Fails unless `typed` is NULL or the same as `unit`: for values that cannot be converted.
void requireOwnUnit(const Item *typed, const char *unit, const char *key);
// Both of those.
void takeDimensions(Cursor *cursor, const char *unit);
// An element or a list, converted to `unit` from any units that stand before or after it.
void takeQuantity(Cursor *cursor, const char *unit, int width, double *element);
const double *takeQuantities(Cursor *cursor, const char *unit, int width, int *count);
void expectEnd(const Cursor *cursor);

const char *wordOf(const Entry *entry);
// A `unit` of NULL accepts any dimensions, and converts to SI.
void elementOf(const Entry *entry, const char *unit, int width, double *element);
double numberOf(const Entry *entry, const char *unit);
int wholeNumberOf(const Entry *entry, int least);
bool switchOf(const Entry *entry);
// Position of the entry's word among the space-separated choices.
int choiceOf(const Entry *entry, const char *choices);
// A word, or a list of words; ends with NULL.
const char **wordsOf(const Entry *entry);
// The named dictionaries in ( name { ... } name { ... } ) or in { name { ... } }; ends with NULL.
Dict **dictsOf(const Entry *entry);

// A dictionary read against declared keywords, which supply units and defaults.
typedef struct {
    Dict *dict;
    const Keyword *keywords;
} Settings;

const Keyword *declaration(Settings settings, const char *key);
bool isSet(Settings settings, const char *key);
// The entry, or its default; NULL if it is optional and absent.
Entry *setting(Settings settings, const char *key);
double numberSetting(Settings settings, const char *key);
double positiveSetting(Settings settings, const char *key);
double nonNegativeSetting(Settings settings, const char *key);
Vector vectorSetting(Settings settings, const char *key);
// Normalised.
Vector directionSetting(Settings settings, const char *key);
