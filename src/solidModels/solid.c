#include "discretisation/damping.h"
#include "solidModels/consistentLoads.h"
#include "solidModels/joints.h"
#include "solidModels/pores.h"
#include "solidModels/surroundings.h"

static size_t unknownBytes(const Solid *solid)
{
    return (size_t)localCount(solid->d->halo) *
           (sizeof(Vector) + (solid->hasPressure ? sizeof(double) : 0));
}

void allocateNodes(Solid *solid)
{
    const Discretisation *d = solid->d;
    const int nLocal = localCount(d->halo);
    solid->loads = NEW(FaceLoad, d->nNodes - d->nCells);
    solid->addedLoads = NEW(AddedLoad, d->nSurfaceFaces);
    solid->bodyForce = NEW(Vector, d->nCells);
    solid->mobility = NEW(Tensor, nLocal - d->nCells);
    solid->gradients = NEW(Tensor, nLocal);
    solid->stressForce = NEW(Vector, nLocal);
    solid->appliedForce = NEW(Vector, d->nSurfaceFaces);
    solid->stiffness = NEW(double, nLocal);
    if (tiesNodes(&d->method) || hasCellPolynomials(d)) {
        solid->nodeLoad = NEW(Vector, nLocal);
        solid->faceForce = NEW(Vector, d->nSurfaceFaces);
    }
    if (!tiesNodes(&d->method))
        return;
    solid->reaction = NEW(Vector, nLocal);
    solid->surplus = NEW(Vector, nLocal);
    solid->holds = NEW(Hold, nLocal);
}

Solid *newSolid(const Mesh *mesh, Method method, const int *cellMaterials, int nMaterials,
                const bool *isLooseFace)
{
    Solid *solid = NEW(Solid, 1);
    *solid = (Solid){.mesh = mesh,
                     .d = newDiscretisation(mesh, method, cellMaterials, nMaterials, isLooseFace),
                     .bodyLoad = {.width = 3}};
    if (!method.isProvisional && !hasCellPolynomials(solid->d))
        warnOfSlantedFaces(solid->d->plain);
    allocateNodes(solid);
    solid->body = findBodies(mesh->poly, NULL, &solid->nBodies);
    solid->freeMotionStart = NEW(int, solid->nBodies + 1);
    solid->freeMotions = NEW(FreeMotion, 0);
    return solid;
}

static void nameFields(Solid *solid, Material *material)
{
    for (int i = 0; i < MOST_LAW_FIELDS && material->law->fields[i]; i++) {
        int slot = 0;
        while (slot < MOST_LAW_FIELDS && solid->fields[slot] &&
               !same(solid->fields[slot], material->law->fields[i]))
            slot++;
        if (slot == MOST_LAW_FIELDS)
            failAt(material->dict->place,
                   "the laws together write more than %d fields of their own", MOST_LAW_FIELDS);
        solid->fields[slot] = material->law->fields[i];
        material->fieldSlots[i] = slot;
    }
}

// All laws get the longest state, so that a point's is found without asking its material.
void setMaterials(Solid *solid, Material *materials)
{
    const int count = solid->d->nMaterials;
    solid->materials = materials;
    solid->isLinear = true;
    solid->isPorous = NEW(bool, count);
    for (Material *m = materials; m < materials + count; m++) {
        nameFields(solid, m);
        solid->isPorous[m - materials] = isPorous(m);
        solid->isLinear &= m->isLinear;
        solid->hasPressure |= m->hasPressure || isPorous(m);
        solid->hasHistory |= hasHistory(m->law);
        solid->canYield |= canYield(m->law);
        solid->isInfluenced |= isInfluenced(m->influences);
        solid->constantsUseTemperature |= constantsUseTemperature(m->influences);
        solid->stateSize =
            m->law->stateSize > solid->stateSize ? m->law->stateSize : solid->stateSize;
        solid->formerStateSize =
            (int)fmax(solid->formerStateSize, m->law->stateSize - m->law->memorySize);
        solid->showsSurroundings |= (m->law->type->traits & LAW_SEES_SURROUNDINGS) != 0;
        solid->d->precedence[m - materials] = m->modulus;
        if (m->modulus > solid->material.modulus)
            solid->material = *m;
    }
    for (int i = 0; i < count; i++)
        materials[i].law->stateSize = solid->stateSize;
}

static void measureMass(Solid *solid)
{
    const Discretisation *d = solid->d;
    double *inCells = NEW(double, d->nCells);
    solid->density = NEW(double, d->nCells);
    solid->mass = NEW(double, d->nNodes);
    for (int c = 0; c < d->nCells; c++) {
        const Locality at = localityOfNode(solid, c);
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
        moduli[m - solid->materials] =
            fmax(m->modulus, hasCellPolynomials(d) && !m->planeStress ? m->law->bulkModulus : 0);
    d->operations->measureStiffness(d, moduli, solid->stiffness);
    release(moduli);
    if (d->actsOnGhosts)
        sumGhosts(d->halo, solid->stiffness, 1);
    for (int node = 0; node < d->nTied; node++)
        solid->stiffness[node] =
            materialAt(solid, node)->modulus * cbrt(d->mesh->volume[cellOfNode(d, node)]);
    updateGhosts(d->halo, solid->stiffness, sizeof(double));
}

// Volumes that have no pressure unknown would lock with λ in the modulus. In a cell with a
// polynomial it follows a constant that varies, or a soft part would be held too stiffly.
void measureStabilisingModuli(Solid *solid)
{
    const Discretisation *d = solid->d;
    if (!d->pointForms && !hasCellPolynomials(d))
        return;
    solid->stabilisingModuli =
        reserve(solid->stabilisingModuli, (size_t)localCount(d->halo), sizeof(double));
    for (int node = 0; node < localCount(d->halo); node++) {
        const Material *material = materialAt(solid, node);
        solid->stabilisingModuli[node] =
            d->method.volumes == CELL_CENTRED ? material->modulus : 2 * material->shearModulus;
        if (!hasCellPolynomials(d) || node >= d->nCells || material->influences->nVariables == 0)
            continue;
        const Tangent tangent = tangentNear(solid, node);
        solid->stabilisingModuli[node] =
            2 * fmax(tangent.c[1][1], fmax(tangent.c[2][2], tangent.c[5][5]));
    }
}

static void measureCellSize(Solid *solid)
{
    const Discretisation *d = solid->d->plain;
    double sums[2] = {0}; // the cells' volume, and their surface
    for (int i = 0; i < d->firstHoop; i++)
        sums[1] += (i < d->firstCoupled ? 2 : 1) * magnitude(d->flux[i].area);
    for (int c = 0; c < d->nCells; c++)
        sums[0] += d->mesh->volume[c];
    sumOverRanks(sums, 2);
    solid->cellSize = 2 * d->mesh->space.nDimensions * sums[0] / sums[1];
}

static void allocatePast(Solid *solid)
{
    const Discretisation *d = solid->d;
    const size_t stateSize = (size_t)solid->stateSize;
    const bool tracksWork = !solid->isLinear || isDynamic(solid);
    const size_t nPointStates = solid->hasCellStatesOnly ? 0 : (size_t)d->nPoints * stateSize;
    Past *past = &solid->past;
    *past = (Past){.when.share = 1,
                   .u = NEW(Vector, d->nNodes),
                   .addedLoads = NEW(AddedLoad, d->nSurfaceFaces),
                   .pointState = NEW(double, nPointStates),
                   .cellState = NEW(double, (size_t)d->nCells *stateSize)};
    Vector **const vectors[] = {&past->increment, &past->stressForce, &past->velocity,
                                &past->velocityIncrement, &past->acceleration};
    const bool isNeeded[] = {tracksWork || isDynamic(solid), tracksWork, isDynamic(solid),
                             isDynamic(solid), isDynamic(solid)};
    for (int i = 0; i < COUNT(vectors); i++)
        *vectors[i] = isNeeded[i] ? NEW(Vector, d->nNodes) : NULL;
    past->stressWork = tracksWork ? NEW(double, d->nNodes) : NULL;
    past->pressure = solid->hasPressure ? NEW(double, d->nNodes) : NULL;
    past->pressureIncrement = solid->hasPressure ? NEW(double, d->nNodes) : NULL;
    past->temperature = solid->heat ? NEW(double, d->nNodes) : NULL;
    past->heatGain = solid->heat ? NEW(double, d->nNodes) : NULL;
    past->poreGain = solid->pores ? NEW(double, d->nNodes) : NULL;
    solid->pointState = NEW(double, nPointStates);
}

// The classical gradients are left as they were published.
static void chooseDamping(Solid *solid, int index)
{
    const Material *material = &solid->materials[index];
    const Method *method = &solid->d->method;
    const bool sheds = method->volumes == VERTEX_CENTRED ||
                       (method->volumes == CELL_CENTRED && method->faceGradient == DAMPED);
    solid->d->shedVolume[index] = sheds && !isPorous(material) ? 1 - material->law->keptVolume : 0;
    if (canYield(material->law))
        allowYielding(solid->d, index);
    // The pores' smoothing assumes that a normal jump meets exactly the modulus 2μ + λ.
    if (isPorous(material))
        dampNormalJump(solid->d, index, 1);
}

void prepareSolid(Solid *solid)
{
    const int nLocal = localCount(solid->d->halo);
    solid->d->finiteStrain = isFinite(solid);
    for (int i = 0; i < solid->d->nMaterials; i++)
        chooseDamping(solid, i);
    for (int k = solid->d->firstInterface; k < solid->d->nSurfaceFaces; k++)
        if (canYield(materialAt(solid, solid->d->nCells + k)->law))
            makeFree(solid->d, k);
    solid->temperature = solid->heat ? NEW(double, nLocal) : NULL;
    solid->u = allocate(unknownBytes(solid), 1);
    solid->pressure = solid->hasPressure ? (double *)(solid->u + nLocal) : NULL;
    solid->meanStressSlopes = solid->hasPressure ? NEW(Vector, nLocal) : NULL;
    measureMass(solid);
    measureStiffness(solid);
    measureCellSize(solid);
    measureCellLengths(solid);
    allocatePast(solid);
    if (!hasCellPolynomials(solid->d))
        measureStabilisingModuli(solid);
    else
        solid->consistentLoads = newConsistentLoads(solid);
    if (solid->joints)
        prepareJoints(solid);
    solid->supportsChanged = true;
}

Vector unpackNode(const Solid *solid, const double *unknowns, int node)
{
    Vector value = {0};
    for (int i = 0; i < solid->mesh->space.nDimensions; i++)
        value =
            addScaled(value, unknowns[node * blockSize(solid) + i], solid->mesh->space.basis[i]);
    return value;
}

void packNode(const Solid *solid, Vector value, double *unknowns, int node)
{
    for (int i = 0; i < solid->mesh->space.nDimensions; i++)
        unknowns[node * blockSize(solid) + i] = dot(value, solid->mesh->space.basis[i]);
}

bool isFreePressure(const Solid *solid, int node)
{
    return materialAt(solid, node)->hasPressure ||
           (solid->pores && isFreeValue(solid->pores->diffusion, node));
}

Unknowns *copyUnknowns(const Solid *solid)
{
    return duplicate(solid->u, unknownBytes(solid), 1);
}

void restoreUnknowns(Solid *solid, const Unknowns *copy)
{
    memcpy(solid->u, copy, unknownBytes(solid));
}

void shareUnknowns(Solid *solid)
{
    spreadValues(solid->d, solid->u);
    if (solid->pressure)
        followBonds(solid->d, solid->isPorous, solid->pressure, 1);
}

void moveSolid(Solid *solid, double factor, const double *step)
{
    for (int node = 0; node < solid->d->nNodes; node++) {
        solid->u[node] =
            addScaled(solid->u[node], factor, keepFree(solid, node, unpackNode(solid, step, node)));
        if (solid->pressure && isFreePressure(solid, node))
            solid->pressure[node] +=
                factor * pressureUnit(solid) * step[(node + 1) * blockSize(solid) - 1];
    }
    shareUnknowns(solid);
}
