#include "solid/loads/consistentLoads.h"

#include "discretisation/ties.h"
#include "solid/cells/cellInertia.h"
#include "solid/loads/anchors.h"
#include "solid/loads/faceSupports.h"
#include "solid/loads/faceTractions.h"
#include "solid/loads/loads.h"
#include "solid/timeSchemes.h"

ConsistentLoads *newConsistentLoads(const Solid *solid)
{
    ConsistentLoads *loads = NEW(ConsistentLoads, 1);
    loads->onSurface = NEW(Vector, localCount(solid->d->halo));
    loads->inCells = NEW(Vector, localCount(solid->d->halo));
    loads->isLoaded = NEW(bool, solid->d->firstInterface);
    loads->supplied = NEW(Vector, solid->d->nNodes);
    loads->shared = findSharedPoints(solid->mesh->poly);
    placeAnchors(solid, loads);
    return loads;
}

static void integrateBodyForce(Solid *solid, int cell)
{
    const Discretisation *d = solid->d;

    const int *nodes = NULL, count = d->operations->cells->listNodes(d, cell, &nodes);
    Vector *forces = solid->loads.consistent->inCells;
    double *shape = NEW(double, count);
    solid->loads.bodyForce[cell] = (Vector){0};
    for (const Site *site = d->sites + d->pointStart[cell];
         site < d->sites + d->pointStart[cell + 1]; site++) {
        const Vector weight = scale(solid->density[cell], bodyAcceleration(solid, site->position));
        const Vector force = scale(
            site->volume, inSpace(&d->mesh->space,
                                  add(weight, vectorLoadAt(&solid->loads.body, cell, site->position,
                                                           solid->time.moment))));
        if (dot(force, force) == 0)
            continue;
        d->operations->cells->findShape(d, cell, site->position, shape);
        for (int i = 0; i < count; i++)
            forces[nodes[i]] = addScaled(forces[nodes[i]], shape[i], force);
        solid->loads.bodyForce[cell] = add(solid->loads.bodyForce[cell], force);
    }
    release(shape);
}

bool setConsistentLoads(Solid *solid)
{
    const Discretisation *d = solid->d;
    ConsistentLoads *loads = solid->loads.consistent;
    memset(loads->inCells, 0, (size_t)localCount(d->halo) * sizeof(Vector));
    memset(loads->isLoaded, true, (size_t)d->firstInterface);
    integrateTractions(solid);
    bool changed = false;
    for (int p = 0; p < d->mesh->poly->nCommonPatches; p++)
        changed |= holdFaceSlopes(solid, p);
    for (int c = 0; c < d->nCells; c++)
        integrateBodyForce(solid, c);
    collectForces(d, loads->inCells);
    moveAnchors(solid);
    return changed;
}

static double meanOfProduct(const SurfaceRule *rule, int a, int b)
{
    double sum = 0, area = 0;
    for (const SurfacePoint *p = rule->points; p < rule->points + rule->nPoints; p++) {
        sum += magnitude(p->area) * p->shape[a] * p->shape[b];
        area += magnitude(p->area);
    }
    return sum / area;
}

// m². A slope that is left free has no foundation.
static double bearingArea(const Solid *solid, const SurfaceRule *rule, int a, int b)
{
    const Discretisation *d = solid->d;
    return hasFoundation(&solid->loads.faces[rule->nodes[a] - d->nCells]) &&
                   hasFoundation(&solid->loads.faces[rule->nodes[b] - d->nCells])
               ? meanOfProduct(rule, a, b) *
                     magnitude(d->flux[d->firstSurface + rule->nodes[0] - d->nCells].area)
               : 0;
}

Tensor foundationStiffness(const Solid *solid, const SurfaceRule *rule, int a, int b)
{
    const FaceLoad *load = &solid->loads.faces[rule->nodes[0] - solid->d->nCells];
    return tensorScale(
        bearingArea(solid, rule, a, b),
        tensorAddScaled(load->spring, solid->time.surfaceVelocity.change, load->dashpot));
}

static void addFoundationForces(Solid *solid, int k)
{
    const FaceLoad *load = &solid->loads.faces[k];
    const SurfaceRule rule = solid->d->operations->cells->findSurfaceRule(solid->d, k);
    for (int b = 0; b < rule.nNodes; b++) {
        const Vector traction =
            add(apply(load->spring, solid->u[rule.nodes[b]]),
                apply(load->dashpot, rateAt(solid, &solid->time.surfaceVelocity, rule.nodes[b])));
        for (int a = 0; a < rule.nNodes; a++)
            solid->forces.onNodes[rule.nodes[a]] = addScaled(
                solid->forces.onNodes[rule.nodes[a]], -bearingArea(solid, &rule, a, b), traction);
    }
}

// The surroundings give a face what the stress, the body force and the anchors leave unbalanced.
// That is nothing between cells, so all nodes can be summed.
static void findSurfaceForces(Solid *solid)
{
    const Discretisation *d = solid->d;
    ConsistentLoads *loads = solid->loads.consistent;
    loads->surfaceWork = loads->bodyWork = 0;
    for (int node = 0; node < d->nNodes; node++) {
        const Vector force =
            scale(-1, add(solid->forces.stress[node], solid->forces.onNodes[node]));
        const int k = node - d->nCells;
        loads->supplied[node] = force;
        loads->surfaceWork += node < d->nCells ? 0 : dot(force, solid->u[node]);
        loads->bodyWork += dot(loads->inCells[node], solid->u[node]);
        if (k >= 0 && k < d->nSurfaceFaces)
            solid->forces.onFaces[k] = force;
        else if (k >= 0)
            loads->carried += fmax(magnitude(apply(solid->loads.faces[k].fixed, force)),
                                   magnitude(loads->onSurface[node]));
    }
}

double findConsistentForces(Solid *solid, bool withInertia)
{
    const Discretisation *d = solid->d;
    ConsistentLoads *loads = solid->loads.consistent;
    memset(solid->forces.onNodes, 0, (size_t)localCount(d->halo) * sizeof(Vector));
    loads->carried = 0;
    if (isFiniteStrain(solid))
        integrateTractions(solid);
    const double sizes = addAnchorForces(solid);
    if (withInertia)
        addInertiaForces(solid, solid->forces.onNodes);
    if (solid->loads.spin && isFiniteStrain(solid))
        addSpinForces(solid, solid->forces.onNodes);
    collectForces(d, solid->forces.onNodes);
    for (int node = 0; node < d->nNodes; node++)
        solid->forces.onNodes[node] = add(solid->forces.onNodes[node], loads->inCells[node]);
    findSurfaceForces(solid);
    for (int node = d->nCells; node < d->nNodes; node++)
        solid->forces.onNodes[node] = add(solid->forces.onNodes[node], loads->onSurface[node]);
    for (int k = 0; k < d->firstInterface; k++)
        if (hasFoundation(&solid->loads.faces[k]))
            addFoundationForces(solid, k);
    return sizes;
}

Vector surfaceCouple(const Solid *solid, int surfaceFace)
{
    const SurfaceRule rule = solid->d->operations->cells->findSurfaceRule(solid->d, surfaceFace);
    Vector couple = {0};
    for (int i = 1; i < rule.nNodes; i++)
        couple = add(couple, cross(linearValueOf(solid->d, rule.nodes[i]).moment,
                                   solid->loads.consistent->supplied[rule.nodes[i]]));
    return couple;
}
