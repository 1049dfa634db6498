#include "analyses/solvedLoads.h"

#include "linearAlgebra/arnoldi.h"

const double *solveAndKeep(SolvedLoads *solved, const double *load)
{
    const Solid *solid = solved->motions->solid;
    const int place = solved->count < MOST_SOLVED_LOADS ? solved->count : MOST_SOLVED_LOADS,
              size = weighedCount(solid);
    solved->count++;
    if (!solved->answers[place])
        solved->answers[place] = NEW(double, unknownCount(solid));
    solveForWeighed(solved->motions, load, solved->answers[place]);
    if (place < MOST_SOLVED_LOADS)
        solved->loads[place] = duplicate(load, (size_t)size, sizeof *load);
    for (int i = 0; place < MOST_SOLVED_LOADS && i <= place; i++)
        solved->products[i][place] = solved->products[place][i] =
            globalDot(solved->loads[i], load, size);
    return solved->answers[place];
}

// By least squares. Returns whether they give the load.
static bool findShares(const SolvedLoads *solved, const double *load, double *shares)
{
    const int count = solved->count, size = weighedCount(solved->motions->solid);
    double numbers[MOST_SOLVED_LOADS * MOST_SOLVED_LOADS] = {0}, overlaps[MOST_SOLVED_LOADS] = {0};
    const Dense gram = {numbers, count, count}, solution = {shares, count, 1};
    for (int i = 0; i < count; i++) {
        memcpy(entryOf(gram, 0, i), solved->products[i], (size_t)count * sizeof(double));
        shares[i] = overlaps[i] = globalDot(solved->loads[i], load, size);
        *entryOf(gram, i, i) *= 1 + 1e-13;
    }
    if (onAnyRank(!factorise(gram)))
        return false;
    substituteForward(gram, solution);
    substituteBackward(gram, solution);
    double explained = 0;
    for (int i = 0; i < count; i++)
        explained += shares[i] * overlaps[i];
    return !onAnyRank(!(fabs(explained / globalDot(load, load, size) - 1) < 1e-11));
}

void solveByCombining(const SolvedLoads *solved, const double *load, double *motion)
{
    double shares[MOST_SOLVED_LOADS] = {0};
    if (solved->count > MOST_SOLVED_LOADS || !findShares(solved, load, shares)) {
        solveForWeighed(solved->motions, load, motion);
        return;
    }
    const int count = unknownCount(solved->motions->solid);
    memset(motion, 0, (size_t)count * sizeof *motion);
    for (int k = 0; k < solved->count; k++)
        for (int i = 0; i < count; i++)
            motion[i] += shares[k] * solved->answers[k][i];
}
