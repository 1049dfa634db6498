// Physics that a case can ask for and that solidFoam lacks is an error, never ignored.
#include "core/files.h"
#include "core/memory.h"
#include "run/simulation.h"

static void requireWord(const Case *foamCase, const char *file, const char *key,
                        const char *allowed)
{
    const Entry *entry = findEntry(optionalCaseDict(foamCase, "constant", file), key);
    if (entry && !isOneOf(wordOf(entry), allowed))
        failAt(entry->place, "solidFoam cannot solve '%s %s'. It needs '%.*s'", key, wordOf(entry),
               (int)strcspn(allowed, " "), allowed);
}

static void refuseDynamics(const Case *foamCase, Dict *controls)
{
    const Entry *application = findEntry(controls, "application");
    if (application && same(wordOf(application), "solidEquilibriumDisplacementFoam"))
        return;
    Dict *schemes = findDict(optionalCaseDict(foamCase, "system", "fvSchemes"), "d2dt2Schemes");
    const Entry *scheme = findEntry(schemes, "d2dt2(D)");
    if (!scheme)
        scheme = findEntry(schemes, "d2dt2(rho,D)");
    if (!scheme)
        scheme = findEntry(schemes, "default");
    Cursor cursor = scheme ? cursorOn(scheme) : (Cursor){0};
    if (scheme && !takeIfWord(&cursor, "steadyState none"))
        failAt(scheme->place,
               "solidFoam cannot yet solve dynamics, which '%s' asks for. It needs steadyState",
               takeWord(&cursor));
}

static void refuseSources(const Case *foamCase, const char *section, const char *file)
{
    const Dict *options = optionalCaseDict(foamCase, section, file);
    for (int i = 0; i < options->nEntries; i++)
        if (!options->entries[i]->used)
            failAt(options->entries[i]->place,
                   "solidFoam has no %s. For a body force, use bodyForce in solidProperties", file);
}

static void refuseFields(const Simulation *simulation)
{
    static const char *const fields[][2] = {{"DD", "incremental displacement"},
                                            {"pointD", "conditions on points"},
                                            {"sigma0", "a field of initial stress"}};
    const bool hasD = fileExists(dataPath(&simulation->foamCase, simulation->clock.name, "D"));
    for (int i = 0; i < COUNT(fields); i++) {
        const char *path = dataPath(&simulation->foamCase, simulation->clock.name, fields[i][0]);
        if (fileExists(path) && (!hasD || i == 2))
            failAt((Place){path, 0}, "solidFoam cannot yet read %s", fields[i][1]);
    }
}

void refuseUnsupportedPhysics(Simulation *simulation, Dict *controls)
{
    const Case *foamCase = &simulation->foamCase;
    const Entry *application = findEntry(controls, "application");
    requireWord(foamCase, "physicsProperties", "type", "solid");
    requireWord(foamCase, "dynamicMeshDict", "dynamicFvMesh", "staticFvMesh");
    if (!application || !same(wordOf(application), "solidEquilibriumDisplacementFoam"))
        requireWord(foamCase, "thermalProperties", "thermalStress", "no off false");
    refuseDynamics(foamCase, controls);
    refuseSources(foamCase, "constant", "fvOptions");
    refuseSources(foamCase, "system", "fvOptions");
    refuseSources(foamCase, "constant", "fvModels");
    refuseFields(simulation);
}
