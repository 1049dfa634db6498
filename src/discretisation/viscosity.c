#include "discretisation/viscosity.h"

#include "core/memory.h"

// The jump at the surface is far smaller than that between cells, for the same short wave.
static const double surfaceFactor = 5;

// A hoop point takes the widest spacing of its cell's faces.
ViscousPoint *newViscosity(const Discretisation *d, double impedance, double bulk, double jump)
{
    ViscousPoint *points = NEW(ViscousPoint, d->nFlux);
    for (int i = 0; i < d->nFacePoints; i++) {
        const FluxPoint *p = &d->flux[i];
        if (p->axis == NO_STRESS_FORCE)
            continue;
        const double spacing = (i < d->firstSurface ? 1 : 2) * dot(unit(p->area), p->delta);
        points[i].jumpDrag =
            (i < d->firstSurface ? 1 : surfaceFactor) * jump * impedance * magnitude(p->area);
        points[i].bulkDrag = bulk * impedance * spacing / 3;
        for (int side = 0; d->mesh->space.axisymmetric && side < 1 + (i < d->firstCoupled);
             side++) {
            ViscousPoint *hoop = &points[d->nFacePoints + (side == 0 ? p->left : p->right)];
            hoop->bulkDrag = fmax(hoop->bulkDrag, points[i].bulkDrag);
        }
    }
    return points;
}

// The bulk viscosity is a mean stress, so it acts on the deformed area.
static inline Quad viscousForce(ViscousPoint *point, double rate, bool finiteStrain,
                                const Tensor *gradient, Quad jump, Quad area)
{
    const Rows F = addRows(rowsAt(gradient), 1, identityRows()), areas = cofactorRows(F);
    const double dilation = finiteStrain ? dotQuads(F.r[0], areas.r[0]) : trace(*gradient);
    jump[3] = dilation;
    const Quad change = rate * (jump - point->last), drag = point->jumpDrag * change;
    const double pressure = point->bulkDrag * change[3];
    point->last = jump;
    return finiteStrain
               ? applyRows(F, drag) + pressure / (dilation * dilation) * applyRows(areas, area)
               : drag + pressure * area;
}

KERNEL void addViscousForces(const Discretisation *given, ViscousPoint *restrict viscosity,
                             double rate, PointBatch batch, Vector *restrict forces)
{
    const Discretisation d = *given; // which the stores below cannot change
    const Quad hoop = quadAt(d.mesh->space.basis[2].c);
    for (int i = 0, point = batch.first; i < batch.count; i++, point++) {
        const Quad area = quadAt(d.flux[point].area.c),
                   acting = point < d.nFacePoints ? area : hoop;
        const Quad force = applyRows(rowsAt(&batch.stresses[i]), acting) +
                           viscousForce(&viscosity[point], rate, d.finiteStrain,
                                        &batch.gradients[i], batch.jumps[i], acting);
        addFluxForce(&d, point, point < d.nFacePoints ? force : dotQuads(force, hoop) * area,
                     forces);
        prefetch(viscosity + point + 2 * batch.count, 1);
    }
}
