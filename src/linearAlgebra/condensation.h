// Static condensation: the nodes that only one element has are solved for inside it, which leaves
// a smaller system on the nodes that elements share. With K = LLᵀ on an element's own nodes, and C
// their coupling to the shared ones, its matrix on those loses WᵀW, where W = L⁻¹C.
#pragma once

#include "linearAlgebra/elementMatrix.h"

typedef struct {
    int count;
    const void *context;
    // A node may come more than once.
    int (*listNodes)(const void *context, int element, const int **nodes);
    // It need only last until the next.
    Dense (*findMatrix)(const void *context, int element);
} ElementSource;

typedef struct {
    ElementMatrix shared;
    double *sharedValues; // of all its elements; they may be released once they are assembled
    int *origin;          // of each of its local nodes, in `halo`
    const Halo *halo;
    struct Interior *interiors;
    bool isSingular; // on any rank
} Condensation;

// All are collective. The vectors are over owned nodes, but `reduced` has room for its ghosts.
Condensation condense(const Halo *halo, int size, ElementSource source);
// Gives the shared system its right-hand side, and leaves in `solution` what the next needs.
void reduceRight(const Condensation *c, const double *right, double *reduced, double *solution);
// From the shared system's solution.
void recoverSolution(const Condensation *c, double *reduced, double *solution);
