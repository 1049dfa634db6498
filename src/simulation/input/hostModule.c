#include "simulation/input/hostModule.h"

#include "caseFiles/zones.h"
#include "core/files.h"
#include "dictionary/parser.h"

// The second is its name in older versions. NULL if there is neither.
static const char *findModuleFile(const Case *foamCase)
{
    const char *path = casePath(foamCase, "constant", "physicalProperties"),
               *older = casePath(foamCase, "constant", "thermophysicalProperties");
    return fileExists(path) ? path : fileExists(older) ? older : NULL;
}

bool isModuleCase(const Case *foamCase)
{
    return !fileExists(casePath(foamCase, "constant", "mechanicalProperties")) &&
           findModuleFile(foamCase);
}

// The types `file` and `zonal` are both fields here, which their `zones` tell apart.
static void translateProperty(Dict *property)
{
    const Entry *type = findEntry(property, "type");
    if (!type)
        return;
    const int choice = choiceOf(type, "uniform zonal file field table tableFile");
    if (choice == 1)
        requireDict(property, "zones");
    else if (choice < 4 && indexOfKey(property, "zones") >= 0)
        failAt(type->place, "'%s' has 'zones', which need 'type zonal'", property->name);
    if (choice == 1 || choice == 2)
        type->items[0].text = "field";
}

static void translateModuleProperties(Dict *properties)
{
    const Entry *thermo = findEntry(properties, "thermoType");
    if (thermo && (dictOf(thermo) || !same(wordOf(thermo), "constSolidThermo")))
        failAt(thermo->place, "solidFoam has only the 'thermoType' constSolidThermo. Give rho, E "
                              "and nu as the solidDisplacement module reads them");
    for (int i = 0; i < properties->nEntries; i++)
        if (isOneOf(properties->entries[i]->key, "rho E nu Cv Cp kappa alphav"))
            translateProperty(dictOf(properties->entries[i]));
}

Dict *readMechanicalProperties(const Case *foamCase, Dict *controls)
{
    const bool isModule = isModuleCase(foamCase);
    const Entry *solver = findEntry(findDict(controls, "regionSolvers"), foamCase->region);
    solver = solver ? solver : findEntry(controls, "solver");
    if (solver && isModule && !same(wordOf(solver), "solidDisplacement"))
        failAt(solver->place,
               "solidFoam cannot stand in for the solver '%s'. It needs "
               "'solidDisplacement', or a constant/mechanicalProperties",
               wordOf(solver));
    if (solver && !isModule && findModuleFile(foamCase))
        warnAt((Place){findModuleFile(foamCase), 0},
               "this file is not read, since there is a mechanicalProperties. Remove one of them");
    Dict *properties =
        readDictionary(isModule ? findModuleFile(foamCase)
                                : casePath(foamCase, "constant", "mechanicalProperties"),
                       foamCase->absolute);
    if (isModule || indexOfKey(properties, "alphav") >= 0)
        translateModuleProperties(properties);
    return properties;
}

bool readZonalProperty(const Discretisation *d, const Entry *entry, const char *unit,
                       double *values)
{
    const Dict *zones = findDict(dictOf(entry), "zones");
    if (!zones)
        return false;
    const double elsewhere = numberOf(requireEntry(dictOf(entry), "value"), unit);
    for (int c = 0; c < d->nCells; c++)
        values[c] = elsewhere;
    for (int z = 0; z < zones->nEntries; z++) {
        Entry *given = zones->entries[z];
        const Zone *zone = requireZone(d->mesh->poly, CELL_ZONE, given->key, given->place);
        const double value = numberOf(given, unit);
        for (int i = 0; i < zone->size; i++)
            values[zone->members[i]] = value;
        markUsed(given);
    }
    for (int node = d->nCells; node < d->nNodes; node++)
        values[node] = values[cellOfNode(d, node)];
    updateGhosts(d->halo, values, sizeof *values);
    return true;
}
