#include "linearAlgebra/galerkin.h"

#include "core/memory.h"
#include "core/quad.h"
#include "linearAlgebra/multigrid.h"

// Blocks of a cluster's rows under summation, found by their column. Each has `width` Lanes.
typedef struct {
    int *slot; // place among `columns`, plus one; or 0
    int *columns;
    Lanes *values;
    int count, room, width;
} Sums;

// One of those, for another rank.
typedef struct {
    GlobalId column;
    Lanes values[LARGEST_BLOCK];
} SentBlock;

typedef struct {
    int node, entry; // the latter of P
} Member;

typedef struct {
    const BlockMatrix *matrix;
    int width;
    int *start, *cluster; // P, with the rows of the matrix's ghosts
    GlobalId *clusterIds;
    Weights *weights;
    int *memberStart; // Pᵀ, for the prolongator's local clusters
    Member *members;
    Sums left, whole;
} Product;

static void makeRoom(Sums *sums)
{
    sums->room = 2 * sums->room + 64;
    sums->columns = reserve(sums->columns, (size_t)sums->room, sizeof(int));
    sums->values = reserve(sums->values, (size_t)sums->room * (size_t)sums->width, sizeof(Lanes));
}

static inline Lanes *sumAt(Sums *sums, int width, int column)
{
    if (sums->slot[column] == 0) {
        if (sums->count == sums->room)
            makeRoom(sums);
        for (int k = 0; k < width; k++)
            sums->values[sums->count * width + k] = (Lanes){0};
        sums->columns[sums->count++] = column;
        sums->slot[column] = sums->count;
    }
    return sums->values + (sums->slot[column] - 1) * width;
}

static void clearSums(Sums *sums)
{
    for (int i = 0; i < sums->count; i++)
        sums->slot[sums->columns[i]] = 0;
    sums->count = 0;
}

static void gatherProlongator(Product *p, const Prolongator *prolongator)
{
    const Halo *fine = p->matrix->halo;
    const size_t count = (size_t)prolongator->start[fine->nOwned],
                 bytes = (size_t)prolongator->size * sizeof(Weights);
    int *start = duplicate(prolongator->start, (size_t)fine->nOwned + 1, sizeof *start);
    p->start = duplicate(start, (size_t)fine->nOwned + 1, sizeof *start);
    p->clusterIds = NEW(GlobalId, count);
    for (size_t i = 0; i < count; i++)
        p->clusterIds[i] = globalId(prolongator->halo, prolongator->cluster[i]);
    fetchGhostRows(fine, &p->start, (void **)&p->clusterIds, sizeof(GlobalId));
    p->weights = prolongator->weights;
    if (rankCount() == 1)
        return;
    p->weights = duplicate(p->weights, count, bytes);
    fetchGhostRows(fine, &start, (void **)&p->weights, bytes);
}

// Numbers the clusters that P and the `received` blocks name.
static const Halo *numberClusters(Product *p, int nOwned, const SentBlock *received, int nReceived)
{
    const int count = p->start[localCount(p->matrix->halo)];
    p->clusterIds = reserve(p->clusterIds, (size_t)count + (size_t)nReceived, sizeof(GlobalId));
    for (int i = 0; i < nReceived; i++)
        p->clusterIds[count + i] = received[i].column;
    const Halo *clusters = newHalo(rankOffsets(nOwned), p->clusterIds, count + nReceived);
    p->cluster = NEW(int, count);
    for (int i = 0; i < count; i++)
        p->cluster[i] = localIndex(clusters, p->clusterIds[i]);
    p->whole = (Sums){NEW(int, localCount(clusters)), .width = p->width};
    return clusters;
}

static void listMembers(Product *p, const Prolongator *prolongator)
{
    const int nNodes = p->matrix->nRows, nClusters = localCount(prolongator->halo);
    p->memberStart = NEW(int, nClusters + 2);
    p->members = NEW(Member, p->start[nNodes]);
    for (int i = 0; i < p->start[nNodes]; i++)
        p->memberStart[prolongator->cluster[i] + 2]++;
    for (int c = 0; c < nClusters; c++)
        p->memberStart[c + 2] += p->memberStart[c + 1];
    for (int node = 0; node < nNodes; node++)
        for (int i = p->start[node]; i < p->start[node + 1]; i++)
            p->members[p->memberStart[prolongator->cluster[i] + 1]++] = (Member){node, i};
}

static inline void addBlocks(int size, Sums *left, const BlockRows *rows, int node,
                             const Lanes *weights)
{
    for (int i = rows->start[node]; i < rows->start[node + 1]; i++) {
        const float *a = rows->values + (size_t)i * (size_t)(size * size);
        Lanes *sum = sumAt(left, size, rows->column[i]);
        for (int k = 0; k < size; k++) {
            Lanes column = sum[k];
            for (int r = 0; r < size; r++)
                column += (double)a[k * size + r] * weights[r];
            sum[k] = column;
        }
    }
}

static inline void addMember(int size, Product *p, Member member)
{
    const double *diagonal = p->matrix->diagonal + (size_t)member.node * (size_t)(size * size);
    Lanes weights[LARGEST_BLOCK], *own = sumAt(&p->left, size, member.node);
    for (int r = 0; r < size; r++) {
        weights[r] = lanesOf(&p->weights[(size_t)member.entry * (size_t)size + (size_t)r]);
        for (int k = 0; k < size; k++)
            own[k] += diagonal[k * size + r] * weights[r];
    }
    addBlocks(size, &p->left, &p->matrix->lower, member.node, weights);
    addBlocks(size, &p->left, &p->matrix->upper, member.node, weights);
}

static inline void multiplyBySize(int size, Product *p, int cluster)
{
    for (int i = p->memberStart[cluster]; i < p->memberStart[cluster + 1]; i++)
        addMember(size, p, p->members[i]);
    for (int s = 0; s < p->left.count; s++)
        for (int i = p->start[p->left.columns[s]]; i < p->start[p->left.columns[s] + 1]; i++) {
            const Weights *weights = p->weights + (size_t)i * (size_t)size;
            const Lanes *left = p->left.values + s * size;
            Lanes *sum = sumAt(&p->whole, p->width, p->cluster[i]);
            for (int m = 0; m < p->width; m++) {
                Lanes column = sum[m];
                for (int k = 0; k < size; k++)
                    column += (double)weights[k].c[m] * left[k];
                sum[m] = column;
            }
        }
    clearSums(&p->left);
}

// Adds this rank's part of a cluster's rows to `whole`.
KERNEL static void multiplyCluster(Product *p, int cluster)
{
    WITH_BLOCK_SIZE(p->matrix->size, multiplyBySize, p, cluster);
}

// Returns what other ranks add to each owned cluster's rows.
static const SentBlock *tradeForeignRows(Product *p, const Halo *rows, int **start)
{
    const Halo *columns = numberClusters(p, rows->nOwned, NULL, 0);
    SentBlock *blocks = NEW(SentBlock, 0);
    *start = NEW(int, localCount(rows) + 1);
    for (int c = rows->nOwned, count = 0; c < localCount(rows); (*start)[++c] = count) {
        multiplyCluster(p, c);
        for (int i = 0; i < p->whole.count; i++) {
            APPEND(blocks, count, (SentBlock){.column = globalId(columns, p->whole.columns[i])});
            memcpy(blocks[count - 1].values, p->whole.values + i * p->width,
                   (size_t)p->width * sizeof(Lanes));
        }
        clearSums(&p->whole);
    }
    returnGhostRows(rows, start, (void **)&blocks, sizeof *blocks);
    return blocks;
}

// A cluster on a line has no rotation about it, so the diagonal is kept off zero.
static void emitCluster(Product *p, int cluster, BlockMatrix *coarse)
{
    Lanes *own = sumAt(&p->whole, p->width, cluster);
    double largest = 0;
    for (int k = 0; k < p->width; k++)
        largest = fmax(largest, fabs(own[k][k]));
    for (int k = 0; k < p->width; k++)
        own[k][k] = own[k][k] == 0 ? (largest > 0 ? largest : 1) : own[k][k] * (1 + 1e-13);
    for (int i = 0; i < p->whole.count; i++)
        addMatrixBlock(coarse, cluster, p->whole.columns[i],
                       (const double *)(p->whole.values + i * p->width), LANES);
    endBlockRow(coarse, cluster);
    clearSums(&p->whole);
}

BlockMatrix galerkinProduct(const BlockMatrix *matrix, const Prolongator *prolongator)
{
    const MemoryMark mark = memoryMark();
    const int nOwned = prolongator->halo->nOwned;
    Product p = {matrix, prolongator->width,
                 .left = {NEW(int, localCount(matrix->halo)), .width = matrix->size}};
    gatherProlongator(&p, prolongator);
    listMembers(&p, prolongator);
    int *start = NULL;
    const SentBlock *received = tradeForeignRows(&p, prolongator->halo, &start);
    const Halo *clusters = numberClusters(&p, nOwned, received, start[nOwned]);
    BlockMatrix coarse = newBlockMatrix(clusters, p.width);
    coarse.rotations = prolongator->rotations;
    for (int c = 0; c < nOwned; c++) {
        multiplyCluster(&p, c);
        for (const SentBlock *block = received + start[c]; block < received + start[c + 1];
             block++) {
            Lanes *sum = sumAt(&p.whole, p.width, localIndex(clusters, block->column));
            for (int k = 0; k < p.width; k++)
                sum[k] += block->values[k];
        }
        emitCluster(&p, c, &coarse);
    }
    releaseSince(mark);
    return coarse;
}
