// One cell's part of the Jacobian, −∂residual/∂unknowns, while its terms are being added.
// Its rows and columns are those of the cell's own nodes, of any nodes that it touches through an
// interface, and then of its internal unknowns.
#pragma once

#include "solid/solid.h"

typedef struct CellMatrix {
    const Solid *solid;
    int cell;
    const int *nodes; // its own, as the solid numbers them
    int nOwn, count;  // the latter with those that it touches
    int size;         // the unknowns of a node
    Dense values;
} CellMatrix;

static inline int internalRow(const CellMatrix *m, int unknown)
{
    return m->size * m->count + unknown;
}

static inline int scalarRowOf(const CellMatrix *m, int a)
{
    return m->size * (a + 1) - 1;
}

// Between the displacements of its a-th and its b-th node.
static inline void addCellMatrixBlock(const CellMatrix *m, int a, int b, double factor,
                                      Tensor block)
{
    const int n = m->solid->mesh->space.nDimensions;
    const Tensor turned = inBasis(&m->solid->mesh->space, block);
    for (int i = 0; i < n; i++)
        for (int k = 0; k < n; k++)
            *entryOf(m->values, m->size * a + i, m->size * b + k) += factor * turned.c[i][k];
}
