#include "dictionary/directives.h"

#include <stdlib.h>

#include "core/files.h"
#include "core/memory.h"
#include "dictionary/parserState.h"

static const char plainIncludes[] = "#include #includeIfPresent #sinclude";
static const char directiveNames[] =
    "#include #includeIfPresent #sinclude #includeEtc #sincludeEtc #includeFunc #remove #inputMode "
    "#merge #overwrite #default #warn #error #eval #calc #neg";

static _Noreturn void refuseDirective(Token directive)
{
    const char *name = tokenText(directive);
    if (startsWith(name, "#code") || same(name, "#calcInclude"))
        failAt(directive.place,
               "%s is compiled code, which solidFoam does not run. Use #eval, or an expression in "
               "x, y, z and t",
               name);
    failAt(directive.place,
           "solidFoam has no directive %s in this position.%s A comment starts with //",
           describeToken(directive), suggestion(name, directiveNames));
}

static const char *nextArgument(Parser *parser, Token directive)
{
    const Token token = nextToken(parser->source);
    if (token.kind != TOKEN_STRING && token.kind != TOKEN_WORD && token.kind != TOKEN_VERBATIM)
        failAt(directive.place, "%s needs a name or a string after it", describeToken(directive));
    return tokenText(token);
}

static void includeSource(Parser *parser, Dict *dict, Source source)
{
    Source *outer = parser->source;
    parser->source = &source;
    parseEntries(parser, dict, NULL);
    parser->source = outer;
}

static const char *canonicalPath(const char *path)
{
    return realPath(isFile(path) ? path : format("%s.gz", path));
}

static bool isAmong(const char *path, const char *const *paths, int count)
{
    for (int i = 0; i < count; i++)
        if (same(paths[i], path))
            return true;
    return false;
}

static FoamFile openIncluded(Parser *parser, const char *path, Place place)
{
    if (!fileExists(path))
        failAt(place, "the included file \"%s\" is missing", path);
    const char *canonical = canonicalPath(path);
    if (isAmong(canonical, parser->openFiles, parser->nOpenFiles))
        failAt(place, "include loop: \"%s\" is already being read. Remove this #include", path);
    if (parser->nOpenFiles == DEEPEST_INCLUDE)
        failAt(place, "includes nest more than %d deep. Include the files side by side",
               DEEPEST_INCLUDE);
    parser->openFiles[parser->nOpenFiles++] = canonical;
    const FoamFile file = openOnBudget(path, parser->budget);
    if (isAmong(canonical, parser->includedFiles, parser->nIncludedFiles))
        spend(parser->budget, TEXT_REREAD, (double)(file.source.end - file.contents), place);
    else
        APPEND(parser->includedFiles, parser->nIncludedFiles, canonical);
    return file;
}

// As entries of `dict`, or as part of `value` unless that is NULL.
static void includeFile(Parser *parser, Dict *dict, const char *path, Place place, Items *value)
{
    const FoamFile file = openIncluded(parser, path, place);
    if (value)
        parseItemsOf(parser, dict, file.source, value);
    else
        includeSource(parser, dict, file.source);
    release(file.contents);
    parser->nOpenFiles--;
}

static void includeNamed(Parser *parser, Dict *dict, Token directive, Items *value)
{
    const Place place = directive.place;
    const char *path = expandPathAt(useIn(parser, dict, place), nextArgument(parser, directive),
                                    folderOf(place.file));
    if (same(tokenText(directive), "#include") || fileExists(path))
        includeFile(parser, dict, path, place, value);
}

static void includeText(Parser *parser, Dict *dict, char *text, Place place)
{
    const int before = dict->nEntries;
    includeSource(parser, dict, sourceOf((Text){text, strlen(text)}, place));
    for (int i = before; i < dict->nEntries; i++)
        markUsed(dict->entries[i]);
}

static const char *findEtcFile(const char *name)
{
    static const char *const roots[][2] = {{"FOAM_ETC", "."}, {"WM_PROJECT_DIR", "etc"}};
    for (int i = 0; i < COUNT(roots); i++) {
        const char *root = getenv(roots[i][0]);
        const char *path = root ? joinPath(root, joinPath(roots[i][1], name)) : NULL;
        if (path && fileExists(path))
            return path;
    }
    return NULL;
}

static void includeEtc(Parser *parser, Dict *dict, const char *name, Place place, bool optional)
{
    const char *path = findEtcFile(name);
    if (endsWith(name, "setConstraintTypes")) {
        static const char *const constraints[] = {"cyclic", "empty", "symmetry", "symmetryPlane",
                                                  "wedge"};
        for (int i = 0; i < COUNT(constraints); i++)
            includeText(parser, dict, format("%s { type %s; }", constraints[i], constraints[i]),
                        place);
    } else if (path) {
        includeFile(parser, dict, path, place, NULL);
    } else if (!optional) {
        failAt(place,
               "\"%s\" is not in OpenFOAM's etc folder. Set WM_PROJECT_DIR, or copy the file into "
               "the case and #include it",
               name);
    }
}

// The function object is system/NAME if that exists, and otherwise a type of that name.
static void includeFunction(Parser *parser, Dict *dict, Token directive)
{
    char *name = format("%s", nextArgument(parser, directive));
    const bool hasArguments = strchr(name, '(') || *parser->source->at == '(';
    name[strcspn(name, "(\"\\")] = '\0';
    if (*parser->source->at == '(')
        parser->source->at += strcspn(parser->source->at, "\r\n");
    if (hasArguments) {
        warnAt(
            directive.place,
            "#includeFunc cannot take arguments, so '%s' is skipped. Write it out as a dictionary",
            name);
        return;
    }
    const char *path = joinPath(dict->caseFolder, format("system/%s", name));
    includeText(parser, dict,
                fileExists(path) ? format("\"%s\" {}", name)
                                 : format("\"%s\" { type \"%s\"; }", name, name),
                directive.place);
    const int index = indexOfKey(dict, name);
    if (index >= 0 && dictOf(dict->entries[index]) && fileExists(path))
        includeFile(parser, dictOf(dict->entries[index]), path, directive.place, NULL);
}

static void removeMatching(Parser *parser, Dict *dict, Token key)
{
    if (key.kind != TOKEN_WORD && key.kind != TOKEN_STRING)
        failAt(key.place, "#remove takes keywords, but found %s", describeToken(key));
    const char *name = tokenText(key);
    if (key.kind == TOKEN_WORD && *name == '$')
        failAt(key.place, "#remove takes keywords, not macros. Write %s out", describeToken(key));
    const int depth = parser->depth;
    dict = ownerOfKey(parser, dict, &name, key.place, false);
    parser->depth = depth;
    if (!dict)
        return;
    const Pattern *pattern =
        key.kind == TOKEN_STRING ? compileOnBudget(parser, name, key.place) : NULL;
    spend(parser->budget, ITEMS_READ, 1, key.place);
    spendOnSearch(parser->budget, name, dict->nEntries, key.place);
    int kept = 0;
    for (int i = 0; i < dict->nEntries; i++)
        if (!same(dict->entries[i]->key, name) &&
            !matchesOnBudget(useIn(parser, dict, key.place), pattern, dict->entries[i]->key))
            dict->entries[kept++] = dict->entries[i];
    dict->nEntries = kept;
}

static void removeEntries(Parser *parser, Dict *dict)
{
    Token token = nextToken(parser->source);
    if (!isPunctuation(token, '(')) {
        removeMatching(parser, dict, token);
        return;
    }
    for (token = nextToken(parser->source); !isPunctuation(token, ')');
         token = nextToken(parser->source))
        removeMatching(parser, dict, token);
}

// As an argument of #inputMode "default" means merge; as a directive it means protect.
static InputMode inputMode(const char *name, Place place)
{
    static const char *const names[] = {"merge default", "overwrite", "protect #default", "warn",
                                        "error"};
    for (int mode = 0; mode < COUNT(names); mode++)
        if (isOneOf(name, names[mode]))
            return (InputMode)mode;
    failAt(place, "#inputMode is merge, overwrite, protect, warn or error, not '%s'", name);
}

// A header is read before its file is known to be open, so it could hide an include loop.
static const char *admitDirective(Parser *parser, Token directive)
{
    const char *name = tokenText(directive);
    const bool includes = startsWith(name, "#include") || startsWith(name, "#sinclude");
    if (includes && parser->isInHeader)
        failAt(directive.place, "a FoamFile header cannot include a file. Move %s below it", name);
    spend(parser->budget, includes ? FILES_INCLUDED : ITEMS_READ, 1, directive.place);
    return name;
}

void applyDirective(Parser *parser, Dict *dict, Token directive)
{
    const char *name = admitDirective(parser, directive);
    const Place place = directive.place;
    if (isOneOf(name, plainIncludes)) {
        includeNamed(parser, dict, directive, NULL);
    } else if (isOneOf(name, "#includeEtc #sincludeEtc")) {
        includeEtc(parser, dict,
                   expandMacrosAt(useIn(parser, dict, place), nextArgument(parser, directive)),
                   place, name[1] == 's');
    } else if (same(name, "#includeFunc")) {
        includeFunction(parser, dict, directive);
    } else if (same(name, "#remove")) {
        removeEntries(parser, dict);
    } else if (same(name, "#inputMode")) {
        parser->mode = inputMode(nextArgument(parser, directive), place);
    } else if (isOneOf(name, "#merge #overwrite #default #warn #error")) {
        const InputMode outer = parser->mode;
        parser->mode = inputMode(same(name, "#default") ? name : name + 1, place);
        parseEntry(parser, dict, nextToken(parser->source));
        parser->mode = outer;
    } else {
        refuseDirective(directive);
    }
}

static Item evaluate(Parser *parser, Dict *scope, Token directive, Language language)
{
    const char next = peek(parser->source);
    if (next >= '0' && next <= '9')
        failAt(
            directive.place,
            "solidFoam has no %s with a size, which makes a list. Use 'uniform' and drop the size",
            tokenText(directive));
    const char *typed =
        next == '{' ? tokenText(nextBraced(parser->source)) : nextArgument(parser, directive);
    return calculateAt(useIn(parser, scope, directive.place), typed, language);
}

static Item negate(Parser *parser, Dict *scope, Token directive)
{
    const Token macro = nextToken(parser->source);
    Items value = {0};
    if (macro.kind == TOKEN_WORD && *macro.start == '$')
        substitute(parser, scope, macro, &value);
    if (value.count != 1 || value.items->kind != ITEM_NUMBER)
        failAt(directive.place, "#neg takes a macro that holds one number, as in #neg $a");
    const char *text = value.items->text;
    Item result = *value.items;
    result.number = -result.number;
    result.text = format("%s%s", *text == '-' ? "" : "-", text + strspn(text, "+-"));
    return result;
}

void evaluateDirective(Parser *parser, Dict *scope, Token directive, Items *into)
{
    const char *name = admitDirective(parser, directive);
    if (isOneOf(name, plainIncludes))
        includeNamed(parser, scope, directive, into);
    else if (isOneOf(name, "#eval #calc"))
        APPEND(into->items, into->count,
               evaluate(parser, scope, directive,
                        same(name, "#calc") ? LANGUAGE_CALC : LANGUAGE_EVAL));
    else if (same(name, "#neg"))
        APPEND(into->items, into->count, negate(parser, scope, directive));
    else
        refuseDirective(directive);
}
