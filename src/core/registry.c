#include "core/registry.h"

#include "core/memory.h"
#include "core/text.h"

struct AddedType {
    const Registry *registry;
    const TypeInfo *type;
};

void addType(const Registry *registry, const TypeInfo *type)
{
    APPEND(currentSession()->addedTypes, currentSession()->nAddedTypes,
           (struct AddedType){registry, type});
}

const TypeInfo *const *allTypes(const Registry *registry)
{
    const TypeInfo **types = NULL;
    int count = 0;
    for (const TypeInfo *const *type = registry->types; *type; type++)
        APPEND(types, count, *type);
    for (int i = 0; i < currentSession()->nAddedTypes; i++)
        if (currentSession()->addedTypes[i].registry == registry)
            APPEND(types, count, currentSession()->addedTypes[i].type);
    APPEND(types, count, NULL);
    return types;
}

const void *findType(const Registry *registry, const char *name)
{
    for (const TypeInfo *const *type = allTypes(registry); *type; type++)
        if (isOneOf(name, (*type)->names))
            return *type;
    return NULL;
}

const char *typeNames(const Registry *registry)
{
    Text names = {0};
    for (const TypeInfo *const *type = allTypes(registry); *type; type++)
        textAddWord(&names, (*type)->names);
    return textOf(&names);
}

const void *requireType(const Registry *registry, const char *name, Place place)
{
    const void *type = findType(registry, name);
    if (!type)
        failAt(place, "solidFoam has no %s '%s'.%s 'solidFoam -list' shows those that it has",
               registry->kind, name, suggestion(name, typeNames(registry)));
    return type;
}

void listKeywords(const Keyword *keywords)
{
    if (!keywords)
        return;
    logLine("\n| Keyword | Unit | Default | Meaning |\n|---|---|---|---|");
    for (const Keyword *k = keywords; k->name; k++) {
        const char *fallback = !k->fallback   ? "required"
                               : *k->fallback ? format("`%s`", k->fallback)
                                              : "optional";
        logLine("| `%s` | %s | %s | %s |", k->name, k->unit ? k->unit : "", fallback, k->meaning);
    }
}

void listTypes(const Registry *registry)
{
    logLine("\n## Each %s", registry->kind);
    for (const TypeInfo *const *type = allTypes(registry); *type; type++) {
        const char *names = (*type)->names;
        const int length = (int)strcspn(names, " ");
        logLine("\n### %.*s\n\n%s", length, names, (*type)->summary);
        if (names[length])
            logLine("Also spelt: %s.", names + length + 1);
        listKeywords((*type)->keywords);
    }
}
