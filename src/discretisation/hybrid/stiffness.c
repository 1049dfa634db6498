#include "discretisation/hybrid/stiffness.h"

#include "core/memory.h"
#include "discretisation/hybrid/hybrid.h"
#include "discretisation/hybrid/stabiliser.h"

enum { N_STRAINS = 9 * MOST_MODES };

// The modes of the gradient, for a unit of each of the cell's unknowns.
static void findGradientMatrix(const Space *space, HybridCell cell, Dense B)
{
    const int n = space->nDimensions;
    for (int column = 0; column < B.nColumns; column++)
        for (int m = 0; m < MOST_MODES; m++) {
            const NodeShape *shape = &cell.shapes[column / n];
            Tensor G = outer(space->basis[column % n], shape->gradient[m]);
            if (space->axisymmetric && column % n == 0 && m < 3)
                G = addOuter(G, scale(shape->hoop[m], space->basis[2]), space->basis[2]);
            memcpy(entryOf(B, 9 * m, column), &G, sizeof G);
        }
}

// ∫ ψ_m ψ_k C dV, transposed.
KERNEL static void integrateTangents(const Discretisation *d, int index, const double *tangents,
                                     Dense sums)
{
    double blocks[MOST_MODES][MOST_MODES][81] = {0};
    for (int p = d->pointStart[index]; p < d->pointStart[index + 1]; p++, tangents += 81) {
        const Vector xi = principalCoordinates(hybridCell(d, index).frame, d->sites[p].position);
        const double psi[] = {1, xi.c[0], xi.c[1], xi.c[2]};
        for (int m = 0; m < MOST_MODES; m++)
            for (int k = 0; k <= m; k++)
                for (int i = 0; i < 81; i++)
                    blocks[m][k][i] += d->sites[p].volume * psi[m] * psi[k] * tangents[i];
    }
    for (int row = 0; row < N_STRAINS; row++)
        for (int m = row / 9, k = 0; k < MOST_MODES; k++)
            memcpy(entryOf(sums, 9 * k, row), (m > k ? blocks[m][k] : blocks[k][m]) + 9 * (row % 9),
                   9 * sizeof(double));
}

// BᵀCB
static void addMaterialPart(const Discretisation *d, int index, const double *tangents,
                            double *room, Dense stiffness)
{
    const Dense B = takeDense(&room, N_STRAINS, stiffness.nColumns),
                CB = takeDense(&room, N_STRAINS, stiffness.nColumns),
                transposed = takeDense(&room, N_STRAINS, N_STRAINS);
    findGradientMatrix(&d->mesh->space, hybridCell(d, index), B);
    integrateTangents(d, index, tangents, transposed);
    addTransposedProduct(CB, 1, transposed, B);
    addTransposedProduct(stiffness, 1, B, CB);
}

Dense findHybridStiffness(const Discretisation *d, int cell, const Vector *u,
                          const double *tangents, const Stabiliser *stabiliser)
{
    Hybrid *h = d->data;
    const size_t count = (size_t)hybridCell(d, cell).count,
                 size = (size_t)d->mesh->space.nDimensions * count;
    double *room = h->room =
        reserve(h->room, size * size + N_STRAINS * (2 * size + N_STRAINS) + stabiliserRoom(count),
                sizeof *room);
    const Dense stiffness = takeDense(&room, (int)size, (int)size);
    addMaterialPart(d, cell, tangents, room, stiffness);
    addStabiliserStiffness(d, cell, u, stabiliser, room, stiffness);
    return stiffness;
}

void addHybridLaplacian(const Discretisation *d, int index, Dense matrix)
{
    Hybrid *h = d->data;
    const HybridCell cell = hybridCell(d, index);
    double *room = h->room = reserve(h->room, stabiliserRoom((size_t)cell.count), sizeof *room);
    const Dense gradients = takeDense(&room, 3, cell.count);
    for (int p = d->pointStart[index]; p < d->pointStart[index + 1]; p++) {
        const Vector xi = principalCoordinates(cell.frame, d->sites[p].position);
        for (int a = 0; a < cell.count; a++) {
            Vector gradient = cell.shapes[a].gradient[0];
            FOR_EACH_AXIS (m)
                gradient = addScaled(gradient, xi.c[m], cell.shapes[a].gradient[m + 1]);
            memcpy(entryOf(gradients, 0, a), &gradient, sizeof gradient);
        }
        addTransposedProduct(matrix, d->sites[p].volume, gradients, gradients);
    }
    addScalarStabiliser(d, index, h->room, matrix);
}
