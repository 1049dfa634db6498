#include "simulation/input/unsupported.h"

#include "dictionary/values.h"

static void requireWord(const Case *foamCase, const char *file, const char *key,
                        const char *allowed)
{
    const Entry *entry = findEntry(optionalCaseDict(foamCase, "constant", file), key);
    if (entry && !isOneOf(wordOf(entry), allowed))
        failAt(entry->place, "solidFoam cannot solve '%s %s'. It needs '%.*s'", key, wordOf(entry),
               (int)strcspn(allowed, " "), allowed);
}

bool isEquilibriumSolverCase(Dict *controls)
{
    const Entry *application = findEntry(controls, "application");
    return application && same(wordOf(application), "solidEquilibriumDisplacementFoam");
}

static void refuseSources(const Case *foamCase, const char *section, const char *file,
                          const char *cure)
{
    const Dict *options = optionalCaseDict(foamCase, section, file);
    for (int i = 0; i < options->nEntries; i++)
        if (!options->entries[i]->used)
            failAt(options->entries[i]->place, "solidFoam has no %s, so it cannot obey '%s'. %s",
                   file, options->entries[i]->key, cure);
}

void refuseUnsupportedPhysics(const Case *foamCase)
{
    requireWord(foamCase, "physicsProperties", "type", "solid");
    requireWord(foamCase, "dynamicMeshDict", "dynamicFvMesh",
                "staticFvMesh crackerFvMesh simpleCrackerFvMesh");
    const Dict *motion = optionalCaseDict(foamCase, "constant", "dynamicMeshDict");
    for (int i = 0; i < motion->nEntries; i++) {
        const Entry *entry = motion->entries[i], *type = findEntry(dictOf(entry), "type");
        if (isOneOf(entry->key, "mover topoChanger") && !(type && same(wordOf(type), "none")))
            failAt(entry->place, "solidFoam has no '%s' for the mesh. Remove it", entry->key);
    }
    static const char cure[] = "For a body force, use bodyForce in solidProperties";
    refuseSources(foamCase, "constant", "fvOptions", cure);
    refuseSources(foamCase, "system", "fvOptions", cure);
    refuseSources(foamCase, "constant", "fvModels", cure);
    refuseSources(foamCase, "system", "fvConstraints",
                  "Hold the solid by a patch, or by pointConstraints in solidProperties");
}
