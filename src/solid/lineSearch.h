// One solve by Newton's method, as a physics sees it when it takes an iteration over. The functions
// are the solver's, and all are collective.
#pragma once

#include "solid/residual.h"
#include "solid/unknowns.h"

typedef struct LineSearch {
    Balance balance; // of the last residual
    int nIterations;
    // Iterations still to take with a safer Jacobian than the exact one, and how many the last such
    // run had. The solver allows for them.
    int nCautious, cautiousRun;

    // Solves the linearised balance for a direction.
    void (*findDirection)(struct LineSearch *search);
    // Moves by a share of it from `start`, and finds the residual there.
    void (*tryShare)(struct LineSearch *search, const Unknowns *start, double share);
    // Halves the share until the residual is low enough. False if none will do.
    // Of the residual along the direction. It is minus the slope of the energy, where there is one.
    double (*findWork)(const struct LineSearch *search);
    bool (*backtrack)(struct LineSearch *search);
} LineSearch;
