#include "discretisation/fluxPoints.h"

#include "discretisation/faceGradient.h"
#include "discretisation/ties.h"
#include "discretisation/variant.h"

static void *addNodes(Discretisation *d)
{
    return addVariantNodes(d);
}

static void build(Discretisation *d, void *draft, const GlobalId *offsets)
{
    if (!d->method.isProvisional)
        checkFaces(d);
    if (draft)
        buildVariant(draft, offsets);
    d->nPoints = d->nFlux;
}

static void stabilise(const Discretisation *d, int first, int count, const Vector *u,
                      const double *moduli, Tensor *stresses, Vector *forces)
{
    (void)forces;
    for (int i = 0; d->pointForms && i < count; i++)
        stresses[i] =
            variantStress(d, first + i, u, moduli[cellOfPoint(d, first + i)], stresses[i]);
}

// A hoop point has only the hoop stress, on an area that points at the axis.
KERNEL static double scatterStresses(const Discretisation *given, int first, int count,
                                     const Tensor *stresses, Vector *restrict forces)
{
    const Discretisation d = *given; // which the stores below cannot change
    const Quad hoop = quadAt(d.mesh->space.basis[2].c);
    double sizes = 0;
    for (int i = 0, point = first; i < count; i++, point++) {
        const Quad area = quadAt(d.flux[point].area.c);
        Quad force = applyRows(rowsAt(&stresses[i]), point < d.nFacePoints ? area : hoop);
        if (point >= d.nFacePoints)
            force = dotQuads(force, hoop) * area;
        addFluxForce(&d, point, force, forces);
        sizes += fabs(force[0]) + fabs(force[1]) + fabs(force[2]);
    }
    return sizes;
}

static void measureStiffness(const Discretisation *d, const double *moduli, double *stiffness)
{
    for (int i = 0; i < d->nFacePoints; i++) {
        const double between = moduli[d->flux[i].material] * conductance(&d->flux[i]);
        stiffness[d->flux[i].left] += between;
        if (actsOnRight(d, i))
            stiffness[d->flux[i].right] += between;
    }
}

const Operations fluxPointOperations = {addNodes,
                                        build,
                                        followNodes,
                                        findNodeGradients,
                                        gradientsAtPoints,
                                        stabilise,
                                        scatterStresses,
                                        measureStiffness,
                                        NULL};
