#include "dictionary/values.h"

#include <limits.h>

#include "core/memory.h"
#include "dictionary/arrays.h"
#include "dictionary/budget.h"
#include "dictionary/parser.h"
#include "dictionary/units.h"

enum { LONGEST_REPEAT = 1 << 22 };

Cursor cursorOn(const Entry *entry)
{
    return (Cursor){entry->key, entry->place, entry->items, entry->items + entry->nItems};
}

static const char *describeItem(const Item *item)
{
    if (item->kind == ITEM_DICT)
        return "a dictionary";
    if (item->kind == ITEM_ARRAY)
        return format("a List<%s>", item->text);
    return item->items ? format("a list of %d", item->count) : format("'%.60s'", item->text);
}

static _Noreturn void failExpecting(const Cursor *cursor, const Item *item, const char *expected)
{
    failAt(item->place, "'%s' needs %s here, but has %s", cursor->key, expected,
           describeItem(item));
}

Item *takeItem(Cursor *cursor, const char *expected)
{
    if (atEnd(cursor))
        failAt(cursor->place, "'%s' lacks %s", cursor->key, expected);
    cursor->place = cursor->at->place;
    return cursor->at++;
}

bool takeIfWord(Cursor *cursor, const char *words)
{
    return nextIs(cursor, ITEM_WORD) && isOneOf(cursor->at->text, words) && takeItem(cursor, words);
}

const char *takeWord(Cursor *cursor)
{
    const Item *item = takeItem(cursor, "a word");
    if (item->kind != ITEM_WORD && item->kind != ITEM_STRING && item->kind != ITEM_NUMBER)
        failExpecting(cursor, item, "a word");
    return item->text;
}

double takeNumber(Cursor *cursor)
{
    const Item *item = takeItem(cursor, "a number");
    if (item->kind != ITEM_NUMBER)
        failNotANumber(item->place, format("%s in '%s'", describeItem(item), cursor->key));
    return item->number;
}

static Cursor enter(const Cursor *cursor, const Item *list)
{
    return (Cursor){cursor->key, list->place, list->items, list->items + list->count};
}

void takeElement(Cursor *cursor, int width, double *element)
{
    if (width == 1) {
        *element = takeNumber(cursor);
        return;
    }
    const Item *list = takeItem(cursor, "a value");
    if (list->kind != ITEM_LIST || list->count != width)
        failExpecting(cursor, list,
                      format("a %s, %d numbers in brackets,", typeOfWidth(width), width));
    Cursor components = enter(cursor, list);
    for (int i = 0; i < width; i++)
        element[i] = takeNumber(&components);
}

// A named dictionary is two items, and one element.
static int countElements(const Item *list)
{
    int count = list->count;
    for (int i = 1; i < list->count; i++)
        count -= list->items[i].dict && !list->items[i - 1].dict;
    return count;
}

Cursor takeList(Cursor *cursor)
{
    if (nextIs(cursor, ITEM_WORD) && startsWith(cursor->at->text, "List<"))
        cursor->at++;
    const bool sized = nextIs(cursor, ITEM_NUMBER) && cursor->at + 1 != cursor->end;
    const double size = sized ? takeNumber(cursor) : -1;
    const Item *list = takeItem(cursor, "a list");
    if (list->kind != ITEM_LIST)
        failExpecting(cursor, list, "a list in brackets");
    if (sized && (size < 0 || size > INT_MAX || size != floor(size)))
        failAt(list->place, "a list cannot have %.15g items. Correct the count", size);
    checkListSize(list->place, (int)size, countElements(list));
    return enter(cursor, list);
}

static const double *takeRepeated(Cursor *cursor, int width, int *count)
{
    const Item *repeat = takeItem(cursor, "a list");
    if (repeat->number < 0 || repeat->number > LONGEST_REPEAT ||
        repeat->number != floor(repeat->number))
        failAt(repeat->place,
               "a repeated list has from 0 to %d items. Use 'uniform', or write the list out",
               LONGEST_REPEAT);
    *count = (int)repeat->number;
    double *numbers = NEW(double, (*count + 1) * width);
    Cursor inside = enter(cursor, repeat);
    takeElement(&inside, width, numbers);
    for (int i = width; i < *count * width; i++)
        numbers[i] = numbers[i - width];
    return numbers;
}

const double *takeElements(Cursor *cursor, int width, int *count)
{
    if (nextIs(cursor, ITEM_REPEAT))
        return takeRepeated(cursor, width, count);
    if (nextIs(cursor, ITEM_ARRAY)) {
        const Item *array = takeItem(cursor, "a list");
        if (array->width != width && array->count > 0)
            failExpecting(cursor, array, format("a List<%s>", typeOfWidth(width)));
        *count = array->count;
        return array->numbers;
    }
    // An empty list in a binary file is a bare 0.
    const bool bareZero =
        nextIs(cursor, ITEM_NUMBER) && cursor->at->number == 0 && cursor->at + 1 == cursor->end;
    Cursor list = bareZero ? (Cursor){0} : takeList(cursor);
    cursor->at += bareZero;
    *count = bareZero ? 0 : (int)(list.end - list.at);
    double *numbers = NEW(double, (size_t)*count *(size_t)width);
    for (int i = 0; i < *count; i++)
        takeElement(&list, width, numbers + (size_t)i * (size_t)width);
    return numbers;
}

const Item *takeUnits(Cursor *cursor)
{
    const bool named = nextIs(cursor, ITEM_WORD) && cursor->end - cursor->at > 1 &&
                       (cursor->at[1].kind == ITEM_UNITS || same(cursor->at->text, cursor->key)) &&
                       !isOneOf(cursor->at->text, "nonuniform table polynomial expression");
    cursor->at += named;
    return nextIs(cursor, ITEM_UNITS) ? takeItem(cursor, "dimensions") : NULL;
}

static double factorOf(const Item *typed, const char *unit, const char *key)
{
    return typed ? unitFactor(typed->text, unit, key, typed->place) : 1;
}

void requireOwnUnit(const Item *typed, const char *unit, const char *key)
{
    if (typed && fabs(factorOf(typed, unit, key) - 1) > 1e-12)
        failAt(typed->place, "'%s' cannot be converted from [%s] here. Give it in [%s]", key,
               typed->text, unit ? unit : "SI units");
}

void takeDimensions(Cursor *cursor, const char *unit)
{
    requireOwnUnit(takeUnits(cursor), unit, cursor->key);
}

// Units may stand in one of several places. `typed` holds any that came before.
static const Item *takeLaterUnits(Cursor *cursor, const Item *typed)
{
    if (typed && nextIs(cursor, ITEM_UNITS))
        failAt(cursor->at->place, "the units of '%s' are given twice. Keep one", cursor->key);
    return nextIs(cursor, ITEM_UNITS) ? takeItem(cursor, "units") : typed;
}

static void convert(const Cursor *cursor, double factor, double *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        numbers[i] *= factor;
        if (!isfinite(numbers[i]))
            failAt(cursor->place, "'%s' is too large in SI units", cursor->key);
    }
}

void takeQuantity(Cursor *cursor, const char *unit, int width, double *element)
{
    const Item *typed = takeUnits(cursor);
    takeIfWord(cursor, "uniform constant");
    takeElement(cursor, width, element);
    convert(cursor, factorOf(takeLaterUnits(cursor, typed), unit, cursor->key), element,
            (size_t)width);
}

const double *takeQuantities(Cursor *cursor, const char *unit, int width, int *count)
{
    const Item *typed = takeUnits(cursor);
    takeIfWord(cursor, "nonuniform");
    typed = takeLaterUnits(cursor, typed);
    const double *numbers = takeElements(cursor, width, count);
    const double factor = factorOf(takeLaterUnits(cursor, typed), unit, cursor->key);
    if (factor == 1)
        return numbers;
    const size_t size = (size_t)*count * (size_t)width;
    double *converted = duplicate(numbers, size, sizeof *numbers);
    convert(cursor, factor, converted, size);
    return converted;
}

void expectEnd(const Cursor *cursor)
{
    if (atEnd(cursor))
        return;
    if (cursor->at->kind == ITEM_WORD && cursor->end - cursor->at > 1)
        failAt(cursor->place, "a semicolon is missing after the value of '%s'", cursor->key);
    failAt(cursor->at->place, "%s follows the value of '%s'. Remove it, or add a missing semicolon",
           describeItem(cursor->at), cursor->key);
}

const char *wordOf(const Entry *entry)
{
    Cursor cursor = cursorOn(entry);
    const char *word = takeWord(&cursor);
    expectEnd(&cursor);
    return word;
}

void elementOf(const Entry *entry, const char *unit, int width, double *element)
{
    Cursor cursor = cursorOn(entry);
    takeQuantity(&cursor, unit, width, element);
    expectEnd(&cursor);
}

double numberOf(const Entry *entry, const char *unit)
{
    double number = 0;
    elementOf(entry, unit, 1, &number);
    return number;
}

int wholeNumberOf(const Entry *entry, int least)
{
    const double number = numberOf(entry, "");
    if (number != floor(number) || number < least || number > 2e9)
        failAt(entry->place, "'%s' must be a whole number from %d to 2e9, not %g", entry->key,
               least, number);
    return (int)number;
}

bool switchOf(const Entry *entry)
{
    const char *word = wordOf(entry);
    if (isOneOf(word, "yes on true y t 1 any"))
        return true;
    if (!isOneOf(word, "no off false n f 0 none"))
        failAt(entry->place, "'%s' must be yes or no, not '%s'", entry->key, word);
    return false;
}

int choiceOf(const Entry *entry, const char *choices)
{
    const char *word = wordOf(entry);
    int index = 0;
    for (const char *c = choices; *c; index++) {
        const size_t length = strcspn(c, " ");
        if (length == strlen(word) && startsWith(c, word))
            return index;
        c += length + (c[length] == ' ');
    }
    failAt(entry->place, "solidFoam has no %s '%s'.%s The choices are: %s", entry->key, word,
           suggestion(word, choices), choices);
}

const char **wordsOf(const Entry *entry)
{
    Cursor cursor = cursorOn(entry), list = cursor;
    if (entry->nItems != 1 || entry->items[0].kind == ITEM_LIST) {
        list = takeList(&cursor);
        expectEnd(&cursor);
    }
    const char **words = NEW(const char *, list.end - list.at + 1);
    for (int i = 0; !atEnd(&list); i++)
        words[i] = takeWord(&list);
    return words;
}

Dict **dictsOf(const Entry *entry)
{
    Dict **dicts = NULL, *parent = dictOf(entry);
    int count = 0;
    for (int i = 0; parent && i < parent->nEntries; i++) {
        Entry *child = parent->entries[i];
        if (!dictOf(child))
            continue;
        child->used = true;
        dictOf(child)->name = child->key;
        APPEND(dicts, count, dictOf(child));
    }
    Cursor cursor = cursorOn(entry);
    for (Cursor list = parent ? (Cursor){0} : takeList(&cursor); !atEnd(&list);) {
        const char *name = takeWord(&list);
        const Item *item = takeItem(&list, format("a dictionary after '%s'", name));
        if (!item->dict)
            failExpecting(&list, item, format("a dictionary after '%s'", name));
        if (count == MOST_ENTRIES)
            failAt(item->place, "'%s' may hold at most %d dictionaries. Join some of them",
                   entry->key, MOST_ENTRIES);
        checkKeyLength(name, item->place);
        item->dict->name = name;
        APPEND(dicts, count, item->dict);
    }
    if (!parent)
        expectEnd(&cursor);
    APPEND(dicts, count, NULL);
    return dicts;
}

const Keyword *declaration(Settings settings, const char *key)
{
    for (const Keyword *keyword = settings.keywords; keyword && keyword->name; keyword++)
        if (same(keyword->name, key))
            return keyword;
    fail(SOLIDFOAM_SYSTEM_FAILURE, "the type of '%s' reads '%s', which it does not declare",
         settings.dict->name, key);
}

bool isSet(Settings settings, const char *key)
{
    return findEntry(settings.dict, declaration(settings, key)->name) != NULL;
}

Entry *setting(Settings settings, const char *key)
{
    const char *fallback = declaration(settings, key)->fallback;
    if (!fallback)
        return requireEntry(settings.dict, key);
    Entry *entry = findEntry(settings.dict, key);
    if (entry || !*fallback)
        return entry;
    Source source =
        sourceOf((Text){format("%s", fallback), strlen(fallback)}, settings.dict->place);
    return parseValue(&source, settings.dict, key);
}

static const Entry *neededSetting(Settings settings, const char *key)
{
    const Entry *entry = setting(settings, key);
    return entry ? entry : requireEntry(settings.dict, key);
}

double numberSetting(Settings settings, const char *key)
{
    return numberOf(neededSetting(settings, key), declaration(settings, key)->unit);
}

double positiveSetting(Settings settings, const char *key)
{
    const double value = numberSetting(settings, key);
    if (value <= 0)
        failAt(neededSetting(settings, key)->place, "'%s' must be positive, not %g", key, value);
    return value;
}

double nonNegativeSetting(Settings settings, const char *key)
{
    const double value = numberSetting(settings, key);
    if (value < 0)
        failAt(neededSetting(settings, key)->place, "'%s' cannot be negative, but is %g", key,
               value);
    return value;
}

Vector vectorSetting(Settings settings, const char *key)
{
    Vector value;
    elementOf(neededSetting(settings, key), declaration(settings, key)->unit, 3, value.c);
    return value;
}

Vector directionSetting(Settings settings, const char *key)
{
    const Vector value = vectorSetting(settings, key);
    if (magnitude(value) == 0)
        failAt(neededSetting(settings, key)->place, "'%s' is a direction, so it cannot be zero",
               key);
    return unit(value);
}
