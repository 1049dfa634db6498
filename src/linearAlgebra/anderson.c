#include "linearAlgebra/anderson.h"

#include <string.h>

#include "core/memory.h"

// A compact body needs a short history, and a slender one a far longer one. So it starts short, and
// grows when it is full and has gained too little.
enum { FIRST_DEPTH = 10, LARGEST_DEPTH = 2560, MOST_ITERATIONS = 20000, MOST_STALLS = 2 };

// Bytes that one rank may spend on its history.
static const double historyBudget = 2e9;

// Earlier steps, combined so that the changes which they made to the residual are orthonormal.
// The best mix of them is then found by projection.
typedef struct {
    double *pairs[LARGEST_DEPTH]; // each a change, then its step
    int count, depth, depthLimit;
    double overlaps[LARGEST_DEPTH];
} History;

static double localDot(const double *a, const double *b, int size)
{
    double sums[4] = {0};
    int i = 0;
    for (; i + 4 <= size; i += 4)
        for (int k = 0; k < 4; k++)
            sums[k] += a[i + k] * b[i + k];
    for (; i < size; i++)
        sums[0] += a[i] * b[i];
    return sums[0] + sums[1] + sums[2] + sums[3];
}

static void addMultiple(double *restrict to, double factor, const double *restrict from,
                        size_t size)
{
    for (size_t i = 0; i < size; i++)
        to[i] += factor * from[i];
}

// Gram-Schmidt, repeated if it cancels most of the change. Returns the norm of what is left.
static double orthogonalise(History *history, double *pair, int size)
{
    double before = sqrt(globalSum(localDot(pair, pair, size))), after = before;
    for (int pass = 0; pass < 2 && history->count > 0 && (pass == 0 || after < 0.01 * before);
         pass++) {
        for (int k = 0; k < history->count; k++)
            history->overlaps[k] = localDot(history->pairs[k], pair, size);
        sumOverRanks(history->overlaps, history->count);
        for (int k = 0; k < history->count; k++)
            addMultiple(pair, -history->overlaps[k], history->pairs[k], 2 * (size_t)size);
        after = sqrt(globalSum(localDot(pair, pair, size)));
    }
    return after;
}

// A full history is forgotten if it has served well; if not it grows, as slender bodies need.
// Returns whether it could do neither.
static bool makeRoom(History *history, double reduction)
{
    if (reduction > 0.3 && history->depth < history->depthLimit) {
        history->depth = (int)fmin(2 * history->depth, history->depthLimit);
        return false;
    }
    history->count = 0;
    return reduction > 0.9;
}

LinearResult accelerate(const Iteration *iteration, const double *right, double *solution,
                        double tolerance)
{
    const int size = iteration->size;
    History *history = NEW(History, 1);
    history->depth = FIRST_DEPTH;
    history->depthLimit = (int)fmax(
        fmin(fmin(historyBudget / (16 * globalMax(size)), globalSum(size)), LARGEST_DEPTH),
        FIRST_DEPTH);
    double *residual = duplicate(right, (size_t)size, sizeof *right);
    double norm = sqrt(globalSum(localDot(residual, residual, size))), normAtRestart = norm;
    tolerance = fmax(tolerance, 1e-11 * norm);
    memset(solution, 0, (size_t)size * sizeof *solution);
    LinearResult result = {0};
    for (int nStalls = 0;
         norm > tolerance && nStalls < MOST_STALLS && result.iterations < MOST_ITERATIONS;
         result.iterations++) {
        if (!history->pairs[history->count])
            history->pairs[history->count] = NEW(double, 2 * (size_t)size);
        double *change = history->pairs[history->count], *step = change + size;
        iteration->relax(iteration->context, residual, step);
        iteration->multiply(iteration->context, step, change);
        const double length = orthogonalise(history, change, size);
        if (!(length > 0))
            break;
        for (size_t i = 0; i < 2 * (size_t)size; i++)
            change[i] /= length;
        const double amount = globalSum(localDot(change, residual, size));
        addMultiple(solution, amount, step, (size_t)size);
        addMultiple(residual, -amount, change, (size_t)size);
        norm = sqrt(globalSum(localDot(residual, residual, size)));
        if (++history->count == history->depth)
            nStalls += makeRoom(history, norm / normAtRestart);
        if (history->count == 0)
            normAtRestart = norm;
    }
    result.failed = !(norm <= tolerance);
    for (int k = 0; k < LARGEST_DEPTH; k++)
        release(history->pairs[k]);
    release(history);
    release(residual);
    return result;
}
