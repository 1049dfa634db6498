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
    return scale(-1, add(solid->forces.stress[solid->d->nCells + surfaceFace],
                         solid->forces.applied[surfaceFace]));
}

double augmentingStiffness(const Solid *solid, int surfaceFace)
{
    return 4 * solid->scales.stiffness[solid->d->nCells + surfaceFace];
}

void addConstraintDerivative(Constraints *constraints, GlobalId node, Tensor byU)
{
    int i = constraints->count > 0 ? constraints->list[constraints->count - 1].derivativeEnd : 0;
    while (i < constraints->nDerivatives && constraints->derivatives[i].node != node)
        i++;
    if (i == constraints->nDerivatives)
        APPEND(constraints->derivatives, constraints->nDerivatives,
               (ConstraintDerivative){.node = node});
    constraints->derivatives[i].byU = tensorAddScaled(constraints->derivatives[i].byU, 1, byU);
}

void endConstraint(Constraints *constraints, int surfaceFace, Vector force, Tensor byMultiplier)
{
    APPEND(constraints->list, constraints->count,
           (Constraint){surfaceFace, force, byMultiplier, constraints->nWeights,
                        constraints->nDerivatives});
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

typedef struct {
    GlobalId node;
    Vector force;
} SentForce;

// False if another rank owns the node.
static bool takeForce(const Solid *solid, SentForce sent)
{
    const GlobalId k = sent.node - solid->d->halo->first - solid->d->nCells;
    if (k < 0 || k >= solid->d->nSurfaceFaces)
        return false;
    solid->interfaces->states[k].force = add(solid->interfaces->states[k].force, sent.force);
    return true;
}

double findInterfaceForces(const Solid *solid, const Tensor *compliances)
{
    const MemoryMark mark = memoryMark();
    const Constraints constraints =
        findConstraints(solid, (Constraints){.compliances = compliances});
    for (int k = 0; k < solid->d->nSurfaceFaces; k++)
        solid->interfaces->states[k].force = (Vector){0};
    SentForce *outgoing = NEW(SentForce, 0);
    int count = 0;
    for (int g = 0, b = 0; g < constraints.count; g++) {
        const Constraint *constraint = &constraints.list[g];
        solid->interfaces->states[constraint->face].force = constraint->force;
        for (; b < constraint->weightEnd; b++) {
            const SentForce sent = {constraints.weights[b].node,
                                    scale(-constraints.weights[b].share, constraint->force)};
            if (!takeForce(solid, sent))
                APPEND(outgoing, count, sent);
        }
    }
    const SentForce *all = gatherEverywhere(outgoing, count, sizeof *all, &count);
    for (int i = 0; i < count; i++)
        takeForce(solid, all[i]);
    releaseSince(mark);
    return constraints.roundOff;
}

void acceptInterfaces(Solid *solid)
{
    const size_t count = (size_t)solid->d->nSurfaceFaces;
    memcpy(solid->old.interfaces, solid->interfaces->states, count * sizeof(InterfaceState));
}

void revertInterfaces(const Solid *solid)
{
    const size_t count = (size_t)solid->d->nSurfaceFaces;
    memcpy(solid->interfaces->states, solid->old.interfaces, count * sizeof(InterfaceState));
}

Tensor interfaceHold(const Solid *solid, int surfaceFace)
{
    Tensor sum = {0};
    FOR_EACH_PHYSICS (p, solid, heldDirections)
        if (surfaceFace < solid->d->firstInterface)
            sum = tensorAddScaled(sum, 1, p->type->heldDirections(p->state, surfaceFace));
    return sum;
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
