#include "discretisation/faceGradient.h"

#include "core/memory.h"

// These two make the shear of a bent row of cells exact, inside and on the surface.
static const double innerDamping = 4.0 / 3, surfaceDamping = 2;
static const double largestStretch = 3;

// Limits the two eigenvalues of a tensor in the plane normal to n.
static Tensor capInPlane(Tensor t, Vector n, double cap)
{
    const double mean = trace(t) / 2;
    const Tensor deviation = tensorAddScaled(t, -mean, tangential(n));
    const double radius = sqrt(doubleDot(deviation, deviation) / 2);
    const double high = fmin(mean + radius, cap), low = fmin(mean - radius, cap);
    return tensorAddScaled(tensorScale((high + low) / 2, tangential(n)),
                           radius > 0 ? (high - low) / (2 * radius) : 0, deviation);
}

// Sliding along a face is damped by (its width in that direction / the cells' spacing)², since
// otherwise cells that are long in a beam's direction lock in bending.
Tensor dampingTensor(const Space *space, const FluxPoint *point, Tensor spread, bool onSurface)
{
    const Vector n = unit(point->area);
    const double spacing = (onSurface ? 2 : 1) * dot(n, point->delta);
    const Tensor along = product(space->projector, tangential(n));
    const Tensor stretch =
        tensorScale(12 / (spacing * spacing), product(along, product(spread, along)));
    return tensorScale(onSurface ? surfaceDamping : innerDamping,
                       addOuter(capInPlane(stretch, n, largestStretch), n, n));
}

void makeRoller(FluxPoint *point)
{
    point->isRoller = true;
    point->damping = spherical(surfaceDamping);
}

void findNodeGradients(const Discretisation *d, const Vector *u, Tensor *gradients)
{
    for (int node = 0; node < localCount(d->halo); node++) {
        Tensor sum = {0};
        for (int i = d->stencilStart[node]; i < d->stencilStart[node + 1]; i++)
            sum = addOuter(sum, subtract(u[d->stencil[i].node], u[node]), d->stencil[i].weight);
        gradients[node] = sum;
    }
}

// G_θθ = u_r/r
static Tensor addHoopStrain(const Space *space, Tensor gradient, Vector u, double radius)
{
    return addOuter(gradient, scale(dot(u, space->basis[0]) / radius, space->basis[2]),
                    space->basis[2]);
}

static double radiusAtPoint(const Discretisation *d, const FluxPoint *point)
{
    return radiusOf(&d->mesh->space, addScaled(d->mesh->cellCentre[point->left],
                                               1 - point->leftWeight, point->delta));
}

Tensor gradientInCell(const Discretisation *d, int cell, const Vector *u, const Tensor *gradients)
{
    const Space *space = &d->mesh->space;
    return space->axisymmetric ? addHoopStrain(space, gradients[cell], u[cell],
                                               radiusOf(space, d->mesh->cellCentre[cell]))
                               : gradients[cell];
}

// Between cells the jump leaves the volume alone, or a nearly incompressible solid would lock.
Tensor gradientAtPoint(const Discretisation *d, int point, const Vector *u, const Tensor *gradients)
{
    const FluxPoint *p = &d->flux[point];
    if (point >= d->firstHoop)
        return gradientInCell(d, p->left, u, gradients);
    const bool inside = point < d->firstSurface;
    const Tensor left = gradients[p->left], right = inside ? gradients[p->right] : left;
    const Vector predicted = scale(0.5, apply(tensorAddScaled(left, 1, right), p->delta));
    const Vector jump = subtract(subtract(u[p->right], u[p->left]), predicted);
    const Tensor correction =
        outer(apply(p->damping, jump), scale(1 / dot(p->area, p->delta), p->area));
    Tensor mean = tensorAddScaled(tensorScale(p->leftWeight, left), 1 - p->leftWeight, right);
    if (p->isRoller)
        mean = addOuter(
            mean, unit(p->area),
            apply(transpose(tensorAddScaled(gradients[p->right], -1, left)), unit(p->area)));
    const Tensor gradient = tensorAddScaled(mean, 1, inside ? deviator(correction) : correction);
    if (!d->mesh->space.axisymmetric)
        return gradient;
    return addHoopStrain(
        &d->mesh->space, gradient,
        addScaled(scale(p->leftWeight, u[p->left]), 1 - p->leftWeight, u[p->right]),
        radiusAtPoint(d, p));
}

Vector forceAtPoint(const Discretisation *d, int point, const Tensor *stress)
{
    const Vector area = d->flux[point].area, hoop = d->mesh->space.basis[2];
    return point < d->firstHoop ? apply(*stress, area)
                                : scale(dot(hoop, apply(*stress, hoop)), area);
}

ForceSlope forceSlope(const Discretisation *d, int point, const double *tangent)
{
    ForceSlope slope;
    for (int k = 0; k < 3; k++)
        for (int l = 0; l < 3; l++) {
            Tensor change;
            for (int i = 0; i < 9; i++)
                change.c[i / 3][i % 3] = tangent[9 * i + 3 * k + l];
            const Vector force = forceAtPoint(d, point, &change);
            for (int i = 0; i < 3; i++)
                slope.byColumn[l].c[i][k] = force.c[i];
        }
    return slope;
}

Tensor *blockOf(BlockRow *row, int node)
{
    if (row->slot[node] == 0) {
        int count = row->count;
        APPEND(row->nodes, count, node);
        APPEND(row->blocks, row->count, (Tensor){0});
        row->slot[node] = row->count;
    }
    return &row->blocks[row->slot[node] - 1];
}

// The force from a change v ⊗ w of G is this times v.
static inline Tensor slopeAlong(const ForceSlope *slope, Vector w)
{
    return tensorAddScaled(
        tensorAddScaled(tensorScale(w.c[0], slope->byColumn[0]), w.c[1], slope->byColumn[1]),
        w.c[2], slope->byColumn[2]);
}

static inline void addToRow(BlockRow *row, int node, double factor, Tensor block)
{
    Tensor *sum = blockOf(row, node);
    *sum = tensorAddScaled(*sum, factor, block);
}

// ∂force/∂(n·d j)
static Tensor jumpSlope(const FluxPoint *p, const ForceSlope *slope, bool inside)
{
    const Vector normal = scale(1 / dot(p->area, p->delta), p->area);
    Vector byDilation = {0};
    for (int i = 0; inside && i < 3; i++)
        for (int l = 0; l < 3; l++)
            byDilation.c[i] += slope->byColumn[l].c[i][l];
    return product(addOuter(slopeAlong(slope, normal), scale(-1.0 / 3, byDilation), normal),
                   p->damping);
}

// A node's gradient enters Ḡ with `share`, and the jump through its product with `reach`.
static void addNodeDerivatives(const Discretisation *d, int node, const ForceSlope *slope,
                               double share, Tensor byJump, Vector reach, BlockRow *row)
{
    Tensor sum = {0};
    for (int i = d->stencilStart[node]; i < d->stencilStart[node + 1]; i++) {
        const StencilEntry *entry = &d->stencil[i];
        const Tensor block = tensorAddScaled(slopeAlong(slope, scale(share, entry->weight)),
                                             -dot(entry->weight, reach), byJump);
        addToRow(row, entry->node, 1, block);
        sum = tensorAddScaled(sum, 1, block);
    }
    addToRow(row, node, -1, sum);
}

// On a roller, the normal row of Ḡ is the face's own in place of the cell's.
static void addRollerDerivatives(const Discretisation *d, const FluxPoint *p,
                                 const ForceSlope *slope, double factor, BlockRow *row)
{
    const Vector n = unit(p->area);
    ForceSlope normalRow;
    for (int l = 0; l < 3; l++)
        normalRow.byColumn[l] = outer(apply(slope->byColumn[l], n), n);
    addNodeDerivatives(d, p->right, &normalRow, factor, (Tensor){0}, (Vector){0}, row);
    addNodeDerivatives(d, p->left, &normalRow, -factor, (Tensor){0}, (Vector){0}, row);
}

void addForceDerivatives(const Discretisation *d, int point, const ForceSlope *slope, double factor,
                         BlockRow *row)
{
    const FluxPoint *p = &d->flux[point];
    const Space *space = &d->mesh->space;
    const bool inside = point < d->firstSurface;
    const Tensor byJump =
        point < d->firstHoop ? tensorScale(factor, jumpSlope(p, slope, inside)) : (Tensor){0};
    const Vector reach = scale(inside ? 0.5 : 1, p->delta);
    addNodeDerivatives(d, p->left, slope, factor * (inside ? p->leftWeight : 1), byJump, reach,
                       row);
    if (inside)
        addNodeDerivatives(d, p->right, slope, factor * (1 - p->leftWeight), byJump, reach, row);
    if (p->isRoller)
        addRollerDerivatives(d, p, slope, factor, row);
    addToRow(row, p->right, 1, byJump);
    addToRow(row, p->left, -1, byJump);
    if (!space->axisymmetric)
        return;
    const Tensor byHoop = outer(apply(slopeAlong(slope, space->basis[2]), space->basis[2]),
                                scale(factor / radiusAtPoint(d, p), space->basis[0]));
    addToRow(row, p->left, p->leftWeight, byHoop);
    addToRow(row, p->right, 1 - p->leftWeight, byHoop);
}
