#include "simulation/input/materials.h"

#include <limits.h>

#include "caseFiles/zones.h"
#include "core/files.h"
#include "simulation/input/hostModule.h"
#include "solid/materialPoints.h"
#include "solid/surroundings.h"

static void fillZone(const Mesh *mesh, Dict *const *dicts, int index, int *cellMaterials)
{
    const Zone *zone = requireZone(mesh->poly, CELL_ZONE, dicts[index]->name, dicts[index]->place);
    for (const int *cell = zone->members; cell < zone->members + zone->size; cell++) {
        if (cellMaterials[*cell] >= 0 && cellMaterials[*cell] != index)
            failAt(dicts[index]->place,
                   "the cell at %s is in both '%s' and '%s'. Take it out of one zone",
                   vectorText(mesh->cellCentre[*cell]), dicts[cellMaterials[*cell]]->name,
                   dicts[index]->name);
        cellMaterials[*cell] = index;
    }
    if (!onAnyRank(zone->size > 0))
        failAt(dicts[index]->place, "the cell zone '%s' is empty. Fill it, or remove this material",
               zone->name);
}

Zoning findZoning(const Mesh *mesh, Dict *mechanical)
{
    Zoning zoning = {listMaterials(mechanical), NEW(int, mesh->poly->nCells), 0};
    while (zoning.dicts[zoning.count])
        zoning.count++;
    if (zoning.count == 1)
        return zoning;
    if (zoning.count > USHRT_MAX)
        failAt(mechanical->place,
               "there are over %d materials. Give the properties as fields instead", USHRT_MAX);
    memset(zoning.cellMaterials, 0xff, (size_t)mesh->poly->nCells * sizeof(int));
    for (int i = 0; i < zoning.count; i++)
        fillZone(mesh, zoning.dicts, i, zoning.cellMaterials);
    Least orphan = NONE_YET;
    double nOrphans = 0;
    for (int c = 0; c < mesh->poly->nCells; c++)
        if (zoning.cellMaterials[c] < 0) {
            keepLeast(&orphan, 0, mesh->cellCentre[c]);
            nOrphans++;
        }
    orphan = leastOfAll(orphan);
    nOrphans = globalSum(nOrphans);
    if (nOrphans > 0)
        failAt(requireEntry(mechanical, "mechanical")->place,
               "the cell at %s is in no material's zone, nor are %.0f others. Add them to a zone",
               vectorText(orphan.position), nOrphans - 1);
    return zoning;
}

// Surface faces take their cells' values, since a patch's belong to another program's conditions.
static const double *readPropertyField(const void *context, const Entry *entry, const char *unit)
{
    const Simulation *simulation = context;
    const Case *foamCase = &simulation->foamCase;
    double *values = NEW(double, localCount(simulation->solid->d->halo));
    if (readZonalProperty(simulation->solid->d, entry, unit, values))
        return values;
    const char *instance =
        foamCase->folder ? findInstance(foamCase, entry->key, simulation->clock.time) : NULL;
    if (!instance || !fileExists(dataPath(foamCase, instance, entry->key)))
        failAt(entry->place,
               "'%s' is to be a field, but the first time folder has no file of that name",
               entry->key);
    readNodeScalars(simulation->solid->d, readFieldFile(foamCase, instance, entry->key, unit),
                    false, values);
    return values;
}

FieldSource propertyFields(const Simulation *simulation)
{
    return (FieldSource){readPropertyField, simulation};
}

MaterialContext plainContext(Simulation *simulation)
{
    const Space *space = &simulation->solid->mesh->space;
    return (MaterialContext){.thin = space->basis + space->nDimensions,
                             .nThin = space->nThin,
                             .step = simulation->clock.deltaT,
                             .tuning = &simulation->tuning,
                             .fields = propertyFields(simulation)};
}

Material readZoneMaterial(const Solid *solid, Dict *mechanical, Dict *dict, int zone,
                          MaterialContext context)
{
    context.cells = NEW(MaterialPoint, solid->d->nCells);
    for (int c = 0; c < solid->d->nCells; c++)
        if (solid->d->materialOf[c] == zone)
            context.cells[context.nCells++] = materialPointOfNode(solid, c);
    context.sample = smallestCellOf(solid, zone);
    const Material material = readMaterial(mechanical, dict, context);
    release(context.cells);
    return material;
}

static void checkMethodAndMaterial(const Method *method, const Material *material)
{
    const VariantTraits *traits = method->traits;
    const Law *law = material->law;
    if (law->finiteStrain && traits->whySmallStrain)
        failAt(method->place,
               "%s cannot solve finite strain, since %s. Use a law for small strain, or other "
               "control volumes",
               method->name, traits->whySmallStrain);
    // K/μ is 20 at a nu of 0.475.
    if (traits->mayLock && !material->planeStress &&
        (law->bulkModulus > 20 * material->shearModulus || law->type->traits & LAW_FLOWS))
        warnAt(method->place,
               "%s has no pressure unknown, and may be much too stiff for a solid that keeps its "
               "volume. Compare with cellCentred",
               method->name);
}

void readMaterials(Solid *solid, Dict *mechanical, Zoning zoning, MaterialContext context)
{
    const Discretisation *d = solid->d;
    Material *materials = NEW(Material, zoning.count);
    for (int i = 0; i < zoning.count; i++) {
        materials[i] = readZoneMaterial(solid, mechanical, zoning.dicts[i], i, context);
        checkMethodAndMaterial(&d->method, &materials[i]);
        if (materials[i].law->finiteStrain != materials[0].law->finiteStrain)
            failAt(materials[i].dict->place,
                   "of '%s' and '%s', one has a law for small strain and the other for finite "
                   "strain. Change one; StVenantKirchhoffElastic is Hooke's law in finite strain",
                   materials[0].name, materials[i].name);
    }
    release(zoning.cellMaterials);
    setMaterials(solid, materials);
}

void checkExplicitMaterials(const Solid *solid)
{
    for (const Material *m = solid->materials; m < solid->materials + solid->d->nMaterials; m++)
        if (needsMaterialPoints(m) || (m->rho.entry && isVarying(m->rho.entry)))
            failAt(m->dict->place,
                   "an explicit model cannot solve %s. Use blockCoupled, with a scheme in "
                   "d2dt2Schemes",
                   firstDrivenWrapper(m->wrappers) ? firstDrivenWrapper(m->wrappers)->type->feature
                                                   : "properties that vary");
    if (solid->d->isCut)
        failAt(solid->materials[1].dict->place, "explicitDisplacement cannot solve several "
                                                "materials. Use explicitGodunov, or blockCoupled");
}
