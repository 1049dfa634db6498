#include "coupling/interface.h"

#include "caseFiles/patches.h"
#include "results/pointResults.h"
#include "results/surfaceResults.h"

int *findSurfacePatches(const PolyMesh *mesh, const Entry *names)
{
    int *patches = NULL, count = 0;
    for (const char **name = wordsOf(names); *name; name++) {
        const int patch = requirePatch(mesh, *name, names->place);
        if (mesh->patches[patch].kind != PATCH_ORDINARY)
            failAt(names->place, "'%s' is of type %s, and an interface must be a wall or a patch",
                   *name, mesh->patches[patch].type);
        for (int i = 0; i < count; i++)
            if (patches[i] == patch)
                failAt(names->place, "'%s' names '%s' twice", names->key, *name);
        APPEND(patches, count, patch);
    }
    APPEND(patches, count, -1);
    return patches;
}

static void addSolidPatch(Interface *interface, int index)
{
    Solid *solid = interface->solid;
    const Patch *patch = &solid->mesh->poly->patches[index];
    const int first = interface->surface.nFaces;
    for (int count = first; count < first + patch->size;)
        APPEND(interface->surfaceFaces, count, -1);
    for (int k = solid->d->patchStart[index]; k < solid->d->patchStart[index + 1]; k++)
        interface->surfaceFaces[first + solid->d->surfaceFace[k] - patch->start] = k;
    addPatch(&interface->surface, solid->mesh->poly, patch);
    solid->conditions[index].variesInTime = true;
}

// By position, so that a stored state fits any decomposition.
static void orderState(Interface *interface, Surface *fluid, const Surface *solid)
{
    interface->nGatheredPoints = fluid->nPoints;
    interface->pointPlace = mergePoints(fluid);
    interface->nStates = fluid->nPoints;
    interface->positions = duplicate(fluid->points, (size_t)fluid->nPoints, sizeof(Vector));
    Surface centres = emptySurface();
    for (int f = 0; f < solid->nFaces; f++)
        APPEND(centres.points, centres.nPoints, meanPoint(solid, f));
    interface->facePlace = mergePoints(&centres);
    for (int f = 0; f < solid->nFaces; f++)
        interface->facePlace[f] += fluid->nPoints;
    for (int i = 0; i < centres.nPoints; i++)
        APPEND(interface->positions, interface->nStates, centres.points[i]);
}

Interface *newInterface(Solid *solid, const Entry *solidPatches, const Surface *fluid)
{
    Interface *interface = NEW(Interface, 1);
    *interface = (Interface){.solid = solid,
                             .surface = emptySurface(),
                             .nFluidPoints = fluid->nPoints,
                             .nFluidFaces = fluid->nFaces};
    for (const int *p = findSurfacePatches(solid->mesh->poly, solidPatches); *p >= 0; p++)
        addSolidPatch(interface, *p);
    Surface wholeFluid = gatherSurface(fluid);
    const Surface wholeSolid = gatherSurface(&interface->surface);
    orderState(interface, &wholeFluid, &wholeSolid);
    interface->mapping = thisRank() == 0 ? newMapping(wholeFluid, wholeSolid, &solid->mesh->space,
                                                      solidPatches->place)
                                         : NEW(Mapping, 1);
    return interface;
}

static Vector *gatherVectors(const Vector *own, int count)
{
    int total = 0;
    return gatherOnFirstRank(own, count, sizeof *own, &total);
}

static void pickFromState(const Vector *state, const int *places, int nPlaces, Vector *own,
                          int count)
{
    Vector *all = NEW(Vector, nPlaces);
    for (int i = 0; i < nPlaces; i++)
        all[i] = state[places[i]];
    scatterFromFirstRank(all, own, count, sizeof *own);
    release(all);
}

static void putInState(Vector *state, const int *places, int nPlaces, const Vector *own, int count)
{
    Vector *all = gatherVectors(own, count);
    for (int i = 0; i < nPlaces; i++)
        state[places[i]] = all[i];
    release(all);
}

static Vector undeformedArea(const Interface *interface, int face)
{
    const Discretisation *d = interface->solid->d;
    const int k = interface->surfaceFaces[face];
    return k < 0 ? (Vector){0} : d->flux[d->firstSurface + k].area;
}

// A force that kept its direction would make a uniform pressure buckle a slender solid. So its
// normal part turns with the face, from the area that the face has in the fluid's state.
static FluidLoad splitForce(Vector force, Vector area)
{
    const double pressure = -dot(force, area) / dot(area, area);
    return (FluidLoad){addScaled(force, pressure, area), pressure};
}

// A solid in small strain has no stress that turns with it, so an ambient pressure that turned
// would stiffen it. The mean pressure is therefore put back on the undeformed faces, less its net
// force.
static void unturnMeanPressure(const Interface *interface, const Vector *changes, Vector *forces)
{
    struct {
        double area, thrust;
        Vector change;
    } sum = {0};
    for (int f = 0; f < interface->surface.nFaces; f++) {
        const Vector area = undeformedArea(interface, f);
        sum.area += magnitude(area);
        sum.thrust -= magnitude(area) > 0 ? dot(forces[f], unit(area)) : 0;
        sum.change = add(sum.change, changes[f]);
    }
    sumOverRanks((double *)&sum, sizeof sum / sizeof(double));
    for (int f = 0; f < interface->surface.nFaces; f++)
        forces[f] = addScaled(
            forces[f], sum.thrust / sum.area,
            addScaled(changes[f], -magnitude(undeformedArea(interface, f)) / sum.area, sum.change));
}

static Vector *forcesOnSolid(const Interface *interface, const Vector *forces)
{
    const Mapping *mapping = interface->mapping;
    const Vector *onFluid = gatherVectors(forces, interface->nFluidFaces);
    for (int f = 0; f < mapping->fluid.nFaces; f++)
        if (!isfinite(magnitude(onFluid[f])))
            fail(SOLIDFOAM_NOT_CONVERGED, "the fluid diverged: its force at %s is not a number",
                 vectorText(meanPoint(&mapping->fluid, f)));
    Vector *all = NEW(Vector, mapping->solid.nFaces), *own = NEW(Vector, interface->surface.nFaces);
    mapForces(mapping, onFluid, all);
    scatterFromFirstRank(all, own, interface->surface.nFaces, sizeof *own);
    return own;
}

void loadSolid(const Interface *interface, const Vector *forces, const Vector *state)
{
    Solid *solid = interface->solid;
    const int nFaces = interface->surface.nFaces;
    const MemoryMark mark = memoryMark();
    Vector *own = forcesOnSolid(interface, forces), *changes = NEW(Vector, nFaces);
    pickFromState(state, interface->facePlace, interface->mapping->solid.nFaces, changes, nFaces);
    for (int f = 0; f < nFaces; f++)
        changes[f] =
            scale(magnitude(undeformedArea(interface, f)) / solid->scales.cellSize, changes[f]);
    if (!isFiniteStrain(solid))
        unturnMeanPressure(interface, changes, own);
    for (int f = 0; f < nFaces; f++)
        if (interface->surfaceFaces[f] >= 0)
            solid->loads.added[interface->surfaceFaces[f]].fluid = splitForce(
                inSpace(&solid->mesh->space, own[f]),
                addScaled(undeformedArea(interface, f), isFiniteStrain(solid), changes[f]));
    releaseSince(mark);
}

// In small strain too.
static Vector turnedArea(const Results *results, int k)
{
    const FluxPoint *p = &results->solid->d->flux[results->solid->d->firstSurface + k];
    const Tensor *gradients = (const Tensor *)results->gradient.values;
    const Vector area = deformedArea(results, k); // which brings that gradient up to date
    return isFiniteStrain(results->solid)
               ? area
               : apply(cofactor(deformation(gradients[p->right])), p->area);
}

static void followAreas(const Interface *interface, const Results *results, Vector *state)
{
    const Solid *solid = interface->solid;
    Vector *changes = NEW(Vector, interface->surface.nFaces);
    for (int f = 0; f < interface->surface.nFaces; f++) {
        const int k = interface->surfaceFaces[f];
        const Vector area = undeformedArea(interface, f);
        if (k >= 0)
            changes[f] = scale(solid->scales.cellSize / magnitude(area),
                               subtract(turnedArea(results, k), area));
    }
    putInState(state, interface->facePlace, interface->mapping->solid.nFaces, changes,
               interface->surface.nFaces);
}

void followSolid(const Interface *interface, Results *results, Vector *state)
{
    Vector *own = NEW(Vector, interface->surface.nPoints);
    findSurfaceMotion(results, interface->surface.meshPoints, interface->surface.nPoints, own);

    const MemoryMark mark = memoryMark();
    mapMotion(interface->mapping, gatherVectors(own, interface->surface.nPoints), state);
    followAreas(interface, results, state);
    releaseSince(mark);
    release(own);
}

void spreadMotion(const Interface *interface, const Vector *state, Vector *own)
{
    pickFromState(state, interface->pointPlace, interface->nGatheredPoints, own,
                  interface->nFluidPoints);
}

void collectMotion(const Interface *interface, const Vector *own, Vector *state)
{
    putInState(state, interface->pointPlace, interface->nGatheredPoints, own,
               interface->nFluidPoints);
}
