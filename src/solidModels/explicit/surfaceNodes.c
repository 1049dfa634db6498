#include "solidModels/explicit/surfaceNodes.h"

#include "solid/interfaces/interfaces.h"
#include "solidModels/explicit/waves.h"

// The shares of Newton's step that go to the position, and to the relative velocity. Nodes of one
// cell may together be twice as stiff as each alone, and 2 (2α + β) must stay below 4.
static const double positionGain = 0.8, velocityGain = 0.2;
// Each takes most of the imbalance that is left, so these leave round-off.
enum { STARTING_CORRECTIONS = 30 };

// All that the next step needs.
typedef struct {
    Vector slip;     // velocity relative to the cell, in the free directions
    Vector rate;     // the mean velocity over the last step
    Vector velocity; // at its end
    Vector force;    // from outside
    Wave wave;       // at which `stiffness` was found
    Tensor stiffness;
} Node;

// Within a step.
typedef struct {
    Tensor compliance; // with the foundation's, in the free directions
    bool isCurrent;
    const Obstacle *obstacle;
    bool touches;
    Vector move;
} Scratch;

struct SurfaceNodes {
    Integrator *integrator;
    Node *nodes;
    Scratch *scratch;
    Tensor *gives; // m/N: how a correction answers an interface force
};

SurfaceNodes *newSurfaceNodes(Integrator *integrator)
{
    const Discretisation *d = integrator->solid->d;
    const SurfaceNodes surface = {
        integrator, NEW(Node, d->nSurfaceFaces), NEW(Scratch, d->nSurfaceFaces),
        integrator->solid->interfaces ? NEW(Tensor, d->nSurfaceFaces) : NULL};
    int *keys = NEW(int, d->nSurfaceFaces);
    for (int p = 0; p < d->mesh->poly->nCommonPatches; p++)
        for (int k = d->patchStart[p]; k < d->patchStart[p + 1]; k++) {
            keys[k] = placeInFile(d->mesh->poly->faceSites, d->surfaceFace[k]);
            surface.scratch[k].obstacle = integrator->solid->conditions[p].obstacle;
        }
    remember(integrator->solid,
             (CheckpointBlock){"balance in surface faces", d->nSurfaceFaces,
                               sizeof(Node) / sizeof(double), keys, (double *)surface.nodes});
    return duplicate(&surface, 1, sizeof surface);
}

void forgetCompliances(SurfaceNodes *surface)
{
    for (int k = 0; k < surface->integrator->solid->d->nSurfaceFaces; k++)
        surface->scratch[k].isCurrent = false;
}

// The diagonal block of the Jacobian. In finite strain a little is added in all directions, since
// the stiffest one turns before this is found again.
static void findStiffness(SurfaceNodes *surface, int k, Tensor gradient)
{
    const Solid *solid = surface->integrator->solid;
    const Discretisation *d = solid->d;
    const int point = d->firstSurface + k;
    Tangent tangent;
    Node *node = &surface->nodes[k];
    node->wave =
        findWave(surface->integrator, solid->d->flux[point].left, gradient,
                 solid->old.pointState + (size_t)point * (size_t)solid->laws.stateSize, &tangent);
    const ForceTangent byGradient = forceTangent(d, point, &tangent.c[0][0]);
    const PointTangent slope = pointTangent(d, point, solid->u, solid->gradients, &byGradient);
    Vector weight = {0};
    for (int i = d->stencilStart[d->flux[point].left]; i < d->stencilStart[d->flux[point].left + 1];
         i++)
        weight = addScaled(weight, d->stencil[i].node == d->nCells + k, d->stencil[i].weight);
    const Tensor own = tensorAddScaled(tangentAlong(&slope.byMean, weight),
                                       1 - dot(weight, d->flux[point].delta), slope.byJump);
    node->stiffness =
        tensorAddScaled(own, isFiniteStrain(solid) ? 2e-3 * trace(own) : 0, spherical(1));
    surface->scratch[k].isCurrent = false;
}

// The backward difference of second order has this times the step's mean velocity.
static double velocityWeight(const Solid *solid, double step)
{
    return step > 0 ? 1 + step / (step + solid->old.when.step) : 0;
}

static Vector velocityOf(const SurfaceNodes *surface, int k, double step)
{
    const Vector last = surface->nodes[k].rate;
    return step > 0 ? addScaled(last, velocityWeight(surface->integrator->solid, step),
                                addScaled(scale(-1, last), 1 / step, surface->scratch[k].move))
                    : last;
}

static Tensor foundationStiffness(const Solid *solid, int k, double step)
{
    const FaceLoad *load = &solid->loads.faces[k];
    return tensorScale(magnitude(solid->d->flux[solid->d->firstSurface + k].area),
                       tensorAddScaled(load->spring,
                                       step > 0 ? velocityWeight(solid, step) / step : 0,
                                       load->dashpot));
}

static Vector loadOn(const SurfaceNodes *surface, int k, double step)
{
    const Solid *solid = surface->integrator->solid;
    return hasFoundation(&solid->loads.faces[k])
               ? add(solid->forces.applied[k],
                     foundationForce(solid, k, velocityOf(surface, k, step)))
               : add(solid->forces.applied[k], interfaceForce(solid, k));
}

// The further move that takes the node out of its obstacle.
static Vector outOfObstacle(const Solid *solid, int k, Scratch *scratch, Vector change)
{
    const int node = solid->d->nCells + k;
    const double force = scratch->obstacle->force(
        scratch->obstacle, add(nodePosition(solid->d, node), add(solid->u[node], change)),
        scratch->compliance);
    scratch->touches = force >= 0;
    return scale(fmax(force, 0), apply(scratch->compliance, scratch->obstacle->normal));
}

static inline void shiftNode(SurfaceNodes *surface, int k, Vector change, double step)
{
    Solid *solid = surface->integrator->solid;
    solid->u[solid->d->nCells + k] = add(solid->u[solid->d->nCells + k], change);
    surface->scratch[k].move = add(surface->scratch[k].move, change);
    if (step > 0)
        surface->nodes[k].slip =
            addScaled(surface->nodes[k].slip, velocityGain / positionGain / step, change);
}

static void correctNode(SurfaceNodes *surface, int k, Vector stressForce, double step)
{
    Solid *solid = surface->integrator->solid;
    Scratch *scratch = &surface->scratch[k];
    if (!scratch->isCurrent)
        scratch->compliance = inverseWithin(
            tensorAddScaled(surface->nodes[k].stiffness, 1, foundationStiffness(solid, k, step)),
            solid->supports.mobility[k]);
    scratch->isCurrent = trace(solid->loads.faces[k].dashpot) == 0;
    Vector change =
        scale(positionGain, apply(scratch->compliance, add(stressForce, loadOn(surface, k, step))));
    if (scratch->obstacle)
        change = add(change, outOfObstacle(solid, k, scratch, change));
    shiftNode(surface, k, change, step);
}

// The nodes have been corrected under the last interface forces. These now change by what closes
// the gaps that are left.
static void correctInterfaces(SurfaceNodes *surface, double step)
{
    Solid *solid = surface->integrator->solid;
    InterfaceState *states = solid->interfaces->states;
    const Vector *u = solid->u + solid->d->nCells;
    for (int k = 0; k < solid->d->nSurfaceFaces; k++) {
        states[k].pose.u = u[k];
        surface->gives[k] = tensorScale(positionGain, surface->scratch[k].compliance);
    }
    findInterfaceForces(solid, surface->gives);
    for (int k = 0; k < solid->d->nSurfaceFaces; k++) {
        shiftNode(
            surface, k,
            apply(surface->gives[k], subtract(states[k].force, solid->old.interfaces[k].force)),
            step);
        states[k].pose.u = u[k];
    }
    acceptInterfaces(solid);
}

KERNEL static void correctNodes(SurfaceNodes *surface, double step)
{
    Solid *solid = surface->integrator->solid;
    const Discretisation *d = solid->d;
    Workspace work;
    updateGhosts(d->halo, solid->u, sizeof(Vector));
    findSurfaceGradients(d, solid->u, solid->gradients);
    for (int first = 0; first < d->nSurfaceFaces; first += BATCH_SIZE) {
        respondOnSurface(solid, first, step > 0 ? step : NO_TIME, &work);
        for (int i = 0, k = first; i < work.batch.count; i++, k++)
            if (isOutdated(surface->integrator, solid->d->surfaceCell[k], &surface->nodes[k].wave,
                           &work.gradients[i]))
                findStiffness(surface, k, work.gradients[i]);
        for (int i = 0, k = first; i < work.batch.count; i++, k++)
            solid->forces.stress[d->nCells + k] =
                scale(-1, apply(work.stresses[i], d->flux[d->firstSurface + k].area));
    }
    if (solid->interfaces)
        poseInterfaces(solid);
    for (int k = 0; k < d->nSurfaceFaces; k++)
        correctNode(surface, k, solid->forces.stress[d->nCells + k], step);
    if (solid->interfaces)
        correctInterfaces(surface, step);
}

void startSurface(SurfaceNodes *surface)
{
    const Solid *solid = surface->integrator->solid;
    for (int k = 0; k < solid->d->nSurfaceFaces; k++) {
        const Vector velocity = solid->old.velocity[solid->d->nCells + k];
        surface->nodes[k] =
            (Node){.slip = apply(
                       solid->supports.mobility[k],
                       subtract(velocity,
                                solid->old.velocity[cellOfNode(solid->d, solid->d->nCells + k)])),
                   .rate = velocity,
                   .velocity = velocity};
    }
    for (int i = 0; i < STARTING_CORRECTIONS; i++)
        correctNodes(surface, 0);
}

KERNEL static void predictNodes(SurfaceNodes *surface, double step)
{
    Solid *solid = surface->integrator->solid;
    const Discretisation *d = solid->d;
    for (int k = 0; k < d->nSurfaceFaces; k++) {
        const Vector velocity = add(apply(solid->supports.mobility[k],
                                          solid->old.velocity[d->flux[d->firstSurface + k].left]),
                                    surface->nodes[k].slip);
        surface->scratch[k].move = addScaled(dirichletResidual(solid, k), step, velocity);
        solid->u[d->nCells + k] = add(solid->u[d->nCells + k], surface->scratch[k].move);
    }
}

void moveSurface(SurfaceNodes *surface, double step)
{
    predictNodes(surface, step);
    correctNodes(surface, step);
}

// A foundation and an obstacle take their part of the force that is left.
KERNEL void loadCellsFromSurface(SurfaceNodes *surface, double step)
{
    Solid *solid = surface->integrator->solid;
    const Discretisation *d = solid->d;
    double work = 0;
    for (int k = 0; k < d->nSurfaceFaces; k++) {
        Node *node = &surface->nodes[k];
        const Scratch *scratch = &surface->scratch[k];
        const Vector inside = solid->forces.stress[d->nCells + k], before = node->force;
        Vector left = apply(solid->supports.mobility[k], add(inside, loadOn(surface, k, step)));
        if (hasFoundation(&solid->loads.faces[k]))
            left = apply(solid->supports.mobility[k],
                         apply(node->stiffness, apply(scratch->compliance, left)));
        if (scratch->touches)
            left = addScaled(left, fmax(-dot(scratch->obstacle->normal, left), 0),
                             scratch->obstacle->normal);
        Vector *onCell = &solid->forces.stress[d->flux[d->firstSurface + k].left];
        *onCell = add(*onCell, left);
        node->force = subtract(left, inside);
        if (step == 0)
            continue;
        work += dot(add(before, node->force), scratch->move) / 2;
        node->velocity = velocityOf(surface, k, step);
        node->rate = scale(1 / step, scratch->move);
    }
    surface->integrator->work.external += work;
}

void settleSurface(const SurfaceNodes *surface)
{
    Solid *solid = surface->integrator->solid;
    for (int k = 0; k < solid->d->nSurfaceFaces; k++) {
        solid->old.velocity[solid->d->nCells + k] = surface->nodes[k].velocity;
        solid->forces.stress[solid->d->nCells + k] = scale(-1, surface->nodes[k].force);
    }
}
