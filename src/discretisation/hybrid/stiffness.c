#include "discretisation/hybrid/stiffness.h"

#include "core/memory.h"
#include "discretisation/hybrid/hybrid.h"

// The gradient at a point, for a unit of one component of one node.
static Tensor unitGradient(const Space *space, const NodeShape *shape, Vector xi, int component)
{
    Vector slope = shape->gradient[0];
    FOR_EACH_AXIS (m)
        slope = addScaled(slope, xi.c[m], shape->gradient[m + 1]);
    const Tensor gradient = outer(space->basis[component], slope);
    if (!space->axisymmetric || component > 0)
        return gradient;
    const double hoop = shape->hoop[0] + shape->hoop[1] * xi.c[0] + shape->hoop[2] * xi.c[1];
    return addOuter(gradient, scale(hoop, space->basis[2]), space->basis[2]);
}

// Σ w BᵀCB, with the rows of all points in one matrix.
KERNEL static void addElasticPart(const Discretisation *d, int index, const double *tangents,
                                  double *room, Dense stiffness)
{
    const Space *space = &d->mesh->space;
    const HybridCell cell = hybridCell(d, index);
    const int n = space->nDimensions, nPoints = d->pointStart[index + 1] - d->pointStart[index];
    const Dense B = takeDense(&room, 9 * nPoints, stiffness.nColumns),
                CB = takeDense(&room, 9 * nPoints, stiffness.nColumns);
    for (int p = 0; p < nPoints; p++) {
        const Site *site = &d->sites[d->pointStart[index] + p];
        const Vector xi = principalCoordinates(cell.frame, site->position);
        double weighted[9][9];
        for (int i = 0; i < 81; i++)
            weighted[i % 9][i / 9] = site->volume * tangents[81 * p + i];
        for (int column = 0; column < B.nColumns; column++) {
            const Tensor G = unitGradient(space, &cell.shapes[column / n], xi, column % n);
            double stress[9] = {0};
            for (int k = 0; k < 9; k++)
                for (int i = 0; i < 9; i++)
                    stress[i] += weighted[k][i] * G.c[k / 3][k % 3];
            memcpy(entryOf(B, 9 * p, column), &G, sizeof G);
            memcpy(entryOf(CB, 9 * p, column), stress, sizeof stress);
        }
    }
    addTransposedProduct(stiffness, 1, B, CB);
}

// Each node's jump, as a row over the nodes.
KERNEL static Dense findJumps(HybridCell cell, double **room)
{
    const Dense jumps = takeDense(room, cell.count, cell.count);
    for (int b = 0; b < cell.count; b++)
        for (int a = 0; a < cell.count; a++) {
            double value = (a == b) - (b == cell.count - 1) * cell.shapes[a].mean;
            for (int k = 0; k < MOST_MONOMIALS; k++)
                value -= cell.shapes[a].trace[k] * cell.shapes[b].coefficient[k];
            *entryOf(jumps, a, b) = value;
        }
    return jumps;
}

static void addStabilisation(const Space *space, HybridCell cell, double modulus, double *room,
                             Dense stiffness)
{
    const int count = cell.count, n = space->nDimensions;
    const Dense jumps = findJumps(cell, &room), gradients = takeDense(&room, 3 * MOST_MODES, count),
                curls = takeDense(&room, 3 * MOST_MODES, count),
                weighted = takeDense(&room, count, count), ofJumps = takeDense(&room, count, count),
                ofCurls = takeDense(&room, count, count);
    for (int a = 0; a < count; a++) {
        memcpy(entryOf(gradients, 0, a), cell.shapes[a].gradient, sizeof cell.shapes->gradient);
        for (int b = 0; b < count; b++)
            *entryOf(weighted, b, a) = cell.shapes[b].area * *entryOf(jumps, b, a);
    }
    addProduct(curls, 1, gradients, jumps);
    addTransposedProduct(ofCurls, modulus * CURL_FACTOR * cell.frame->volume, curls, curls);
    addTransposedProduct(ofJumps, modulus * JUMP_FACTOR, jumps, weighted);
    for (int i = 0; i < n; i++)
        for (int k = 0; k < n; k++) {
            const double weight =
                dot(space->basis[i], apply(cell.frame->jumpWeight, space->basis[k]));
            for (int b = 0; b < count; b++)
                for (int a = 0; a < count; a++)
                    *entryOf(stiffness, n * a + i, n * b + k) +=
                        weight * *entryOf(ofJumps, a, b) + (i == k) * *entryOf(ofCurls, a, b);
        }
}

Dense findHybridStiffness(const Discretisation *d, int cell, const double *tangents, double modulus)
{
    Hybrid *h = d->data;
    const HybridCell own = hybridCell(d, cell);
    const size_t count = (size_t)own.count, size = (size_t)d->mesh->space.nDimensions * count,
                 nPoints = (size_t)(d->pointStart[cell + 1] - d->pointStart[cell]);
    double *room = h->room = reserve(
        h->room, size * size + 2 * 9 * nPoints * size + 4 * count * count + 6 * MOST_MODES * count,
        sizeof *room);
    const Dense stiffness = takeDense(&room, (int)size, (int)size);
    addElasticPart(d, cell, tangents, room, stiffness);
    addStabilisation(&d->mesh->space, own, modulus, room, stiffness);
    return stiffness;
}
