// A matrix as the sum of small dense ones, each over a few nodes.
// Condensation makes one, and a factorisation solves it; or multigrid, if it is symmetric.
#pragma once

#include "linearAlgebra/dense.h"
#include "mesh/mesh.h"

typedef struct {
    const int *nodes; // local, and each only once
    int count;
    Dense values; // with the unknowns of a node together
} Element;

typedef struct {
    const Halo *halo;
    int size; // the unknowns of a node
    Element *elements;
    int nElements;
} ElementMatrix;

// Over the local nodes.
double *newElementVector(const ElementMatrix *matrix);
// The elements at each local node.
Lists listElementsOfNodes(const ElementMatrix *matrix);
// Copy between a vector over the nodes and one over an element's.
void gatherElement(const Element *element, int size, const double *all, double *own);
void scatterElement(const Element *element, int size, double factor, const double *own,
                    double *all);
// Collective. Adds factor A x to the owned part of `sum`. It refreshes the ghosts of both.
void addElementProducts(const ElementMatrix *matrix, double factor, double *x, double *sum);
// Collective. For each owned node, how many owned ones it is coupled to; and after all those, how
// many others. Other ranks' elements may make either too many.
int *countNeighbours(const ElementMatrix *matrix);
