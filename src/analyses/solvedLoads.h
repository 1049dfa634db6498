// The weighed loads that an eigenvalue solver has tried, and their motions. An eigenvector is a sum
// of those loads, so its motion needs no further solution. Both are collective.
#pragma once

#include "analyses/smallMotions.h"

// More would take as much memory as the factors.
enum { MOST_SOLVED_LOADS = 32 };

typedef struct {
    const SmallMotions *motions;
    int count; // that have been solved, whether or not they were kept
    double *loads[MOST_SOLVED_LOADS], *answers[MOST_SOLVED_LOADS + 1];
    double products[MOST_SOLVED_LOADS][MOST_SOLVED_LOADS]; // of the loads
} SolvedLoads;

// The motion lasts at least until the next.
const double *solveAndKeep(SolvedLoads *solved, const double *load);
// It solves anew for a load that is no sum of those kept.
void solveByCombining(const SolvedLoads *solved, const double *load, double *motion);
