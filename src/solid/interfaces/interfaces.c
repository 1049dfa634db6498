#include "solid/interfaces/interfaces.h"

#include "discretisation/reconstruction.h"
#include "solid/physics.h"

Interfaces *requireInterfaces(Solid *solid)
{
    if (!solid->interfaces) {
        solid->interfaces = NEW(Interfaces, 1);
        solid->interfaces->isFloating = NEW(bool, solid->bodies.count);
    }
    solid->isLinear &= isExplicit(solid);
    return solid->interfaces;
}

void prepareInterfaces(Solid *solid)
{
    solid->interfaces->states = NEW(InterfaceState, solid->d->nSurfaceFaces);
    solid->interfaces->onSlopes = NEW(Vector, solid->d->nNodes - sampleCount(solid->d));
    solid->interfaces->slides = NEW(Vector, solid->d->nSurfaceFaces);
    solid->interfaces->flights = NEW(Vector, solid->d->nSurfaceFaces);
    solid->old.interfaces = NEW(InterfaceState, solid->d->nSurfaceFaces);
}

void poseInterfaces(const Solid *solid)
{
    const Discretisation *d = solid->d;
    for (int p = 0; p < solid->mesh->poly->nCommonPatches; p++)
        for (int k = d->patchStart[p]; k < d->patchStart[p + 1]; k++)
            solid->interfaces->states[k].pose =
                solid->conditions[p].isInterface
                    ? (Pose){solid->u[d->nCells + k], surfaceGradient(d, d->nCells + k, solid->u)}
                    : (Pose){.u = {{0}}};
}

void poseNewInterfaces(Solid *solid)
{
    poseInterfaces(solid);
    for (int k = 0; k < solid->d->nSurfaceFaces; k++)
        if (magnitude(solid->old.interfaces[k].pose.u) == 0)
            solid->old.interfaces[k].pose = solid->interfaces->states[k].pose;
    revertInterfaces(solid);
}

Vector multiplierOf(const Solid *solid, int surfaceFace)
{
    const int node = solid->d->nCells + surfaceFace;
    return scale(-1, add(solid->forces.stress[node], solid->cells
                                                         ? solid->forces.onNodes[node]
                                                         : solid->forces.applied[surfaceFace]));
}

double augmentingStiffness(const Solid *solid, int surfaceFace)
{
    return 4 * solid->scales.stiffness[solid->d->nCells + surfaceFace];
}

void addConstraintDerivative(Constraints *constraints, GlobalId node, Tensor byU)
{
    int i = constraints->count > 0 ? constraints->list[constraints->count - 1].derivativeEnd : 0;
    while (i < constraints->nDerivatives &&
           (constraints->derivatives[i].node != node || constraints->derivatives[i].isByMultiplier))
        i++;
    if (i == constraints->nDerivatives)
        APPEND(constraints->derivatives, constraints->nDerivatives,
               (ConstraintDerivative){.node = node});
    constraints->derivatives[i].byU = tensorAddScaled(constraints->derivatives[i].byU, 1, byU);
}

void addMultiplierDerivative(Constraints *constraints, GlobalId node, Tensor byMultiplier)
{
    APPEND(constraints->derivatives, constraints->nDerivatives,
           (ConstraintDerivative){node, byMultiplier, true});
}

void addWeight(Constraints *constraints, GlobalId node, double share)
{
    int i = constraints->count > 0 ? constraints->list[constraints->count - 1].weightEnd : 0;
    while (i < constraints->nWeights && constraints->weights[i].node != node)
        i++;
    if (i == constraints->nWeights)
        APPEND(constraints->weights, constraints->nWeights, (MasterWeight){node, 0});
    constraints->weights[i].share += share;
}

Constraint *endConstraint(Constraints *constraints, int surfaceFace, Vector force,
                          Tensor byMultiplier)
{
    APPEND(constraints->list, constraints->count,
           (Constraint){surfaceFace, force, byMultiplier, surfaceFace,
                        .weightEnd = constraints->nWeights,
                        .derivativeEnd = constraints->nDerivatives});
    return &constraints->list[constraints->count - 1];
}

static Constraints findConstraints(const Solid *solid, Constraints constraints)
{
    FOR_EACH_PHYSICS (p, solid, addConstraints)
        p->type->addConstraints(p->state, &constraints);
    return constraints;
}

Constraints lineariseConstraints(const Solid *solid)
{
    return findConstraints(solid, (Constraints){.hasDerivatives = true});
}

Halo *haloOfConstraints(const Solid *solid, const Constraints *constraints)
{
    const Halo *halo = solid->d->halo;
    int count = halo->nGhosts;
    GlobalId *wanted = duplicate(halo->ghostIds, (size_t)count, sizeof *wanted);
    for (int i = 0; i < constraints->nWeights; i++)
        APPEND(wanted, count, constraints->weights[i].node);
    for (int i = 0; i < constraints->nDerivatives; i++)
        APPEND(wanted, count, constraints->derivatives[i].node);
    return newHalo(rankOffsets(halo->nOwned), wanted, count);
}

typedef struct {
    GlobalId node;
    Vector force;
} SentForce;

// False if another rank owns the node. Without `onNodes`, the interfaces keep the force.
static bool takeForce(const Solid *solid, SentForce sent, Vector *onNodes)
{
    const Discretisation *d = solid->d;
    const GlobalId node = sent.node - d->halo->first;
    if (node < d->nCells || node >= d->nNodes)
        return false;
    Vector *sum = onNodes                 ? &onNodes[node]
                  : node < sampleCount(d) ? &solid->interfaces->states[node - d->nCells].force
                                          : &solid->interfaces->onSlopes[node - sampleCount(d)];
    *sum = add(*sum, sent.force);
    return true;
}

// Adds each constraint's force to its slave, and the opposite to its masters.
static void spreadForces(const Solid *solid, const Constraints *constraints, Vector *onNodes)
{
    SentForce *outgoing = NEW(SentForce, 0);
    int count = 0;
    for (int g = 0, b = 0; g < constraints->count; g++) {
        const Constraint *constraint = &constraints->list[g];
        takeForce(solid,
                  (SentForce){globalId(solid->d->halo, solid->d->nCells + constraint->face),
                              constraint->force},
                  onNodes);
        for (; b < constraint->weightEnd; b++) {
            const SentForce sent = {constraints->weights[b].node,
                                    scale(-constraints->weights[b].share, constraint->force)};
            if (!takeForce(solid, sent, onNodes))
                APPEND(outgoing, count, sent);
        }
    }
    const SentForce *all = gatherEverywhere(outgoing, count, sizeof *all, &count);
    for (int i = 0; i < count; i++)
        takeForce(solid, all[i], onNodes);
}

double findInterfaceForces(const Solid *solid, const Tensor *compliances)
{
    const MemoryMark mark = memoryMark();
    const Constraints constraints =
        findConstraints(solid, (Constraints){.compliances = compliances});
    for (int k = 0; k < solid->d->nSurfaceFaces; k++)
        solid->interfaces->states[k].force = (Vector){0};
    memset(solid->interfaces->onSlopes, 0,
           (size_t)(solid->d->nNodes - sampleCount(solid->d)) * sizeof(Vector));
    spreadForces(solid, &constraints, NULL);
    releaseSince(mark);
    return constraints.roundOff;
}

// A load on a slave lowers its multiplier by as much.
void passThroughInterfaces(const Solid *solid, const Constraints *constraints, Vector *loads)
{
    const MemoryMark mark = memoryMark();
    for (int g = 0, t = 0; g < constraints->count; g++) {
        Constraint *constraint = &constraints->list[g];
        Vector sum = apply(constraint->byMultiplier, loads[solid->d->nCells + constraint->face]);
        for (; t < constraint->derivativeEnd; t++) {
            const ConstraintDerivative *term = &constraints->derivatives[t];
            if (term->isByMultiplier)
                sum = add(sum, apply(term->byU, loads[term->node - solid->d->halo->first]));
        }
        constraint->force = scale(-1, sum);
    }
    spreadForces(solid, constraints, loads);
    releaseSince(mark);
}

void acceptInterfaces(Solid *solid)
{
    const size_t count = (size_t)solid->d->nSurfaceFaces;
    memcpy(solid->old.interfaces, solid->interfaces->states, count * sizeof(InterfaceState));
    memset(solid->interfaces->flights, 0, count * sizeof(Vector));
}

void revertInterfaces(const Solid *solid)
{
    const size_t count = (size_t)solid->d->nSurfaceFaces;
    memcpy(solid->interfaces->states, solid->old.interfaces, count * sizeof(InterfaceState));
    memset(solid->interfaces->flights, 0, count * sizeof(Vector));
}

Tensor interfaceHold(const Solid *solid, int surfaceFace)
{
    Tensor sum = {0};
    FOR_EACH_PHYSICS (p, solid, heldDirections)
        if (surfaceFace < solid->d->firstInterface)
            sum = tensorAddScaled(sum, 1, p->type->heldDirections(p->state, surfaceFace));
    return sum;
}

// Against them the forces at work would move the solid by its size.
double findDrag(const Solid *solid)
{
    double sums[3] = {0};
    for (int c = 0; c < solid->d->nCells; c++) {
        sums[0] += magnitude(solid->loads.bodyForce[c]);
        sums[2] += solid->mesh->volume[c];
    }
    for (int k = 0; k < solid->d->nSurfaceFaces; k++) {
        sums[0] += magnitude(solid->forces.applied[k]);
        sums[1] += magnitude(interfaceForce(solid, k));
    }
    sumOverRanks(sums, 3);
    return fmax(sums[0], sums[1]) / (solid->mesh->size * sums[2]);
}

bool hasBodyAdrift(const Solid *solid)
{
    if (!solid->interfaces->hasFloating || !solid->interfaces->isUnilateral)
        return false;
    double *nTouching = NEW(double, solid->bodies.count);
    for (int k = 0; k < solid->d->firstInterface; k++)
        nTouching[bodyOfNode(solid, solid->d->nCells + k)] +=
            magnitude(interfaceForce(solid, k)) > 0;
    sumOverRanks(nTouching, solid->bodies.count);
    bool isAdrift = false;
    for (int b = 0; b < solid->bodies.count; b++)
        isAdrift |= solid->interfaces->isFloating[b] && nTouching[b] == 0;
    release(nTouching);
    return isAdrift;
}
