#include "linearAlgebra/multigrid.h"

#include "core/memory.h"
#include "core/quad.h"
#include "linearAlgebra/galerkin.h"
#include "linearAlgebra/relaxation.h"
#include "linearAlgebra/relaxers.h"

typedef struct {
    BlockMatrix matrix;
    double *x, *right, *residual, *sum; // the finest level has the caller's `right`, and no `sum`
    Lanes *clusters;                    // over the prolongator's halo
} Level;

struct Multigrid {
    Hierarchy hierarchy;
    Level levels[MOST_LEVELS + 1];
    int coarsest;
    LinearSolver *direct;
};

static void releaseLevel(const Level *level)
{
    releaseBlockMatrix(&level->matrix);
    void *arrays[] = {level->x, level->right, level->residual, level->sum, level->clusters};
    for (int i = 0; i < COUNT(arrays); i++)
        release(arrays[i]);
}

static void setLevel(Multigrid *m, int depth, BlockMatrix matrix)
{
    findRelaxers(&matrix, m->hierarchy.hasConstraint, depth == 0 && !m->hierarchy.hasConstraint);
    Level *level = &m->levels[depth];
    *level = (Level){matrix, newBlockVector(&matrix), depth > 0 ? newBlockVector(&matrix) : NULL,
                     newBlockVector(&matrix), .sum = depth > 0 ? newBlockVector(&matrix) : NULL};
    if (depth < m->hierarchy.count)
        level->clusters = NEW(Lanes, localCount(m->hierarchy.prolongators[depth].halo));
}

static double blockCount(const BlockMatrix *matrix)
{
    return globalSum((double)matrix->nRows + matrix->lower.count + matrix->upper.count);
}

// Beside a few sweeps of the finest level. The work of LU is the rows times their length squared.
static bool isCheapToFactorise(const BlockMatrix *matrix, const BlockMatrix *finest)
{
    const double nRows = globalSum(matrix->nRows), length = blockCount(matrix) / nRows;
    return nRows < 2000 && nRows * length * length * pow(matrix->size, 3) <
                               fmax(2 * blockCount(finest) * finest->size * finest->size, 1e6);
}

static SparseMatrix spreadOut(const BlockMatrix *m)
{
    const int size = m->size;
    SparseMatrix sparse = newSparseMatrix(m->nRows, size, m->halo, size);
    int *columns = NEW(int, localCount(m->halo));
    for (int row = 0, count = 0; row < m->nRows; row++, count = 0) {
        columns[count++] = row;
        for (const BlockRows *rows = &m->lower; rows; rows = rows == &m->lower ? &m->upper : NULL)
            for (int i = rows->start[row]; i < rows->start[row + 1]; i++)
                columns[count++] = rows->column[i];
        sortNodes(columns, count);
        for (int i = 0; i < size; i++) {
            for (const int *column = columns; column < columns + count; column++) {
                const float *block = findBlock(m, row, *column);
                for (int k = 0; k < size; k++)
                    addMatrixEntry(&sparse, m->halo, *column, k,
                                   block ? (double)block[k * size + i]
                                         : m->diagonal[(row * size + k) * size + i]);
            }
            endMatrixRow(&sparse, row * size + i);
        }
    }
    release(columns);
    return sparse;
}

Multigrid *newMultigrid(BlockMatrix matrix, Hierarchy hierarchy)
{
    Multigrid *m = NEW(Multigrid, 1);
    m->hierarchy = hierarchy;
    setLevel(m, 0, matrix);
    do {
        const int depth = m->coarsest++;
        setLevel(m, depth + 1,
                 galerkinProduct(&m->levels[depth].matrix, &hierarchy.prolongators[depth]));
    } while (m->coarsest < hierarchy.count &&
             !isCheapToFactorise(&m->levels[m->coarsest].matrix, &matrix));
    m->direct = newLinearSolver(spreadOut(&m->levels[m->coarsest].matrix),
                                (LinearSetup){.method = SOLVE_COARSEST});
    return m;
}

void renewFinestLevel(Multigrid *m, BlockMatrix matrix)
{
    releaseLevel(&m->levels[0]);
    setLevel(m, 0, matrix);
}

void releaseMultigrid(Multigrid *m)
{
    if (!m)
        return;
    releaseLinearSolver(m->direct);
    for (int i = 0; i <= m->coarsest; i++)
        releaseLevel(&m->levels[i]);
    for (const Prolongator *p = m->hierarchy.prolongators;
         p < m->hierarchy.prolongators + m->hierarchy.count; p++) {
        releaseHalo(p->halo);
        release(p->start);
        release(p->cluster);
        release(p->weights);
    }
    release(m);
}

KERNEL static void restrictResidual(const Prolongator *p, const Level *fine, double *coarse)
{
    Lanes *sums = memset(fine->clusters, 0, (size_t)localCount(p->halo) * sizeof(Lanes));
    const Weights *w = p->weights;
    for (int node = 0, size = p->size; node < fine->matrix.nRows; node++)
        for (int i = p->start[node]; i < p->start[node + 1]; i++) {
            Lanes sum = sums[p->cluster[i]];
            for (int k = 0; k < size; k++)
                sum += fine->residual[(size_t)node * (size_t)size + (size_t)k] * lanesOf(w++);
            sums[p->cluster[i]] = sum;
        }
    sumGhosts(p->halo, (double *)sums, LANES);
    for (int c = 0; c < p->halo->nOwned; c++)
        memcpy(coarse + c * p->width, &sums[c], (size_t)p->width * sizeof *coarse);
}

KERNEL static void addCorrection(const Prolongator *p, const Level *fine, const double *coarse)
{
    Lanes *values = fine->clusters;
    for (int c = 0; c < p->halo->nOwned; c++)
        memcpy(&values[c], coarse + c * p->width, (size_t)p->width * sizeof *coarse);
    updateGhosts(p->halo, values, sizeof *values);
    for (int node = 0, size = p->size; node < fine->matrix.nRows; node++)
        for (int k = 0; k < size; k++) {
            Lanes sum = {0};
            for (int i = p->start[node]; i < p->start[node + 1]; i++)
                sum += values[p->cluster[i]] *
                       lanesOf(&p->weights[(size_t)i * (size_t)size + (size_t)k]);
            const Quad half = __builtin_shufflevector(sum, sum, 0, 1, 2, 3) +
                              __builtin_shufflevector(sum, sum, 4, 5, 6, 7);
            fine->x[(size_t)node * (size_t)size + (size_t)k] +=
                (half[0] + half[2]) + (half[1] + half[3]);
        }
}

static void solveLevel(const Multigrid *m, int depth);

// Into the level's `x`. Unless `product` is NULL, that gets A x.
static void cycle(const Multigrid *m, int depth, const double *right, double *product)
{
    const Level *level = &m->levels[depth], *coarse = level + 1;
    const Prolongator *p = &m->hierarchy.prolongators[depth];
    relaxFromZero(&level->matrix, right, level->x, level->residual);
    restrictResidual(p, level, coarse->right);
    solveLevel(m, depth + 1);
    addCorrection(p, level, coarse->sum);
    relaxAgain(&level->matrix, right, level->x, level->residual, product);
}

// From `right`, which is used up, into `sum`. Coarse levels are cheap, and get two cycles.
static void solveLevel(const Multigrid *m, int depth)
{
    const Level *level = &m->levels[depth];
    const int count = level->matrix.nRows * level->matrix.size;
    if (depth == m->coarsest) {
        solveLinear(m->direct, level->right, level->sum, 0);
        return;
    }
    cycle(m, depth, level->right, level->sum);
    for (int i = 0; i < count; i++) {
        level->right[i] -= level->sum[i];
        level->sum[i] = level->x[i];
    }
    cycle(m, depth, level->right, NULL);
    for (int i = 0; i < count; i++)
        level->sum[i] += level->x[i];
}

static size_t ownedBytes(const Level *level)
{
    return (size_t)level->matrix.nRows * (size_t)level->matrix.size * sizeof(double);
}

void applyMultigrid(void *multigrid, const double *right, double *solution)
{
    const Multigrid *m = multigrid;
    cycle(m, 0, right, NULL);
    memcpy(solution, m->levels->x, ownedBytes(m->levels));
}

static void multiply(void *multigrid, const double *vector, double *result)
{
    const Level *finest = ((const Multigrid *)multigrid)->levels;
    multiplyBlocks(&finest->matrix, memcpy(finest->x, vector, ownedBytes(finest)), result);
}

static void cycleAndMultiply(void *multigrid, const double *right, double *result)
{
    cycle(multigrid, 0, right, result);
}

LinearOperator operatorOf(Multigrid *m)
{
    return (LinearOperator){m->levels->matrix.nRows * m->levels->matrix.size, m, multiply,
                            applyMultigrid, cycleAndMultiply};
}
