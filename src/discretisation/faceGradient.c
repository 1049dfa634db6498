#include "discretisation/faceGradient.h"

typedef struct {
    Rows gradient;
    Quad value;
} Sums;

static inline Sums evaluateForm(const Discretisation *d, Form form, const Vector *u)
{
    Sums sums = {0};
    for (const Term *t = form.terms; t < form.terms + form.count; t++) {
        const Vector own = alongAxis(d, t->axis, u[t->node]);
        const Quad weight = quadAt(t->gradient.c);
        FOR_EACH_AXIS (i)
            sums.gradient.r[i] += own.c[i] * weight;
        sums.value += t->value * quadAt(own.c);
    }
    return sums;
}

static inline void findNodeGradient(const Discretisation *d, int node, const Vector *restrict u,
                                    Tensor *restrict gradients)
{
    Rows sum = {0};
    const Vector own = u[node];
    for (const StencilEntry *entry = d->stencil + d->stencilStart[node],
                            *end = d->stencil + d->stencilStart[node + 1];
         entry < end; entry++) {
        const Quad weight = quadAt(entry->weight.c);
        prefetch(entry + 64, 1);
        FOR_EACH_AXIS (i)
            sum.r[i] += (u[entry->node].c[i] - own.c[i]) * weight;
    }
    storeRows(&gradients[node], sum);
}

// In small strain nothing reads the gradient of a surface face, unless that is a roller.
static inline void findFaceGradient(const Discretisation *d, const FluxPoint *p, const Vector *u,
                                    Tensor *gradients)
{
    if (p->isRoller || d->finiteStrain)
        findNodeGradient(d, p->right, u, gradients);
}

KERNEL void findNodeGradients(const Discretisation *d, const Vector *u, Tensor *gradients)
{
    for (int node = 0; d->usesForms && node < sampleCount(d); node++)
        storeRows(&gradients[node], evaluateForm(d, formOf(&d->nodeForms, node), u).gradient);
    if (d->usesForms)
        return;
    for (int cell = 0, count = d->nCells; cell < count; cell++)
        findNodeGradient(d, cell, u, gradients);
    for (const FluxPoint *p = d->flux + d->firstSurface; p < d->flux + d->nFacePoints; p++)
        findFaceGradient(d, p, u, gradients);
    for (int ghost = d->nNodes; ghost < localCount(d->halo); ghost++)
        findNodeGradient(d, ghost, u, gradients);
}

KERNEL void findSurfaceGradients(const Discretisation *d, const Vector *u, Tensor *gradients)
{
    for (const FluxPoint *p = d->flux + d->firstSurface, *end = d->flux + d->nFacePoints; p < end;
         p++) {
        if (p + 8 < end) {
            prefetch(d->stencil + d->stencilStart[p[8].left], 6 * sizeof(StencilEntry));
            prefetch(&u[p[8].left], 1);
        }
        findNodeGradient(d, p->left, u, gradients);
        findFaceGradient(d, p, u, gradients);
    }
}

// G_θθ = u_r/r
static Tensor addHoopStrain(const Space *space, Tensor gradient, Vector u, double radius)
{
    return addOuter(gradient, scale(dot(u, space->basis[0]) / radius, space->basis[2]),
                    space->basis[2]);
}

Tensor gradientInCell(const Discretisation *d, int cell, const Vector *u, const Tensor *gradients)
{
    const Space *space = &d->mesh->space;
    return space->axisymmetric ? addHoopStrain(space, gradients[cell], u[cell],
                                               radiusOf(space, d->mesh->cellCentre[cell]))
                               : gradients[cell];
}

// Where a flux point lies. The kernel below passes constants, and so has no branches.
typedef enum { INSIDE, ON_SURFACE, ON_WEDGE } Side;

static inline Side sideOf(const Discretisation *d, int point)
{
    return point < d->firstSurface ? INSIDE : point < d->nFacePoints ? ON_SURFACE : ON_WEDGE;
}

static inline Rows interpolated(const FluxPoint *p, Side side, const Tensor *gradients)
{
    const Rows left = rowsAt(&gradients[p->left]);
    if (side != INSIDE && !p->isRoller)
        return left;
    const Rows change = addRows(rowsAt(&gradients[p->right]), -1, left);
    if (side == INSIDE)
        return addRows(left, 1 - p->leftWeight, change);
    const Quad area = quadAt(p->area.c);
    return addOuterRows(left, area * (1 / dot(p->area, p->area)), combineRows(change, area));
}

static inline Rows withHoop(const Discretisation *d, const FluxPoint *p, const Vector *u, Rows mean)
{
    const Space *space = &d->mesh->space;
    if (!space->axisymmetric)
        return mean;
    const Quad hoop = quadAt(space->basis[2].c);
    const double radial =
        dot(addScaled(scale(p->leftWeight, u[p->left]), 1 - p->leftWeight, u[p->right]),
            space->basis[0]);
    return addOuterRows(mean, radial / radiusAtPoint(d, p) * hoop, hoop);
}

// (n·d) j
static inline Quad jumpAt(const FluxPoint *p, Side side, const Vector *u, const Tensor *gradients)
{
    const Rows sum = addRows(rowsAt(&gradients[p->left]), 1,
                             rowsAt(&gradients[side == INSIDE ? p->right : p->left]));
    return quadAt(u[p->right].c) - quadAt(u[p->left].c) - 0.5 * applyRows(sum, quadAt(p->delta.c));
}

// Ḡ, and (n·d) j
static inline Sums partsAt(const Discretisation *d, int point, const Vector *u,
                           const Tensor *gradients)
{
    const FluxPoint *p = &d->flux[point];
    const Side side = sideOf(d, point);
    Sums parts = d->usesForms
                     ? evaluateForm(d, d->pointForms[point], u)
                     : (Sums){interpolated(p, side, gradients), jumpAt(p, side, u, gradients)};
    parts.gradient = withHoop(d, p, u, parts.gradient);
    return parts;
}

KERNEL Tensor meanGradient(const Discretisation *d, int point, const Vector *u,
                           const Tensor *gradients)
{
    Tensor mean;
    storeRows(&mean, partsAt(d, point, u, gradients).gradient);
    return mean;
}

// n/(n·d)
static inline Vector scaledNormal(const FluxPoint *p)
{
    return scale(1 / dot(p->area, p->delta), p->area);
}

// Adds F (A j) ⊗ n, less the share `shed` of its change of volume between cells. `F` is NULL for
// the identity.
static inline Rows addCorrection(Rows gradient, const FluxPoint *p, Side side, double shed,
                                 const Rows *F, Quad jump)
{
    const Quad slide = combineRows(rowsAt(&p->stabilisation), jump),
               normal = quadAt(p->area.c) * (1 / dot(p->area, p->delta));
    gradient = addOuterRows(gradient, F ? applyRows(*F, slide) : slide, normal);
    return side == INSIDE ? addRows(gradient, dotQuads(slide, normal) * (shed * (-1.0 / 3)),
                                    F ? *F : identityRows())
                          : gradient;
}

static inline void stabiliseJump(const FluxPoint *p, Side side, double shed, bool finiteStrain,
                                 Rows mean, Quad jump, Tensor *result, Quad *turnedJump)
{
    const Rows F = addRows(mean, 1, identityRows()), areas = cofactorRows(F);
    *turnedJump = jump =
        finiteStrain ? combineRows(areas, jump) * (1 / dotQuads(F.r[0], areas.r[0])) : jump;
    storeRows(result, addCorrection(mean, p, side, shed, finiteStrain ? &F : NULL, jump));
}

static inline void stabiliseInside(const FluxPoint *restrict points, int count,
                                   const double *restrict shed, bool finiteStrain,
                                   const Vector *restrict u, const Tensor *restrict gradients,
                                   Tensor *restrict results, Quad *restrict jumps)
{
    for (int i = 0; i < count; i++) {
        const FluxPoint *p = &points[i];
        prefetch(p + 2 * count, sizeof *p);
        prefetch(&gradients[p->right] + 16, 1);
        stabiliseJump(p, INSIDE, shed[p->material], finiteStrain,
                      interpolated(p, INSIDE, gradients), jumpAt(p, INSIDE, u, gradients),
                      &results[i], &jumps[i]);
    }
}

KERNEL void gradientsAtPoints(const Discretisation *d, int first, int count, const Vector *u,
                              const Tensor *gradients, Tensor *results, Quad *jumps)
{
    const bool isPlain =
        first + count <= d->firstSurface && !d->mesh->space.axisymmetric && !d->usesForms;
    if (isPlain && d->finiteStrain)
        stabiliseInside(d->flux + first, count, d->shedVolume, true, u, gradients, results, jumps);
    if (isPlain && !d->finiteStrain)
        stabiliseInside(d->flux + first, count, d->shedVolume, false, u, gradients, results, jumps);
    for (int i = 0; !isPlain && i < count; i++) {
        const FluxPoint *p = &d->flux[first + i];
        const Side side = sideOf(d, first + i);
        const Sums parts = partsAt(d, first + i, u, gradients);
        jumps[i] = (Quad){0};
        if (first + i + 16 < d->nFlux) {
            prefetch(&gradients[p[16].left], sizeof(Tensor));
            prefetch(&u[p[16].left], 1);
        }
        if (side == ON_WEDGE)
            storeRows(&results[i], parts.gradient);
        else
            stabiliseJump(p, side, d->shedVolume[p->material], d->finiteStrain, parts.gradient,
                          parts.value, &results[i], &jumps[i]);
    }
}

Tensor gradientAtPoint(const Discretisation *d, int point, const Vector *u, const Tensor *gradients)
{
    Tensor result;
    Quad jump;
    gradientsAtPoints(d, point, 1, u, gradients, &result, &jump);
    return result;
}

Tensor variantStress(const Discretisation *d, int point, const Vector *u, double modulus,
                     Tensor stress)
{
    const FluxPoint *p = &d->flux[point];
    const Form form = d->pointForms[point];
    if (p->axis != 0)
        stress = product(axisProjector(d, p->axis), stress);
    if (!d->method.stabilisation || point >= d->nFacePoints)
        return stress;
    Vector force = {0};
    for (const Term *t = form.terms; t < form.terms + form.count; t++)
        force = addScaled(force, t->force, u[t->node]);
    return addOuter(stress, force, scale(modulus / dot(p->area, p->area), p->area));
}

Vector forceAtPoint(const Discretisation *d, int point, const Tensor *stress)
{
    const Vector area = d->flux[point].area, hoop = d->mesh->space.basis[2];
    return point < d->nFacePoints ? apply(*stress, area)
                                  : scale(dot(hoop, apply(*stress, hoop)), area);
}

// With F = F̄ (I + D(q)) and q = F̄⁻¹ (n·d) j: δF = δF̄ (I + D) + F̄ D(F̄⁻¹ (δ(n·d j) − δF̄ q)).
KERNEL PointTangent pointTangent(const Discretisation *d, int point, const Vector *u,
                                 const Tensor *gradients, const ForceTangent *derivative)
{
    PointTangent result = {.byMean = *derivative};
    if (point >= d->nFacePoints)
        return result;
    const Tensor F =
        d->finiteStrain ? deformation(meanGradient(d, point, u, gradients)) : spherical(1);
    const Vector normal = scaledNormal(&d->flux[point]);
    Vector byDilation = {0};
    for (int l = 0; point < d->firstSurface && l < 3; l++)
        byDilation = add(byDilation, apply(derivative->byColumn[l], rowOf(transpose(F), l)));
    result.byJump =
        product(addOuter(product(tangentAlong(derivative, normal), F),
                         scale(-d->shedVolume[d->flux[point].material] / 3, byDilation), normal),
                d->flux[point].stabilisation);
    if (!d->finiteStrain)
        return result;
    const Tensor inverseF = inverse(F);
    const Vector q = apply(inverseF, vectorOf(partsAt(d, point, u, gradients).value));
    Tensor corrected;
    storeRows(&corrected, addCorrection(identityRows(), &d->flux[point], sideOf(d, point),
                                        d->shedVolume[d->flux[point].material], NULL, quadAt(q.c)));
    result.byJump = product(result.byJump, inverseF);
    FOR_EACH_AXIS (l)
        result.byMean.byColumn[l] =
            tensorAddScaled(tangentAlong(derivative, rowOf(corrected, l)), -q.c[l], result.byJump);
    return result;
}

KERNEL ForceTangent forceTangent(const Discretisation *d, int point, const double *tangent)
{
    ForceTangent derivative;
    FOR_EACH_AXIS (k)
        FOR_EACH_AXIS (l) {
            Tensor change;
            for (int i = 0; i < 9; i++)
                change.c[i / 3][i % 3] = tangent[9 * i + 3 * k + l];
            const Vector force = forceAtPoint(d, point, &change);
            FOR_EACH_AXIS (i)
                derivative.byColumn[l].c[i][k] = force.c[i];
        }
    return derivative;
}
