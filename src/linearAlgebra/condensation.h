// Static condensation: the nodes that only one element has are solved for inside it, which leaves
// a smaller system on the nodes that elements share. With K on an element's own unknowns, C their
// columns of the shared ones and R the shared ones' rows of them, its matrix on those loses R K⁻¹C.
// If it is positive definite, that is WᵀW with K = LLᵀ and W = L⁻¹C.
#pragma once

#include "linearAlgebra/elementMatrix.h"

typedef struct {
    int count;
    const void *context;
    // A node may come more than once.
    int (*listNodes)(const void *context, int element, const int **nodes);
    // It need only last until the next.
    Dense (*findMatrix)(const void *context, int element);
    bool isDefinite; // and symmetric
    // Each element's unknowns that belong to no node. They come last in its matrix, and in a vector
    // they follow those of all owned nodes.
    int nInternal;
} ElementSource;

typedef struct {
    ElementMatrix shared;
    double *sharedValues; // of all its elements; they may be released once they are assembled
    int *origin;          // of each of its local nodes, in `halo`
    const Halo *halo;
    struct Interior *interiors;
    int nInternal;
    bool isSingular; // on any rank
} Condensation;

// All are collective. The vectors are over owned unknowns, but `reduced` has room for its ghosts.
Condensation condense(const Halo *halo, int size, ElementSource source);
// Gives the shared system its right-hand side, and leaves in `solution` what the next needs.
void reduceRight(const Condensation *c, const double *right, double *reduced, double *solution);
// From the shared system's solution.
void recoverSolution(const Condensation *c, double *reduced, double *solution);
