#include "solid/solid.h"

#include "discretisation/stabilisation.h"
#include "discretisation/ties.h"
#include "solid/cells/cells.h"
#include "solid/interfaces/interfaces.h"
#include "solid/loads/loads.h"
#include "solid/materialPoints.h"
#include "solid/meanStress.h"
#include "solid/physics.h"
#include "solid/surroundings.h"

void allocateNodes(Solid *solid)
{
    const Discretisation *d = solid->d;
    const int nLocal = localCount(d->halo);
    solid->loads.faces = NEW(FaceLoad, d->nNodes - d->nCells);
    solid->loads.added = NEW(AddedLoad, d->nSurfaceFaces);
    solid->loads.bodyForce = NEW(Vector, d->nCells);
    solid->supports.mobility = NEW(Tensor, nLocal - d->nCells);
    solid->gradients = NEW(Tensor, nLocal);
    solid->forces.stress = NEW(Vector, nLocal);
    solid->forces.applied = NEW(Vector, d->nSurfaceFaces);
    solid->scales.stiffness = NEW(double, nLocal);
    solid->scales.stabilisingModuli = NULL;
    if (tiesNodes(d) || hasCellPolynomials(d)) {
        solid->forces.onNodes = NEW(Vector, nLocal);
        solid->forces.onFaces = NEW(Vector, d->nSurfaceFaces);
    }
    if (!tiesNodes(d))
        return;
    solid->forces.reaction = NEW(Vector, nLocal);
    solid->forces.surplus = NEW(Vector, nLocal);
    solid->supports.holds = NEW(Hold, nLocal);
}

Solid *newSolid(const Mesh *mesh, Method method, const int *cellMaterials, int nMaterials,
                const bool *isLooseFace)
{
    Solid *solid = NEW(Solid, 1);
    *solid = (Solid){.mesh = mesh,
                     .d = newDiscretisation(mesh, method, cellMaterials, nMaterials, isLooseFace),
                     .loads.body = {.width = 3},
                     .scalars = newScalars(nMaterials)};
    if (!method.isProvisional && !hasCellPolynomials(solid->d))
        warnOfSlantedFaces(solid->d->plain);
    allocateNodes(solid);
    solid->bodies.ofCell = findBodies(mesh->poly, NULL, &solid->bodies.count);
    solid->bodies.motionStart = NEW(int, solid->bodies.count + 1);
    solid->bodies.freeMotions = NEW(FreeMotion, 0);
    return solid;
}

static void nameFields(Solid *solid, Material *material)
{
    for (int i = 0; i < MOST_LAW_FIELDS && material->law->fields[i]; i++) {
        int slot = 0;
        while (slot < MOST_LAW_FIELDS && solid->laws.fields[slot] &&
               !same(solid->laws.fields[slot], material->law->fields[i]))
            slot++;
        if (slot == MOST_LAW_FIELDS)
            failAt(material->dict->place,
                   "the laws together write more than %d fields of their own", MOST_LAW_FIELDS);
        solid->laws.fields[slot] = material->law->fields[i];
        material->fieldSlots[i] = slot;
    }
}

// All laws get the longest state, so that a point's is found without asking its material.
void setMaterials(Solid *solid, Material *materials)
{
    const int count = solid->d->nMaterials;
    solid->materials = materials;
    solid->isLinear = true;

    for (Material *m = materials; m < materials + count; m++) {
        nameFields(solid, m);

        solid->isLinear &= m->isLinear;

        solid->laws.hasHistory |= hasHistory(m->law);
        solid->laws.canYield |= canYield(m->law);
        solid->laws.needPoints |= needsMaterialPoints(m);
        solid->laws.useTemperature |= constantsUseTemperature(m->varying);
        solid->laws.stateSize =
            m->law->stateSize > solid->laws.stateSize ? m->law->stateSize : solid->laws.stateSize;
        solid->laws.formerStateSize =
            (int)fmax(solid->laws.formerStateSize, m->law->stateSize - m->law->memorySize);
        solid->laws.seeSurroundings |= (m->law->type->traits & LAW_SEES_SURROUNDINGS) != 0;
        solid->d->precedence[m - materials] = m->modulus;
        if (m->modulus > solid->stiffest.modulus)
            solid->stiffest = *m;
    }
    for (int i = 0; i < count; i++)
        materials[i].law->stateSize = solid->laws.stateSize;
    if (!hasCellPolynomials(solid->d))
        addMeanStress(solid);
}

const bool *markWrapped(const Solid *solid, const WrapperType *type)
{
    bool *marks = NEW(bool, solid->d->nMaterials), isAny = false;
    for (int i = 0; i < solid->d->nMaterials; i++)
        isAny |= marks[i] = findWrapper(solid->materials[i].wrappers, type) != NULL;
    return isAny ? marks : NULL;
}

static void measureMass(Solid *solid)
{
    const Discretisation *d = solid->d;
    double *inCells = NEW(double, d->nCells);
    solid->density = NEW(double, d->nCells);
    solid->mass = NEW(double, d->nNodes);
    for (int c = 0; c < d->nCells; c++) {
        const MaterialPoint at = materialPointOfNode(solid, c);
        solid->density[c] = propertyAt(&materialAt(solid, c)->rho, &at);
        inCells[c] = solid->density[c] * d->mesh->volume[c];
    }
    passToNodes(d, inCells, solid->mass);
    release(inCells);
}

static void measureStiffness(Solid *solid)
{
    const Discretisation *d = solid->d;
    double *moduli = NEW(double, d->nMaterials);
    // A material's own modulus leaves out most of a very large bulk modulus.
    for (const Material *m = solid->materials; m < solid->materials + d->nMaterials; m++)
        moduli[m - solid->materials] = fmax(
            m->modulus,
            hasCellPolynomials(d) && !m->planeStress && !m->hasPressure ? m->law->bulkModulus : 0);
    d->operations->measureStiffness(d, moduli, solid->scales.stiffness);
    release(moduli);
    if (d->actsOnGhosts)
        sumGhosts(d->halo, solid->scales.stiffness, 1);
    for (int node = 0; node < d->nTied; node++)
        solid->scales.stiffness[node] =
            materialAt(solid, node)->modulus * cbrt(d->mesh->volume[cellOfNode(d, node)]);
    updateGhosts(d->halo, solid->scales.stiffness, sizeof(double));
}

// Volumes that have no pressure unknown would lock with λ in the modulus. In a cell with a
// polynomial it follows a constant that varies, or a soft part would be held too stiffly.
void measureStabilisingModuli(Solid *solid)
{
    const Discretisation *d = solid->d;
    if (isPlain(d))
        return;
    solid->scales.stabilisingModuli =
        reserve(solid->scales.stabilisingModuli, (size_t)localCount(d->halo), sizeof(double));
    for (int node = 0; node < localCount(d->halo); node++) {
        const Material *material = materialAt(solid, node);
        solid->scales.stabilisingModuli[node] =
            d->method.traits->takesScalarUnknown && !hasCellPolynomials(d)
                ? material->modulus
                : 2 * material->shearModulus;
        if (!hasCellPolynomials(d) || node >= d->nCells || material->varying->count == 0)
            continue;
        const Tangent tangent = tangentNear(solid, node);
        solid->scales.stabilisingModuli[node] =
            2 * fmax(tangent.c[1][1], fmax(tangent.c[2][2], tangent.c[5][5]));
    }
}

static void measureCellSize(Solid *solid)
{
    const Discretisation *d = solid->d->plain;
    double sums[2] = {0}; // the cells' volume, and their surface
    for (int i = 0; i < d->nFacePoints; i++)
        sums[1] += (i < d->firstCoupled ? 2 : 1) * magnitude(d->flux[i].area);
    for (int c = 0; c < d->nCells; c++)
        sums[0] += d->mesh->volume[c];
    sumOverRanks(sums, 2);
    solid->scales.cellSize = 2 * d->mesh->space.nDimensions * sums[0] / sums[1];
}

static void allocateOldTime(Solid *solid)
{
    const Discretisation *d = solid->d;
    const size_t stateSize = (size_t)solid->laws.stateSize;
    const bool tracksWork = !solid->isLinear || isDynamic(solid);
    const size_t nPointStates = solid->laws.areInCellsOnly ? 0 : (size_t)d->nPoints * stateSize;
    OldTime *old = &solid->old;
    *old = (OldTime){.when.share = 1,
                     .u = NEW(Vector, d->nNodes),
                     .addedLoads = NEW(AddedLoad, d->nSurfaceFaces),
                     .pointState = NEW(double, nPointStates),
                     .cellState = NEW(double, (size_t)d->nCells *stateSize)};
    Vector **const vectors[] = {&old->increment, &old->stressForce, &old->velocity,
                                &old->velocityIncrement, &old->acceleration};
    const bool isNeeded[] = {tracksWork || isDynamic(solid), tracksWork, isDynamic(solid),
                             isDynamic(solid), isDynamic(solid)};
    for (int i = 0; i < COUNT(vectors); i++)
        *vectors[i] = isNeeded[i] ? NEW(Vector, d->nNodes) : NULL;
    old->stressWork = tracksWork ? NEW(double, d->nNodes) : NULL;
    solid->pointState = NEW(double, nPointStates);
}

// A face's kind is that of its condition, whatever the size of the loads.
static void fitToSupport(const Solid *solid, int k)
{
    Discretisation *d = solid->d;
    const FaceLoad load = k < d->firstInterface ? loadAtPosition(solid, patchOf(d, k), k,
                                                                 nodePosition(d, d->nCells + k))
                                                : (FaceLoad){0};
    const Vector n = unit(d->flux[d->firstSurface + k].area);
    if (fabs(trace(load.fixed) - 1) < 0.01 && dot(n, apply(load.fixed, n)) > 0.99)
        fitToRoller(d, k);
    if (canYield(materialAt(solid, d->nCells + k)->law) &&
        trace(load.fixed) + trace(load.spring) == 0)
        fitToFreeFace(d, k);
}

// This is the last change to the discretisation. A scalar unknown that a wrapper brings is smoothed
// on the assumption that a normal jump is exact.
static void fitDiscretisation(Solid *solid)
{
    solid->d->finiteStrain = isFiniteStrain(solid);
    for (int i = 0; i < solid->d->nMaterials; i++) {
        const Material *m = &solid->materials[i];
        fitToMaterial(solid->d, i,
                      (MaterialKind){m->law->keptVolume, canYield(m->law),
                                     wrapperWithUnknown(m->wrappers) != NULL});
    }
    solid->time.moment.isAnyTime = true;
    for (int k = 0; k < solid->d->nSurfaceFaces; k++)
        fitToSupport(solid, k);
    solid->time.moment.isAnyTime = false;
}

void prepareSolid(Solid *solid)
{
    solid->u = NEW(Vector, localCount(solid->d->halo));
    allocateScalars(&solid->scalars, solid->d);
    measureMass(solid);
    measureStiffness(solid);
    measureCellSize(solid);
    measureCellLengths(solid);
    if (hasCellPolynomials(solid->d))
        prepareCells(solid);
    allocateOldTime(solid);
    if (!solid->cells || !solid->laws.needPoints)
        measureStabilisingModuli(solid);
    fitDiscretisation(solid);
    if (solid->interfaces)
        prepareInterfaces(solid);
    FOR_EACH_PHYSICS (p, solid, prepare)
        p->type->prepare(p->state);
    solid->supports.changed = true;
}
