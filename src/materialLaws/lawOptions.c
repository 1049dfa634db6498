#include "materialLaws/lawOptions.h"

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

static const PointInput *findInput(const Law *law, const char *key)
{
    for (const PointInput *input = law->inputs; input < law->inputs + law->nInputs; input++)
        if (same(input->key, key))
            return input;
    return NULL;
}

void addActiveTension(Law *law, const Influences *influences)
{
    if (!influences->activeDict)
        return;
    if (!law->finiteStrain || law->hardening)
        failAt(influences->lawDict->place,
               "electroMechanicalLaw needs a passive law for finite strain with no yield stress, "
               "such as GuccioneElastic or neoHookeanElastic");
    const PointInput *fibre = findInput(law, "f0");
    law->active.fibre = fibre ? fibre->offset : requestInput(law, "f0", "", 3, true);
    law->active.tension = influences->activeTension;
    law->active.rampTime = influences->rampTime;
}

// NULL if it is absent, or has been read.
static const Entry *unread(const Dict *dict, const char *key)
{
    const int index = dict ? indexOfKey(dict, key) : -1;
    return index >= 0 && !dict->entries[index]->used ? dict->entries[index] : NULL;
}

static void refuseInWrappers(const Influences *influences, const char *key)
{
    const Dict *wrappers[] = {influences->thermalDict, influences->poreDict,
                              influences->activeDict};
    for (int i = 0; i < COUNT(wrappers) && indexOfKey(influences->lawDict, key) < 0; i++) {
        const Entry *entry = unread(wrappers[i], key);
        if (entry)
            failAt(entry->place, "'%s' has no effect in a wrapper. Move it to the law within", key);
    }
}

static void refuseWithoutWrapper(const Dict *dict, const char *key, const Dict *wrapper,
                                 const char *wrapperName)
{
    const Entry *entry = wrapper ? NULL : unread(dict, key);
    if (entry)
        failAt(entry->place,
               "'%s' has no effect on a law alone. Wrap the law in %s, or remove this", key,
               wrapperName);
}

void refuseIdlePhysics(const Law *law, const Influences *influences)
{
    const Dict *dict = influences->lawDict;
    for (const Keyword *k = law->type->info.keywords; k && k->name; k++) {
        const Entry *entry = findInput(law, k->name) ? NULL : unread(dict, k->name);
        if (entry)
            failAt(entry->place,
                   "'%s' has no effect beside this law's other keywords. See solidFoam -list, or "
                   "remove it",
                   k->name);
        // Those two are also the conductivity and the heat capacity.
        if (!isOneOf(k->name, "k C"))
            refuseInWrappers(influences, k->name);
    }
    refuseInWrappers(influences, "sigma0");
    refuseInWrappers(influences, "alternatePressureDefinition");
    if (influences->activeDict)
        refuseInWrappers(influences, "f0");
    refuseWithoutWrapper(dict, "T0", influences->thermalDict, "thermoMechanicalLaw");
    refuseWithoutWrapper(dict, "biotCoeff", influences->poreDict, "poroMechanicalLaw");
    refuseWithoutWrapper(dict, "activeTension", influences->activeDict, "electroMechanicalLaw");
}
