#include "dictionary/macros.h"

#include <stdlib.h>

#include "core/files.h"
#include "core/memory.h"
#include "dictionary/lexer.h"

enum { DEEPEST_EXPANSION = 16, LONGEST_EXPANSION = 1 << 16 };

static const char nameCharacters[] =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";

bool matchesOnBudget(MacroUse use, const Pattern *pattern, const char *key)
{
    if (pattern)
        spend(use.budget, SEARCH_STEPS, (patternSteps(pattern) + 4.0) * (double)(strlen(key) + 1),
              use.place);
    return matchesPattern(pattern, key);
}

typedef struct {
    bool outwards, patterns;
} Search;

static Entry *findKey(MacroUse use, const char *key, Search search)
{
    for (Dict *scope = use.scope; scope; scope = search.outwards ? scope->parent : NULL) {
        spendOnSearch(use.budget, key, scope->nEntries, use.place);
        const int index = indexOfKey(scope, key);
        if (index >= 0)
            return scope->entries[index];
        for (int i = search.patterns ? scope->nEntries : 0; i-- > 0;)
            if (matchesOnBudget(use, scope->entries[i]->pattern, key))
                return scope->entries[i];
    }
    return NULL;
}

static Dict *enterScope(MacroUse use, const char *name, Search search)
{
    if (same(name, "..") || same(name, "."))
        return name[1] ? use.scope->parent : use.scope;
    Entry *entry = findKey(use, name, search);
    if (entry)
        spend(use.budget, SEARCH_STEPS, 4.0 * markUsed(entry), use.place);
    return dictOf(entry);
}

static Entry *findPath(MacroUse use, const char *path, char separator, Search search)
{
    while (use.scope) {
        const char *rest = strchr(path, separator);
        Entry *whole = findKey(use, path, (Search){search.outwards, search.patterns && !rest});
        if (!rest || (whole && !whole->pattern))
            return whole;
        char *head = copyChars(path, (size_t)(rest - path));
        use.scope = enterScope(use, head, search);
        release(head);
        path = rest + 1;
        search = (Search){.patterns = true};
    }
    return NULL;
}

Entry *findScoped(MacroUse use, const char *name, bool anyPattern)
{
    const char separator = strchr(name, '/') ? '/' : '.';
    Search search = {.outwards = true, .patterns = anyPattern};
    checkKeyLength(name, use.place);
    if (*name && strchr(":/^!", *name)) {
        while (use.scope->parent)
            use.scope = use.scope->parent;
        name++;
    } else if (*name == '.' && separator == '.') {
        search = (Search){.patterns = true};
        for (name++; *name == '.' && use.scope; name++)
            use.scope = use.scope->parent;
    }
    return findPath(use, name, separator, search);
}

// With the variables that OpenFOAM's programs set for themselves.
static const char *environmentValue(const Dict *scope, const char *name)
{
    const char *slash = strrchr(scope->caseFolder, '/');
    if (same(name, "FOAM_CASE"))
        return scope->caseFolder;
    if (same(name, "FOAM_CASENAME"))
        return slash ? slash + 1 : scope->caseFolder;
    return same(name, "FOAM_EXECUTABLE") ? "solidFoam" : getenv(name);
}

void failUndefined(const Dict *scope, const char *name, Place place)
{
    if (*name && strchr(name + 1, '!'))
        failAt(place, "$%s names an entry of another file. #include that file instead", name);
    Text known = {0};
    for (; scope; scope = scope->parent)
        for (int i = 0; i < scope->nEntries; i++)
            textAddWord(&known, scope->entries[i]->key);
    failAt(place, "$%s is neither an earlier entry nor an environment variable.%s", name,
           suggestion(name, textOf(&known)));
}

typedef struct {
    MacroUse use;
    Text result;
    int depth, nMacros;
} Expansion;

static void expand(Expansion *expansion, const char *text);

static void addText(Expansion *expansion, const char *text, size_t length)
{
    if (expansion->result.length + length > LONGEST_EXPANSION)
        failAt(expansion->use.place,
               "with its macros, this string has more than %d characters. Shorten it",
               LONGEST_EXPANSION);
    spend(expansion->use.budget, TEXT_EXPANDED, (double)length, expansion->use.place);
    textAdd(&expansion->result, text, length);
}

// In an expression a negative value needs brackets: with a = -2, $a^2 is 4.
static void expandItem(Expansion *expansion, const Item *item, const char *key)
{
    if (!item || !*item->text || item->kind == ITEM_ARRAY)
        failAt(expansion->use.place,
               "$%s must be a number, a word or a string to be used in a string. For a vector in "
               "#eval, write $[(vector)%s]",
               key, key);
    expand(expansion,
           item->kind == ITEM_NUMBER && item->number < 0 ? format("(%s)", item->text) : item->text);
}

// Only the number of an entry goes into a string, so its units must have no factor.
static void checkUnitsAreSi(const Expansion *expansion, const char *units, const char *key)
{
    static const char separators[] = " \t\r\n0123456789.+-*/^()";
    for (const char *c = units + strspn(units, separators); *c; c += strspn(c, separators)) {
        const size_t length = strcspn(c, separators);
        if (!isOneOf(copyChars(c, length), "kg m s K mol A cd N Pa J W Hz rad deg"))
            failAt(expansion->use.place,
                   "$%s is in [%.40s], which an expression would drop. Give it in SI units", key,
                   units);
        c += length;
    }
}

// The items of an entry without its units, or the names before its value, as in E [Pa] 2e11.
static const Item *bareValue(const Expansion *expansion, Entry *entry, int *count)
{
    int first = 0, end = entry->nItems;
    spend(expansion->use.budget, SEARCH_STEPS, 4.0 * markUsed(entry), expansion->use.place);
    for (int i = 0; i < entry->nItems; i++) {
        const Item *item = &entry->items[i];
        const bool isUnits = item->kind == ITEM_UNITS,
                   isName = item->kind == ITEM_WORD && !strpbrk(item->text, "(+-*/");
        spend(expansion->use.budget, TEXT_EXPANDED, (double)strlen(item->text),
              expansion->use.place);
        if (isUnits)
            checkUnitsAreSi(expansion, item->text, entry->key);
        if (i + 1 == entry->nItems)
            end -= isUnits && i > first;
        else if (i == first)
            first += isUnits || isName;
    }
    *count = end - first;
    return *count > 0 ? entry->items + first : NULL;
}

static void expandJoined(Expansion *expansion, const Item *items, int count, const char *joint,
                         const char *key)
{
    expandItem(expansion, count > 0 ? items : NULL, key);
    for (int i = 1; i < count; i++) {
        addText(expansion, joint, strlen(joint));
        expandItem(expansion, &items[i], key);
    }
}

// With a type, as a call that makes one: vector(1,2,3).
static void expandEntry(Expansion *expansion, Entry *entry, const char *type)
{
    int count = 0;
    const Item *value = bareValue(expansion, entry, &count);
    if (!type) {
        expandJoined(expansion, value, count, " ", entry->key);
        return;
    }
    const bool isList = count == 1 && value->kind == ITEM_LIST;
    addText(expansion, type, strlen(type));
    addText(expansion, "(", 1);
    expandJoined(expansion, isList ? value->items : value, isList ? value->count : count, ",",
                 entry->key);
    addText(expansion, ")", 1);
}

static void expandName(Expansion *expansion, char *name, const char *type)
{
    char *fallback = strstr(name, ":-"), *other = fallback ? NULL : strstr(name, ":+");
    if (fallback || other)
        *(fallback ? fallback : other) = '\0';
    Entry *entry = findScoped(expansion->use, name, false);
    const char *value = environmentValue(expansion->use.scope, name);
    if (other)
        expand(expansion, entry || (value && *value) ? other + 2 : "");
    else if (entry)
        expandEntry(expansion, entry, type);
    else if (type)
        failAt(expansion->use.place, "a macro with a type needs an earlier entry '%s'", name);
    else if (value && (*value || !fallback))
        addText(expansion, value, strlen(value));
    else if (fallback)
        expand(expansion, fallback + 2);
    else
        failUndefined(expansion->use.scope, name, expansion->use.place);
}

// What stands between the bracket at *c and its partner. Moves past both.
static char *takeBracketed(const Expansion *expansion, const char **c, char closing)
{
    const char *start = *c, *end = start + 1;
    for (int depth = 1; *end && (depth += (*end == *start) - (*end == closing)) > 0;)
        end++;
    if (!*end)
        failAt(expansion->use.place, "'$%c' has no closing '%c'", *start, closing);
    spend(expansion->use.budget, TEXT_EXPANDED, (double)(end - start), expansion->use.place);
    *c = end + 1;
    return copyChars(start + 1, (size_t)(end - start - 1));
}

static char *expandedApart(Expansion *expansion, const char *text)
{
    Expansion inner = *expansion;
    inner.result = (Text){0};
    expand(&inner, text);
    expansion->nMacros = inner.nMacros;
    return inner.result.chars;
}

// A name goes on past a dot or a slash only if it is that of a dictionary, so $a/2 may divide.
static char *takeName(const Expansion *expansion, const char **at)
{
    const char *c = *at;
    size_t length = strspn(c, ":.!");
    if (c[length] == '/')
        length += strspn(c + length, "./");
    length += strspn(c + length, nameCharacters);
    while ((c[length] == '.' || c[length] == '/') &&
           dictOf(findScoped(expansion->use, copyChars(c, length), false)))
        length += 1 + strspn(c + length + 1, nameCharacters);
    if (length > 0 && c[length] == '!' && c[length + 1] != '=')
        length += 1 + strspn(c + length + 1, nameCharacters);
    *at += length;
    return copyChars(c, length);
}

static void expandArithmetic(Expansion *expansion, const char *braced)
{
    const char *text = expandedApart(expansion, takeBracketed(expansion, &braced, '}'));
    const Item value = calculate(text, LANGUAGE_EVAL, expansion->use.budget, expansion->use.place);
    if (value.kind != ITEM_NUMBER || *braced)
        failAt(expansion->use.place, "in a string, ${{ }} must hold one scalar");
    expandItem(expansion, &value, "");
}

// Returns what follows the macro that starts after a '$'.
static const char *expandOne(Expansion *expansion, const char *c)
{
    const char *type = *c == '<' ? takeBracketed(expansion, &c, '>') : NULL;
    const bool isSquare = *c == '[', isBracketed = isSquare || *c == '{';
    const char *name =
        isBracketed ? takeBracketed(expansion, &c, isSquare ? ']' : '}') : takeName(expansion, &c);
    if (isSquare && *name == '(') {
        type = takeBracketed(expansion, &name, ')');
        name += strspn(name, " ");
    }
    if (*name == '{')
        expandArithmetic(expansion, name);
    else if (*name || type || isBracketed)
        expandName(expansion, isBracketed ? expandedApart(expansion, name) : format("%s", name),
                   type);
    else
        addText(expansion, "$", 1);
    return c;
}

static void expand(Expansion *expansion, const char *text)
{
    if (++expansion->depth > DEEPEST_EXPANSION || ++expansion->nMacros > LONGEST_EXPANSION / 16)
        failAt(expansion->use.place,
               "the macros in this string grow without end. Does one refer to itself?");
    for (const char *dollar = strchr(text, '$'); dollar; dollar = strchr(text, '$')) {
        spend(expansion->use.budget, ITEMS_COPIED, 1, expansion->use.place);
        addText(expansion, text, (size_t)(dollar - text));
        text = expandOne(expansion, dollar + 1);
    }
    addText(expansion, text, strlen(text));
    expansion->depth--;
}

char *expandMacrosAt(MacroUse use, const char *text)
{
    Expansion expansion = {.use = use};
    expand(&expansion, text);
    return expansion.result.chars;
}

// Comments go first, since they may hold a '$'.
Item calculateAt(MacroUse use, const char *typed, Language language)
{
    Source source = sourceOf((Text){format("%s", typed), strlen(typed)}, use.place);
    Text text = {0};
    while (source.at < source.end) {
        const char *start = source.at;
        if (startsWith(start, "//") || startsWith(start, "/*"))
            peek(&source);
        textAdd(&text, source.at > start ? " " : source.at++, 1);
    }
    return calculate(expandMacrosAt(use, textOf(&text)), language, use.budget, use.place);
}

char *expandMacros(Dict *scope, const char *text, Place place)
{
    return expandMacrosAt((MacroUse){scope, place, &(Budget){{0}}}, text);
}

char *expandPathAt(MacroUse use, const char *text, const char *folder)
{
    static const char *const tags[][2] = {{"<case>", "${FOAM_CASE}"},
                                          {"<constant>", "${FOAM_CASE}/constant"},
                                          {"<system>", "${FOAM_CASE}/system"},
                                          {"~/", "${HOME}/"}};
    for (size_t i = 0; i < sizeof tags / sizeof *tags; i++)
        if (startsWith(text, tags[i][0]))
            text = format("%s%s", tags[i][1], text + strlen(tags[i][0]));
    // OpenFOAM takes ./ from where it runs, and people often mean beside the file.
    char *inCase =
        startsWith(text, "./") ? expandMacrosAt(use, format("${FOAM_CASE}/%s", text)) : NULL;
    return inCase && fileExists(inCase) ? inCase : joinPath(folder, expandMacrosAt(use, text));
}

char *expandPath(Dict *scope, const char *text, const char *folder, Place place)
{
    return expandPathAt((MacroUse){scope, place, &(Budget){{0}}}, text, folder);
}
