#include "materialLaws/lawOptions.h"

#include "materialLaws/laws.h"

void readVolumetricLaw(Law *law, Settings settings)
{
    const Entry *entry = setting(settings, "alternatePressureDefinition");
    // In small strain the two definitions are one.
    if (!switchOf(entry) || !law->finiteStrain)
        return;
    if (!(law->bulkModulus > 0))
        failAt(entry->place, "this law has no bulk modulus of its own, so it has no other "
                             "definition of pressure. Remove alternatePressureDefinition");
    if (law->bulkExponent != -2 && law->bulkExponent != -1)
        failAt(entry->place, "both beta and alternatePressureDefinition set the mean stress. Give "
                             "just one");
    law->bulkExponent = -1;
}

// NULL if it is absent, or has been read.
static const Entry *unread(const Dict *dict, const char *key)
{
    const int index = dict ? indexOfKey(dict, key) : -1;
    return index >= 0 && !dict->entries[index]->used ? dict->entries[index] : NULL;
}

static void refuseInWrappers(const Wrappers *wrappers, const char *key)
{
    FOR_EACH_WRAPPER (w, wrappers)
        if (unread(w->dict, key) && indexOfKey(wrappers->lawDict, key) < 0)
            failAt(unread(w->dict, key)->place,
                   "'%s' has no effect in a wrapper. Move it to the law within", key);
}

static void refuseMissingWrappers(const Wrappers *wrappers)
{
    for (const TypeInfo *const *info = allTypes(&lawWrappers); *info; info++) {
        const WrapperType *type = (const WrapperType *)*info;
        const Entry *entry =
            findWrapper(wrappers, type) ? NULL : unread(wrappers->lawDict, type->mark);
        if (entry)
            failAt(entry->place,
                   "'%s' has no effect on a law alone. Wrap the law in %s, or remove this",
                   type->mark, type->info.names);
    }
}

void refuseIdlePhysics(const Law *law, const Wrappers *wrappers)
{
    const Dict *dict = wrappers->lawDict;
    for (const Keyword *k = law->type->info.keywords; k && k->name; k++) {
        const Entry *entry = findInput(law, k->name) ? NULL : unread(dict, k->name);
        if (entry)
            failAt(entry->place,
                   "'%s' has no effect beside this law's other keywords. See solidFoam -list, or "
                   "remove it",
                   k->name);
        // A wrapper may carry those two for another program, as a conductivity and a capacity.
        if (!isOneOf(k->name, "k C"))
            refuseInWrappers(wrappers, k->name);
    }
    refuseInWrappers(wrappers, "sigma0");
    refuseInWrappers(wrappers, "alternatePressureDefinition");
    if (findInput(law, "f0"))
        refuseInWrappers(wrappers, "f0");
    refuseMissingWrappers(wrappers);
}
