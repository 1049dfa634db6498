#include "discretisation/cellCentred/polynomials.h"

#include <stdlib.h>
#include <string.h>

#include "core/memory.h"

// Those of a cubic, but for the constant; and rings of neighbours, which a corner cell needs.
enum { MOST_MONOMIALS = 19, MOST_RINGS = 5 };

// On the jump between two polynomials, which is of their order, so these only hold the shortest
// waves. They are a little above the default's, and likewise twice as much on the surface.
static const double innerStabilisation = 1.5, surfaceStabilisation = 3;
// Of each monomial, which no others may mimic.
static const double leastShare = 1e-3;

void dposv_(const char *triangle, const int *n, const int *nRight, double *matrix,
            const int *stride, double *right, const int *rightStride, int *status, size_t length);

typedef struct {
    GlobalId id;
    Vector offset;
    double distance; // in the cell's coordinates
} Member;

// The polynomial's coefficients are Σ (u_member − u_cell) weights.
typedef struct {
    GlobalId id;
    double weights[MOST_MONOMIALS];
} Contribution;

struct Polynomials {
    int nMonomials, powers[MOST_MONOMIALS][3];
    Tensor *metric; // of each local cell: turns an offset into coordinates of order one
    int *start;
    Contribution *contributions;
};

static void listMonomials(Polynomials *fits, int degree, int nDimensions)
{
    for (int total = 1; total <= degree; total++)
        for (int k = 0; k <= (nDimensions > 2 ? total : 0); k++)
            for (int j = 0; j <= (nDimensions > 1 ? total - k : 0); j++)
                memcpy(fits->powers[fits->nMonomials++], (int[]){total - j - k, j, k},
                       sizeof fits->powers[0]);
}

// Each monomial's value and gradient at an offset, times `weight`, are added to the two arrays.
static void addMonomials(const Polynomials *fits, int cell, Vector offset, double weight,
                         double *values, Vector *gradients)
{
    const Vector x = apply(fits->metric[cell], offset);
    const Tensor back = transpose(fits->metric[cell]);
    double raised[3][5] = {{0}}; // from the power −1, which is never needed
    FOR_EACH_AXIS (i)
        for (int power = 0; power <= 3; power++)
            raised[i][power + 1] = power == 0 ? 1 : raised[i][power] * x.c[i];
    for (int m = 0; m < fits->nMonomials; m++) {
        const int *p = fits->powers[m];
        const double a = raised[0][p[0] + 1], b = raised[1][p[1] + 1], c = raised[2][p[2] + 1];
        if (values)
            values[m] += weight * a * b * c;
        if (gradients)
            gradients[m] = addScaled(gradients[m], weight,
                                     apply(back, (Vector){{p[0] * raised[0][p[0]] * b * c,
                                                           p[1] * a * raised[1][p[1]] * c,
                                                           p[2] * a * b * raised[2][p[2]]}}));
    }
}

// In its coordinates the cell is about as wide in every direction. Those not solved come last.
static Tensor findMetric(const Discretisation *d, const Tensor *spreads, int cell)
{
    const Space *space = &d->mesh->space;
    Tensor spread = pushForward(space->projector, spreads[cell]), metric = {0};
    double squares[3];
    symmetricEigen(3, (double *)&spread, squares);
    for (int i = 0; i < space->nDimensions; i++)
        memcpy(metric.c[i], scale(1 / sqrt(12 * squares[2 - i]), rowOf(spread, 2 - i)).c,
               sizeof metric.c[i]);
    return metric;
}

static int compareMembers(const void *a, const void *b)
{
    const GlobalId first = ((const Member *)a)->id, second = ((const Member *)b)->id;
    return (first > second) - (first < second);
}

static int compareDistances(const void *a, const void *b)
{
    const double first = ((const Member *)a)->distance, second = ((const Member *)b)->distance;
    return (first > second) - (first < second);
}

typedef struct {
    int *start;
    Member *members;
} Rings;

// Leaves the nearest first. Across cyclic patches one node may stand at several offsets.
static int removeRepeats(Member *members, int count, Tensor metric)
{
    qsort(members, (size_t)count, sizeof *members, compareMembers);
    int nKept = 0;
    for (int i = 0; i < count; i++) {
        members[i].distance = magnitude(apply(metric, members[i].offset));
        bool isNew = members[i].distance > 1e-3;
        for (int k = nKept - 1; isNew && k >= 0 && members[k].id == members[i].id; k--)
            isNew = magnitude(apply(metric, subtract(members[k].offset, members[i].offset))) > 1e-3;
        if (isNew)
            members[nKept++] = members[i];
    }
    qsort(members, (size_t)nKept, sizeof *members, compareDistances);
    return nKept;
}

// A cell that is not done takes its neighbours, and their members.
static Rings widen(const Variant *v, const Polynomials *fits, Rings old, const bool *isDone)
{
    const Discretisation *d = v->d;
    Rings wider = {NEW(int, d->nNodes + 1), NEW(Member, 0)};
    for (int node = 0, count = 0; node < d->nNodes; wider.start[++node] = count) {
        if (node >= d->nCells)
            continue;
        for (int i = old.start[node]; i < old.start[node + 1]; i++)
            APPEND(wider.members, count, old.members[i]);
        for (int k = d->stencilStart[node]; !isDone[node] && k < d->stencilStart[node + 1]; k++) {
            const StencilEntry *via = &d->stencil[k];
            APPEND(wider.members, count, (Member){idOf(v, via->node), via->offset, 0});
            for (int i = old.start[via->node]; i < old.start[via->node + 1]; i++)
                APPEND(wider.members, count,
                       (Member){old.members[i].id, add(old.members[i].offset, via->offset), 0});
        }
        count = wider.start[node] + removeRepeats(wider.members + wider.start[node],
                                                  count - wider.start[node], fits->metric[node]);
    }
    fetchGhostRows(d->halo, &wider.start, (void **)&wider.members, sizeof(Member));
    release(old.start);
    release(old.members);
    return wider;
}

// By the normal equations, with weights 1/|d|⁴. A trace of stiffness on the higher terms lets a
// mesh that is too thin for them do without. Returns the least share of a monomial that no others
// mimic.
static double solveFit(const Polynomials *fits, int cell, const Member *members, int count,
                       Contribution *result)
{
    const int n = fits->nMonomials;
    double matrix[MOST_MONOMIALS * MOST_MONOMIALS] = {0}, diagonal[MOST_MONOMIALS], least = 1;
    for (int i = 0; i < count; i++) {
        const Vector x = apply(fits->metric[cell], members[i].offset);
        const double weight = 1 / (dot(x, x) * dot(x, x));
        result[i] = (Contribution){.id = members[i].id};
        addMonomials(fits, cell, members[i].offset, weight, result[i].weights, NULL);
        for (int k = 0; k < n * n; k++)
            matrix[k] += result[i].weights[k / n] * result[i].weights[k % n] / weight;
    }
    for (int m = 0; m < n; m++) {
        const bool isLinear = fits->powers[m][0] + fits->powers[m][1] + fits->powers[m][2] == 1;
        diagonal[m] = matrix[m * n + m] += isLinear ? 0 : 1e-7;
    }
    const int stride = sizeof *result / sizeof(double);
    int status = 0;
    dposv_("L", &n, &count, matrix, &n, result->weights, &stride, &status, 1);
    for (int m = 0; m < n; m++)
        least = fmin(least, matrix[m * n + m] * matrix[m * n + m] / fmax(diagonal[m], 1e-3));
    return status == 0 ? least : 0;
}

// Too few for each monomial make a fit that overshoots, and then some motions gain energy.
static int wantedMembers(const Polynomials *fits)
{
    return 4 * fits->nMonomials;
}

// Returns whether any cell needs a wider ring.
static bool markDone(const Discretisation *d, Polynomials *fits, Rings rings, bool *isDone)
{
    bool needsMore = false;
    Contribution *trial = NULL;
    for (int c = 0; c < d->nCells; c++) {
        const int count = rings.start[c + 1] - rings.start[c];
        trial = reserve(trial, (size_t)count + 1, sizeof *trial);
        isDone[c] = isDone[c] ||
                    (count >= wantedMembers(fits) &&
                     solveFit(fits, c, rings.members + rings.start[c], count, trial) > leastShare);
        needsMore |= !isDone[c];
    }
    release(trial);
    return onAnyRank(needsMore);
}

// To the nearest members that fix it well. Those at one distance go together.
static void fitCell(const Variant *v, Polynomials *fits, int cell, const Member *members, int most)
{
    const int first = fits->start[cell];
    fits->contributions =
        reserve(fits->contributions, (size_t)first + (size_t)most + 1, sizeof(Contribution));
    int count = 0;
    double share = 0;
    while (count < most && share <= leastShare) {
        count = (int)fmin(most, count + wantedMembers(fits));
        while (count < most && members[count].distance < 1.001 * members[count - 1].distance)
            count++;
        share = solveFit(fits, cell, members, count, fits->contributions + first);
    }
    if (share == 0)
        refuseCell(v, cell, "neighbours in every direction");
    fits->start[cell + 1] = first + count;
}

Polynomials *fitPolynomials(Variant *v)
{
    const Discretisation *d = v->d;
    Polynomials *fits = NEW(Polynomials, 1);
    listMonomials(fits, d->method.faceGradient == CUBIC ? 3 : 2, d->mesh->space.nDimensions);
    fits->metric = NEW(Tensor, localCount(d->halo));
    Tensor *spreads = cellSpreads(d->mesh);
    for (int c = 0; c < d->nCells; c++)
        fits->metric[c] = findMetric(d, spreads, c);
    release(spreads);
    updateGhosts(d->halo, fits->metric, sizeof(Tensor));
    bool *isDone = NEW(bool, d->nCells), needsMore = true;
    Rings rings = {NEW(int, localCount(d->halo) + 1), NEW(Member, 0)};
    for (int ring = 0; ring < MOST_RINGS && needsMore; ring++) {
        rings = widen(v, fits, rings, isDone);
        needsMore = markDone(d, fits, rings, isDone);
    }
    fits->start = NEW(int, localCount(d->halo) + 1);
    fits->contributions = NEW(Contribution, 1);
    for (int c = 0; c < d->nCells; c++)
        fitCell(v, fits, c, rings.members + rings.start[c], rings.start[c + 1] - rings.start[c]);
    for (int node = d->nCells; node < d->nNodes; node++)
        fits->start[node + 1] = fits->start[node];
    fetchGhostRows(d->halo, &fits->start, (void **)&fits->contributions, sizeof(Contribution));
    release(rings.start);
    release(rings.members);
    release(isDone);
    return fits;
}

void releasePolynomials(Polynomials *fits)
{
    if (!fits)
        return;
    release(fits->metric);
    release(fits->start);
    release(fits->contributions);
    release(fits);
}

// Adds Σ coefficient_m ⊗ factors[m] to the gradient in hand.
static void addCoefficients(Variant *v, const Polynomials *fits, int cell, const Vector *factors)
{
    Vector own = {0};
    for (const Contribution *c = fits->contributions + fits->start[cell];
         c < fits->contributions + fits->start[cell + 1]; c++) {
        Vector weight = {0};
        for (int m = 0; m < fits->nMonomials; m++)
            weight = addScaled(weight, c->weights[m], factors[m]);
        addTerm(&v->form, (Term){.node = c->id, .gradient = weight});
        own = subtract(own, weight);
    }
    addTerm(&v->form, (Term){.node = idOf(v, cell), .gradient = own});
}

void addPolynomialCellGradient(Variant *v, const Polynomials *fits, int cell)
{
    Vector factors[MOST_MONOMIALS] = {0};
    addMonomials(fits, cell, (Vector){0}, 1, NULL, factors);
    addCoefficients(v, fits, cell, factors);
}

// Triangle i of a face, from the face's centre, in the solved directions. Returns its area.
static Vector triangleOf(const Mesh *mesh, int face, int i, Vector *corners)
{
    const PolyMesh *poly = mesh->poly;
    corners[0] = meanOfFace(poly, face);
    corners[1] = poly->points[poly->facePoints[i]];
    corners[2] =
        poly->points[poly->facePoints[i + 1 < poly->faceStart[face + 1] ? i + 1
                                                                        : poly->faceStart[face]]];
    const Vector area =
        scale(0.5, cross(subtract(corners[1], corners[0]), subtract(corners[2], corners[0])));
    for (int k = 0; k < 3; k++)
        corners[k] = subtract(corners[k], mesh->faceCentre[face]);
    return inSpace(&mesh->space, area);
}

// The mean gradient over the face's triangles, each weighted by its area along `gauge`. The middles
// of a triangle's sides integrate a quadratic exactly.
static void addFaceMean(Variant *v, const Polynomials *fits, int point, Vector gauge)
{
    const Discretisation *d = v->d;
    const FluxPoint *p = &d->flux[point];
    const bool isInside = point < d->firstSurface;
    const Vector byJump = scale(
        (isInside ? innerStabilisation : surfaceStabilisation) / dot(p->area, p->delta), p->area);
    for (int side = 0; side <= isInside; side++) {
        const int cell = side ? p->right : p->left;
        const Vector reach = reachToFace(d, point, side);
        Vector factors[MOST_MONOMIALS] = {0}, corners[3];
        double values[MOST_MONOMIALS] = {0};
        for (int i = d->mesh->poly->faceStart[p->face]; i < d->mesh->poly->faceStart[p->face + 1];
             i++) {
            const double weight = dot(triangleOf(d->mesh, p->face, i, corners), gauge) /
                                  (isInside ? 6 : 3) *
                                  (d->mesh->poly->owner[p->face] == p->left ? 1 : -1);
            for (int k = 0; k < 3; k++)
                addMonomials(fits, cell,
                             addScaled(reach, 0.5, add(corners[k], corners[(k + 1) % 3])), weight,
                             NULL, factors);
        }
        addMonomials(fits, cell, reach, side ? 1 : -1, values, NULL);
        for (int m = 0; m < fits->nMonomials; m++)
            factors[m] = addScaled(factors[m], values[m], byJump);
        addCoefficients(v, fits, cell, factors);
    }
    addTerm(&v->form, (Term){.node = idOf(v, p->right), .gradient = byJump});
    addTerm(&v->form, (Term){.node = idOf(v, p->left), .gradient = scale(-1, byJump)});
}

static bool isWarped(const Mesh *mesh, const FluxPoint *p)
{
    double warp = 0;
    Vector corners[3];
    for (int i = mesh->poly->faceStart[p->face]; i < mesh->poly->faceStart[p->face + 1]; i++)
        warp += magnitude(cross(triangleOf(mesh, p->face, i, corners), unit(p->area)));
    return warp > 1e-6 * magnitude(p->area);
}

// A warped face has three points, with the areas S/3 + r t and the t a third of a turn apart. Every
// triangle's area is a mix of those, so for a linear law they give the force on all the triangles.
void addPolynomialPoints(Variant *v, const Polynomials *fits, int point, Form stabiliser)
{
    const Discretisation *d = v->d;
    const FluxPoint *p = &d->flux[point];
    const int count =
        point < d->firstSurface && d->mesh->space.nDimensions == 3 && isWarped(d->mesh, p) ? 3 : 1;
    // Both sides of a coupled face must find the same three.
    const Vector n = unit(p->area), skew = {{0.61, 0.34, 0.716}}, first = unit(cross(n, skew)),
                 second = scale(dot(n, skew) < 0 ? -1 : 1, cross(n, first));
    const double tilt = 0.07 * dot(p->area, unit(p->delta));
    for (int i = 0; i < count; i++) {
        const Vector t = scale(
            count == 3, addScaled(scale(cos(2 * PI * i / 3), first), sin(2 * PI * i / 3), second));
        NewPoint part = likePlainPoint(v, point);
        part.flux.area = addScaled(scale(1.0 / count, p->area), tilt, t);
        part.site.position = addScaled(
            part.site.position, (dot(n, skew) < 0 ? -1e-3 : 1e-3) * sqrt(magnitude(p->area)), t);
        addFaceMean(v, fits, point, addScaled(scale(1 / magnitude(p->area), n), 2 / (3 * tilt), t));
        addForm(&v->form, 1.0 / count, stabiliser);
        addPoint(v, part);
    }
}
