#include "solidModels/explicit/godunov/interfaceForces.h"

#include "solid/interfaces/interfaces.h"
#include "solidModels/explicit/godunov/boundaryNodes.h"

static bool isOnInterface(const Godunov *g, int surfaceFace)
{
    return g->solid->conditions[patchOf(g->solid->d, surfaceFace)].isInterface;
}

static Tensor areaTerm(const Godunov *g, const SurfaceCorner *s, int option)
{
    (void)option;
    return spherical(isOnInterface(g, s->face) * areaOf(g, s) / 3);
}

static Tensor forceTerm(const Godunov *g, const SurfaceCorner *s, int option)
{
    (void)option;
    return outer(scale(s->share, axisVector(0)), interfaceForce(g->solid, s->face));
}

// A point gives way as if all its faces had the same traction.
static void poseFaces(const Godunov *g, double step, Tensor *compliances)
{
    const Discretisation *d = g->solid->d;
    InterfaceState *states = g->solid->interfaces->states, *before = g->solid->old.interfaces;
    sumOverFaces(g, areaTerm, 0);
    for (int k = 0; k < d->nSurfaceFaces; k++) {
        states[k].pose = (Pose){.gradient = g->solid->gradients[d->surfaceCell[k]]};
        states[k].force = before[k].pose.u = (Vector){0};
    }
    FOR_SURFACE_CORNERS (s, g) {
        const int i = g->boundary.index[s->point], k = s->face;
        const Vector start = g->boundary.points[i].start;
        const double area = magnitude(d->flux[d->firstSurface + k].area);
        before[k].pose.u = addScaled(before[k].pose.u, s->share, start);
        states[k].pose.u =
            addScaled(states[k].pose.u, s->share, addScaled(start, step, freeVelocity(g, i)));
        compliances[k] =
            tensorAddScaled(compliances[k], s->share * step * trace(g->pointSums[s->point]) / area,
                            g->mobilities[s->point]);
    }
}

void solveInterfaces(const Godunov *g, double step)
{
    Tensor *compliances = NEW(Tensor, g->solid->d->nSurfaceFaces);
    poseFaces(g, step, compliances);
    findInterfaceForces(g->solid, compliances);
    release(compliances);
    sumOverFaces(g, forceTerm, 0);
    for (BoundaryNode *r = g->boundary.points; r < g->boundary.points + g->boundary.count; r++)
        r->interfaceForce = rowOf(g->pointSums[r->point], 0);
}
