#include "dictionary/parser.h"

#include <math.h>

#include "core/files.h"
#include "core/memory.h"
#include "dictionary/arrays.h"
#include "dictionary/directives.h"
#include "dictionary/parserState.h"

static void parseItem(Parser *parser, Dict *scope, Token token, Items *into);
static Entry *copyEntry(Parser *parser, Dict *owner, const Entry *entry);

static void descend(Parser *parser, Place place)
{
    if (++parser->depth > DEEPEST_NESTING)
        failAt(place, "brackets nest more than %d deep. Close them, or flatten the entry",
               DEEPEST_NESTING);
}

static Item *copyItems(Parser *parser, Dict *scope, const Item *items, int count)
{
    spend(parser->budget, ITEMS_COPIED, count + 1, parser->source->place);
    descend(parser, parser->source->place);
    Item *copies = duplicate(items, (size_t)count, sizeof *items);
    for (int i = 0; i < count; i++) {
        const Dict *dict = items[i].dict;
        if (items[i].items)
            copies[i].items = copyItems(parser, scope, items[i].items, items[i].count);
        if (!dict)
            continue;
        Dict *copy = copies[i].dict = newDict(scope, dict->name, dict->place);
        for (int k = 0; k < dict->nEntries; k++)
            APPEND(copy->entries, copy->nEntries, copyEntry(parser, copy, dict->entries[k]));
    }
    parser->depth--;
    return copies;
}

static Entry *copyEntry(Parser *parser, Dict *owner, const Entry *entry)
{
    Entry *copy = duplicate(entry, 1, sizeof *entry);
    copy->items = copyItems(parser, owner, entry->items, entry->nItems);
    copy->used = false;
    return copy;
}

static void addEntry(Parser *parser, Dict *dict, Entry *entry)
{
    spendOnSearch(parser->budget, entry->key, dict->nEntries, entry->place);
    const int index = indexOfKey(dict, entry->key);
    Dict *incoming = dictOf(entry), *present = index < 0 ? NULL : dictOf(dict->entries[index]);
    if (incoming)
        incoming->parent = dict;
    if (index < 0) {
        if (dict->nEntries == MOST_ENTRIES)
            failAt(entry->place,
                   "a dictionary may have at most %d entries. Use patterns, or split it",
                   MOST_ENTRIES);
        APPEND(dict->entries, dict->nEntries, entry);
    } else if (parser->mode == MODE_ERROR) {
        failAt(entry->place, "'%s' is given twice, which '#inputMode error' forbids", entry->key);
    } else if (parser->mode == MODE_WARN) {
        warnAt(entry->place, "'%s' is given twice; the first is kept", entry->key);
    } else if (parser->mode == MODE_MERGE && incoming && present) {
        for (int i = 0; i < incoming->nEntries; i++)
            addEntry(parser, present, incoming->entries[i]);
    } else if (parser->mode != MODE_PROTECT) {
        dict->entries[index] = entry;
    }
}

// The name in $name or ${name}, with inner macros expanded.
static const char *macroName(MacroUse use, Token token)
{
    if (token.length > 2 && token.start[1] == '{')
        return expandMacrosAt(use, copyChars(token.start + 2, token.length - 3));
    return copyChars(token.start + 1, token.length - 1);
}

void parseItemsOf(Parser *parser, Dict *scope, Source source, Items *into)
{
    Source *outer = parser->source;
    parser->source = &source;
    descend(parser, source.place);
    for (Token token = nextToken(&source); token.kind != TOKEN_END; token = nextToken(&source))
        parseItem(parser, scope, token, into);
    parser->depth--;
    parser->source = outer;
}

void substitute(Parser *parser, Dict *scope, Token token, Items *into)
{
    const MacroUse use = useIn(parser, scope, token.place);
    if (startsWith(token.start, "${{") && endsWith(tokenText(token), "}}")) {
        APPEND(into->items, into->count,
               calculateAt(use, copyChars(token.start + 3, token.length - 5), LANGUAGE_EVAL));
        return;
    }
    const char *name = macroName(use, token);
    Entry *entry = findScoped(use, name, false);
    if (entry) {
        const Item *copies = copyItems(parser, scope, entry->items, entry->nItems);
        markUsed(entry);
        for (int i = 0; i < entry->nItems; i++) {
            APPEND(into->items, into->count, copies[i]);
            into->items[into->count - 1].place = token.place;
        }
    } else if (strchr(name, '/') || startsWith(name, "FOAM_CASE")) {
        APPEND(into->items, into->count,
               (Item){.kind = ITEM_STRING,
                      .place = token.place,
                      .text = expandMacrosAt(use, tokenText(token))});
    } else {
        char *text = expandMacrosAt(use, format("${%s}", name));
        parseItemsOf(parser, scope, sourceOf((Text){text, strlen(text)}, token.place), into);
    }
}

static Item parseList(Parser *parser, Dict *scope, Token opening, char closing)
{
    Items list = {NEW(Item, 0), 0};
    descend(parser, opening.place);
    for (Token token = nextToken(parser->source); !isPunctuation(token, closing);
         token = nextToken(parser->source)) {
        if (token.kind == TOKEN_END || isPunctuation(token, ';'))
            failAt(opening.place, "the '%c' here has no closing '%c' before %s", *opening.start,
                   closing, describeToken(token));
        parseItem(parser, scope, token, &list);
    }
    parser->depth--;
    return (Item){.kind = ITEM_LIST,
                  .place = opening.place,
                  .text = "",
                  .count = list.count,
                  .items = list.items};
}

static Item parseSubDictionary(Parser *parser, Dict *scope, const char *name, Token opening)
{
    Dict *dict = newDict(scope, name, opening.place);
    descend(parser, opening.place);
    parseEntries(parser, dict, &opening);
    parser->depth--;
    return (Item){.kind = ITEM_DICT, .place = opening.place, .text = "", .dict = dict};
}

static Item parseNumber(Parser *parser, Dict *scope, Token token)
{
    if (*parser->source->at != '{')
        return (Item){.kind = ITEM_NUMBER,
                      .place = token.place,
                      .text = tokenText(token),
                      .number = token.number};
    Item repeat = parseList(parser, scope, nextToken(parser->source), '}');
    if (repeat.count != 1)
        failAt(token.place, "a repeated list holds one value, as in 5{0}");
    const int width = repeat.items->kind == ITEM_LIST ? repeat.items->count : 1;
    spend(parser->budget, NUMBERS_REPEATED, fabs(token.number) * width, token.place);
    repeat.kind = ITEM_REPEAT;
    repeat.number = token.number;
    return repeat;
}

static double *readLabelsAsNumbers(Source *source, const char *type, int *count)
{
    Source reader = *source;
    if (same(type, "bool"))
        reader.labelBytes = 1;
    int *labels = readLabelArray(&reader, count);
    double *numbers = NEW(double, *count);
    for (int i = 0; i < *count; i++)
        numbers[i] = labels[i];
    release(labels);
    source->at = reader.at;
    source->place = reader.place;
    return numbers;
}

// Numbers after List<type> go straight into an array, unless they come from a macro.
static Item parseWord(Parser *parser, Token token)
{
    Item item = {.kind = ITEM_WORD, .place = token.place, .text = tokenText(token)};
    if (!startsWith(item.text, "List<") || !endsWith(item.text, ">"))
        return item;
    const char *type = copyChars(item.text + 5, strlen(item.text) - 6);
    const char next = peek(parser->source);
    const bool labels = same(type, "label") || (same(type, "bool") && parser->source->binary);
    item.width = labels ? 1 : widthOfType(type);
    if (item.width == 0 || (next != '(' && (next < '0' || next > '9')))
        return item;
    item.kind = ITEM_ARRAY;
    item.text = type;
    spend(parser->budget, NUMBERS_REPEATED, (double)repeatAhead(*parser->source) * item.width,
          token.place);
    item.numbers = labels ? readLabelsAsNumbers(parser->source, type, &item.count)
                          : readNumberArray(parser->source, item.width, &item.count);
    return item;
}

static void parseItem(Parser *parser, Dict *scope, Token token, Items *into)
{
    Item item = {.kind = token.kind == TOKEN_UNITS ? ITEM_UNITS : ITEM_STRING,
                 .place = token.place};
    spend(parser->budget, ITEMS_READ, 1, token.place);
    if (token.kind == TOKEN_WORD && strchr("$#", *token.start)) {
        (*token.start == '$' ? substitute : evaluateDirective)(parser, scope, token, into);
        return;
    }
    if (token.kind == TOKEN_WORD)
        item = parseWord(parser, token);
    else if (token.kind == TOKEN_NUMBER)
        item = parseNumber(parser, scope, token);
    else if (isPunctuation(token, '('))
        item = parseList(parser, scope, token, ')');
    else if (isPunctuation(token, '{'))
        item = parseSubDictionary(parser, scope,
                                  into->count > 0 ? into->items[into->count - 1].text : scope->name,
                                  token);
    else if (token.kind == TOKEN_PUNCTUATION)
        failAt(token.place, "%s closes nothing here. Check the brackets before it",
               describeToken(token));
    else
        item.text = tokenText(token);
    APPEND(into->items, into->count, item);
}

// A word on a new line after a finished value is the next keyword.
static bool startsNextEntry(Token token, const Items *value, int lastLine)
{
    if (token.kind == TOKEN_END || isPunctuation(token, '}'))
        return true;
    if (value->count == 0 || token.place.line == lastLine || token.kind != TOKEN_WORD)
        return false;
    const ItemKind last = value->items[value->count - 1].kind;
    return *token.start != '$' &&
           (last == ITEM_NUMBER || last == ITEM_LIST || last == ITEM_ARRAY || last == ITEM_STRING);
}

static Items parseEntryValue(Parser *parser, Dict *dict, const char *key)
{
    Items value = {NEW(Item, 0), 0};
    Place end = parser->source->place;
    Token token = nextToken(parser->source);
    if (isPunctuation(token, '{')) {
        spend(parser->budget, ITEMS_READ, 1, token.place);
        APPEND(value.items, value.count, parseSubDictionary(parser, dict, key, token));
        return value;
    }
    for (; !isPunctuation(token, ';'); token = nextToken(parser->source)) {
        if (startsNextEntry(token, &value, end.line))
            failAt(end, "a semicolon is missing after the value of '%.80s'", key);
        parseItem(parser, dict, token, &value);
        end = parser->source->place;
    }
    return value;
}

// $name as an entry brings in the entries of that dictionary; before a value it names the key.
static const char *applyMacroKey(Parser *parser, Dict *dict, Token token)
{
    const MacroUse use = useIn(parser, dict, token.place);
    const char *name = macroName(use, token);
    const bool standsAlone = peek(parser->source) == ';' || peek(parser->source) == '}';
    Entry *entry = findScoped(use, name, standsAlone);
    const Dict *source = dictOf(entry);
    if (!source && !standsAlone)
        return expandMacrosAt(use, format("${%s}", name));
    if (!entry)
        failUndefined(dict, name, token.place);
    if (!source)
        failAt(token.place, "$%s stands alone, so it must name a dictionary", name);
    for (int i = 0, count = source->nEntries; i < count; i++)
        addEntry(parser, dict, copyEntry(parser, dict, source->entries[i]));
    markUsed(entry);
    return NULL;
}

static void checkKey(Token key)
{
    if (key.kind != TOKEN_WORD && key.kind != TOKEN_STRING && key.kind != TOKEN_NUMBER)
        failAt(key.place,
               "expected a keyword, but found %s. Check the brackets and semicolons before it",
               describeToken(key));
    if (key.kind == TOKEN_WORD && *key.start == '#')
        failAt(key.place, "expected a keyword, but found %s. To set a mode for it, use #inputMode",
               describeToken(key));
    if (key.kind == TOKEN_WORD &&
        (startsWith(key.start, "<<<<<<<") || startsWith(key.start, "=======")))
        failAt(key.place, "a merge conflict is left in the file. Resolve it");
}

Pattern *compileOnBudget(Parser *parser, const char *text, Place place)
{
    Pattern *pattern = compilePattern(text, place);
    spend(parser->budget, PATTERN_STEPS, patternSteps(pattern), place);
    return pattern;
}

static Dict *innerDict(Parser *parser, Dict *dict, const char *name, Place place, bool creates)
{
    if (!*name || isOneOf(name, ". .."))
        return same(name, "..") ? dict->parent : dict;
    spend(parser->budget, ITEMS_READ, 1, place);
    spendOnSearch(parser->budget, name, dict->nEntries, place);
    const int index = indexOfKey(dict, name);
    if (index >= 0 || !creates)
        return index >= 0 ? dictOf(dict->entries[index]) : NULL;
    const Item item = {
        .kind = ITEM_DICT, .place = place, .text = "", .dict = newDict(dict, name, place)};
    const Entry entry = {
        .key = name, .place = place, .items = duplicate(&item, 1, sizeof item), .nItems = 1};
    addEntry(parser, dict, duplicate(&entry, 1, sizeof entry));
    return item.dict;
}

// A slash after a bracket is part of a name, as in laplacian(1/A,p).
Dict *ownerOfKey(Parser *parser, Dict *dict, const char **key, Place place, bool creates)
{
    while (**key == '/' && dict->parent)
        dict = dict->parent;
    for (size_t length = strcspn(*key, "/(["); dict && (*key)[length] == '/';
         length = strcspn(*key, "/([")) {
        descend(parser, place);
        dict = innerDict(parser, dict, copyChars(*key, length), place, creates);
        *key += length + 1;
    }
    return dict;
}

void parseEntry(Parser *parser, Dict *dict, Token key)
{
    checkKey(key);
    spend(parser->budget, ITEMS_READ, 1, key.place);
    const char *name = key.kind == TOKEN_WORD && *key.start == '$'
                           ? applyMacroKey(parser, dict, key)
                           : tokenText(key);
    if (!name)
        return;
    checkKeyLength(name, key.place);
    const int depth = parser->depth;
    dict = ownerOfKey(parser, dict, &name, key.place, true);
    if (!dict)
        failAt(key.place, "the key %s leads through something that is not a dictionary. Correct it",
               describeToken(key));
    const Items value = parseEntryValue(parser, dict, name);
    parser->depth = depth;
    Entry *entry = NEW(Entry, 1);
    *entry = (Entry){.key = name, .place = key.place, .items = value.items, .nItems = value.count};
    if (key.kind == TOKEN_STRING && strpbrk(name, ".*+?|()[]{}^$\\"))
        entry->pattern = compileOnBudget(parser, name, key.place);
    addEntry(parser, dict, entry);
}

void parseEntries(Parser *parser, Dict *dict, const Token *opening)
{
    for (;;) {
        const Token token = nextToken(parser->source);
        if (opening ? isPunctuation(token, '}') : token.kind == TOKEN_END)
            return;
        if (opening && token.kind == TOKEN_END)
            failAt(opening->place,
                   "the '{' of '%s' never closes. Add '}', or restore the end of the file",
                   dict->name);
        if (token.kind == TOKEN_WORD && *token.start == '#')
            applyDirective(parser, dict, token);
        else if (!isPunctuation(token, ';'))
            parseEntry(parser, dict, token);
    }
}

static const char *headerText(Dict *header, const char *key)
{
    const Entry *entry = findLiteral(header, key);
    return entry && entry->nItems > 0 ? entry->items[0].text : "";
}

// 0 if the header does not say.
static int bytesOf(const char *architecture, const char *type)
{
    const char *found = strstr(architecture, type);
    if (!found)
        return 0;
    found += strlen(type);
    return startsWith(found, "32") ? 4 : startsWith(found, "64") ? 8 : 0;
}

static void readHeader(FoamFile *file, Budget *budget)
{
    Source ahead = file->source;
    const Token first = nextToken(&ahead);
    if (first.kind != TOKEN_WORD || !same(tokenText(first), "FoamFile") || peek(&ahead) != '{')
        return;
    file->source = ahead;
    Parser parser = {.source = &file->source, .budget = budget, .isInHeader = true};
    file->header = parseSubDictionary(&parser, NULL, "FoamFile", nextToken(&file->source)).dict;
    const char *architecture = headerText(file->header, "arch");
    file->source.binary = same(headerText(file->header, "format"), "binary");
    file->source.labelBytes = bytesOf(architecture, "label=");
    file->source.scalarBytes = bytesOf(architecture, "scalar=");
    if (file->source.binary && strstr(architecture, "MSB"))
        failAt(first.place,
               "this binary file is big-endian. Convert it to ascii with foamFormatConvert");
    if (same(headerText(file->header, "class"), "decomposedBlockData"))
        failAt(first.place, "this file is collated. Convert it with 'mpirun foamFormatConvert "
                            "-parallel -fileHandler uncollated'");
}

FoamFile openOnBudget(const char *path, Budget *budget)
{
    const Text text = readFile(path);
    FoamFile file = {sourceOf(text, (Place){path, 1}), NULL, text.chars};
    readHeader(&file, budget);
    return file;
}

FoamFile openFoamFile(const char *path)
{
    return openOnBudget(path, &(Budget){{0}});
}

static Dict *parseSource(Source *source, const char *caseFolder)
{
    const char *slash = strrchr(source->place.file, '/');
    Dict *dict =
        newDict(NULL, slash ? slash + 1 : source->place.file, (Place){source->place.file, 0});
    dict->caseFolder = caseFolder;
    Parser parser = {.source = source, .budget = &(Budget){{0}}};
    parseEntries(&parser, dict, NULL);
    setAside(dict, "FoamFile", NULL);
    return dict;
}

Dict *readDictionary(const char *path, const char *caseFolder)
{
    FoamFile file = openFoamFile(path);
    Dict *dict = parseSource(&file.source, caseFolder);
    release(file.contents);
    return dict;
}

Dict *readDictionaryIfPresent(const char *path, const char *caseFolder)
{
    return fileExists(path) ? readDictionary(path, caseFolder)
                            : parseDictionary((Text){0}, (Place){path, 1}, caseFolder);
}

Dict *parseDictionary(Text text, Place place, const char *caseFolder)
{
    Source source = sourceOf(text, place);
    return parseSource(&source, caseFolder);
}

Entry *parseValue(Source *source, Dict *scope, const char *key)
{
    Parser parser = {.source = source, .budget = &(Budget){{0}}};
    Items value = {NEW(Item, 0), 0};
    peek(source);
    const Place start = source->place;
    for (Token token = nextToken(source); token.kind != TOKEN_END; token = nextToken(source))
        if (!isPunctuation(token, ';'))
            parseItem(&parser, scope, token, &value);
    const Entry entry = {.key = key, .place = start, .items = value.items, .nItems = value.count};
    return duplicate(&entry, 1, sizeof entry);
}
