// parseFiles LIST: parses the dictionaries that LIST names, one "case folder<tab>file" to a line.
// Prints a line for each: "parsed" and its tokens if a third column asks for them, or "refused"
// and the message.
#include <stdio.h>
#include <stdlib.h>

#include "dictionary/parser.h"

static void printEntries(const Dict *dict);
static void printItems(const Item *items, int count);

static void printOnOneLine(const char *before, const char *text, const char *after)
{
    fputs(before, stdout);
    for (const char *c = text; *c; c++)
        putchar(*c == '\n' || *c == '\r' ? ' ' : *c);
    fputs(after, stdout);
}

static void printArray(const Item *array)
{
    printf(" List<%s> (", array->text);
    for (int i = 0; i < array->count * array->width; i++)
        printf("%s %.17g%s", array->width > 1 && i % array->width == 0 ? " (" : "",
               array->numbers[i], array->width > 1 && (i + 1) % array->width == 0 ? " )" : "");
    printf(" )");
}

static void printItem(const Item *item)
{
    if (item->dict) {
        printf(" {");
        printEntries(item->dict);
        printf(" }");
    } else if (item->kind == ITEM_ARRAY) {
        printArray(item);
    } else if (item->kind == ITEM_REPEAT) {
        printf(" %.17g {", item->number);
        printItems(item->items, item->count);
        printf(" }");
    } else if (item->kind == ITEM_LIST) {
        printf(" (");
        printItems(item->items, item->count);
        printf(" )");
    } else {
        const bool isUnits = item->kind == ITEM_UNITS;
        printOnOneLine(isUnits ? " [ " : " ", item->text, isUnits ? " ]" : "");
    }
}

static void printItems(const Item *items, int count)
{
    for (int i = 0; i < count; i++)
        printItem(&items[i]);
}

static void printEntries(const Dict *dict)
{
    for (int i = 0; i < dict->nEntries; i++) {
        const Entry *entry = dict->entries[i];
        printOnOneLine(" ", entry->key, "");
        printItems(entry->items, entry->nItems);
        fputs(dictOf(entry) ? "" : " ;", stdout);
    }
}

static void parseListed(void *line)
{
    char *rest = NULL;
    const char *folder = strtok_r(line, "\t\n", &rest), *path = strtok_r(NULL, "\t\n", &rest);
    if (!path)
        fail(SOLIDFOAM_BAD_INPUT, "a line needs a case folder, a tab and a file");
    const Dict *dict = readDictionary(path, folder);
    printf("parsed");
    if (strtok_r(NULL, "\t\n", &rest))
        printEntries(dict);
    putchar('\n');
}

int main(int argc, char **argv)
{
    FILE *list = argc == 2 ? fopen(argv[1], "r") : NULL;
    if (!list)
        return SOLIDFOAM_BAD_INPUT;
    char line[8192];
    while (fgets(line, sizeof line, list)) {
        Session session;
        sessionOpen(&session, MPI_COMM_NULL, NULL, NULL);
        if (sessionRun(&session, parseListed, line) != SOLIDFOAM_OK)
            printOnOneLine("refused ", session.failure.message, "\n");
        sessionClose(&session);
    }
    fclose(list);
    return 0;
}
