#include "solid/pointInputs.h"

#include "caseFiles/timeFolders.h"
#include "core/files.h"

typedef struct {
    const Material *material;
    const PointInput *input;
    Place place;
    Load load;
    double *cellValues; // on local nodes
} Origin;

// solids4foam's `uniformFibreField no` prefers the field to an entry.
static const Entry *entryToUse(Dict *dict, const char *key)
{
    const Entry *entry = findEntry(dict, key), *isUniform = findEntry(dict, "uniformFibreField");
    const bool wantsField = entry && entry->nItems == 1 && same(entry->items[0].text, "field");
    return wantsField || (isUniform && same(key, "f0") && !switchOf(isUniform)) ? NULL : entry;
}

static Origin findOrigin(const Solid *solid, const Material *material, const PointInput *input,
                         const Case *foamCase, double time)
{
    Dict *dict = material->wrappers->lawDict;
    const Entry *entry = entryToUse(dict, input->key);
    if (!entry) {
        const char *instance = foamCase ? findInstance(foamCase, input->key, time) : "";
        if (!foamCase || !fileExists(dataPath(foamCase, instance, input->key)))
            failAt(dict->place,
                   "'%s' needs '%s': an entry, or a field of that name in the first time folder",
                   dict->name, input->key);
        dict = readFieldFile(foamCase, instance, input->key, input->unit);
        entry = requireEntry(dict, "internalField");
    }
    const Origin origin = {
        material, input, entry->place,
        loadOf(dict, entry, input->unit, input->width, solid->mesh->poly->cellSites),
        NEW(double, localCount(solid->d->halo) * input->width)};
    if (origin.load.function)
        failAt(entry->place, "'%s' cannot vary in time", input->key);
    if (origin.load.list && dict == material->wrappers->lawDict && foamCase && foamCase->decomposed)
        failAt(entry->place, "decomposePar does not split this list. Make it a field");
    for (int c = 0; c < solid->d->nCells; c++)
        loadAt(&origin.load, c, solid->mesh->cellCentre[c], 0,
               origin.cellValues + c * input->width);
    updateGhosts(solid->d->halo, origin.cellValues, (size_t)input->width * sizeof(double));
    return origin;
}

// A direction and its opposite are the same fibre.
static void interpolate(const Origin *origin, int left, int right, double leftWeight, double *value)
{
    const double *a = origin->cellValues + left * origin->input->width,
                 *b = origin->cellValues + right * origin->input->width;
    const double sign =
        origin->input->isDirection && dot(loadVector(a), loadVector(b)) < 0 ? -1 : 1;
    for (int i = 0; i < origin->input->width; i++)
        value[i] = leftWeight * a[i] + sign * (1 - leftWeight) * b[i];
}

static void normalise(const Origin *origin, const double *state, double *value, Vector position)
{
    if (!origin->input->isDirection)
        return;
    const Vector direction = unit(loadVector(value));
    const bool isSecondAxis = same(origin->input->key, "materialDirectionY");
    if (magnitude(isSecondAxis ? cross(direction, loadVector(state + origin->input->offset - 3))
                               : direction) < 1e-6)
        failAt(origin->place, "'%s' is zero%s at %s", origin->input->key,
               isSecondAxis ? ", or along materialDirectionX," : "", vectorText(position));
    memcpy(value, &direction, sizeof direction);
}

static void fillStates(Solid *solid, const Origin *origin)
{
    const Discretisation *d = solid->d;
    const size_t stateSize = (size_t)solid->laws.stateSize;
    for (int i = -d->nCells; i < (solid->laws.areInCellsOnly ? 0 : d->nPoints); i++) {
        const bool isInCell = i < 0 || i >= d->firstSurface || (d->sites && d->sites[i].cell >= 0);
        const int cell = i < 0 ? ~i : cellOfPoint(d, i);
        if (materialAt(solid, cell) != origin->material)
            continue;
        const FluxPoint p =
            isInCell ? (FluxPoint){.left = cell, .right = cell, .leftWeight = 1} : d->flux[i];
        const Vector position = i >= 0 && d->sites ? d->sites[i].position
                                : i < 0 || i >= d->nFacePoints
                                    ? d->mesh->cellCentre[cell]
                                    : d->mesh->faceCentre[d->flux[i].face];
        double *state = i < 0 ? solid->old.cellState + (size_t)p.left * stateSize
                              : solid->old.pointState + (size_t)i * stateSize,
               *value = state + origin->input->offset;
        if (origin->load.list)
            interpolate(origin, p.left, p.right, p.leftWeight, value);
        else
            loadAt(&origin->load, 0, position, 0, value);
        normalise(origin, state, value, position);
    }
}

void readPointInputs(Solid *solid, const Case *foamCase, double time)
{
    for (const Material *m = solid->materials; m < solid->materials + solid->d->nMaterials; m++)
        for (int i = 0; i < m->law->nInputs; i++) {
            const Origin origin = findOrigin(solid, m, &m->law->inputs[i], foamCase, time);
            fillStates(solid, &origin);
            release(origin.cellValues);
        }
}
