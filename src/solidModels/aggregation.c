#include "solidModels/aggregation.h"

#include "solid/unknowns.h"

// Each pairing doubles the size of the clusters.
enum { COARSEST_NODES = 30, COARSER_PAIRINGS = 3 };

// Ties weaker than this share of a node's strongest are not coarsened across, nor smoothed.
static const double weakTie = 0.2;

typedef struct {
    int node;
    double strength;
} Tie;

// Ties of the owned nodes, which may lead to ghosts.
typedef struct {
    int nNodes, *start;
    Tie *ties;
} Graph;

typedef struct {
    Graph graph;
    const Halo *halo;
    Vector *position; // of owned nodes
    double *volume;
} Level;

static void addTie(Graph *graph, int row, int node, double strength)
{
    for (int i = graph->start[row]; i < graph->start[row + 1]; i++)
        if (graph->ties[i].node == node) {
            graph->ties[i].strength += strength;
            return;
        }
    APPEND(graph->ties, graph->start[row + 1], (Tie){node, strength});
}

static Graph newGraph(int nNodes)
{
    return (Graph){nNodes, NEW(int, nNodes + 1), NEW(Tie, 0)};
}

// Cells only. Cyclic ties are left out, since a rotation does not carry across them.
static Level finestLevel(const Solid *solid)
{
    const Discretisation *d = solid->d->plain;
    const Incidence incidence = findIncidence(d);
    Level level = {newGraph(d->nCells), d->halo, NEW(Vector, localCount(d->halo)), d->mesh->volume};
    for (int node = 0; node < d->nNodes; node++)
        level.position[node] = addScaled(inSpace(&d->mesh->space, nodePosition(d, node)),
                                         isFiniteStrain(solid), solid->u[node]);
    updateGhosts(d->halo, level.position, sizeof(Vector));
    for (int c = 0; c < d->nCells; c++) {
        level.graph.start[c + 1] = level.graph.start[c];
        for (int i = incidence.start[c]; i < incidence.start[c + 1]; i++) {
            const int point = incidence.points[i] < 0 ? ~incidence.points[i] : incidence.points[i];
            const FluxPoint *p = &d->flux[point];
            if (point >= d->firstSurface)
                continue;
            const Vector apart =
                addScaled(subtract(level.position[p->right], level.position[p->left]),
                          -isFiniteStrain(solid), subtract(solid->u[p->right], solid->u[p->left]));
            if (dot(apart, p->delta) > 0)
                addTie(&level.graph, c, p->left == c ? p->right : p->left, conductance(p));
        }
    }
    release(incidence.start);
    release(incidence.points);
    return level;
}

static double strongestTie(const Graph *graph, int node)
{
    double strongest = 0;
    for (int i = graph->start[node]; i < graph->start[node + 1]; i++)
        strongest = fmax(strongest, graph->ties[i].strength);
    return strongest;
}

// The node itself if it has no tie above `least`. Of nearly equal ties the first wins, which keeps
// the clusters of a regular mesh regular.
static int strongestNeighbour(const Graph *graph, int node, double least, const int *taken)
{
    Tie best = {node, least};
    for (const Tie *tie = graph->ties + graph->start[node];
         tie < graph->ties + graph->start[node + 1]; tie++)
        if (tie->node < graph->nNodes && (!taken || taken[tie->node] < 0) &&
            tie->strength > 1.01 * best.strength)
            best = *tie;
    return best.node;
}

// Pairs each node with its strongest free neighbour. One that has none joins a pair.
static int pairNodes(const Graph *graph, int *pair)
{
    int count = 0;
    memset(pair, 0xff, (size_t)graph->nNodes * sizeof *pair);
    for (int node = 0; node < graph->nNodes; node++) {
        const int partner =
            pair[node] < 0
                ? strongestNeighbour(graph, node, weakTie * strongestTie(graph, node), pair)
                : node;
        if (partner != node)
            pair[node] = pair[partner] = count++;
    }
    for (int node = 0; node < graph->nNodes; node++) {
        const int host = pair[node] < 0 ? strongestNeighbour(graph, node, 0, NULL) : node;
        if (pair[host] < 0)
            pair[host] = count++;
        pair[node] = pair[host];
    }
    return count;
}

// The ties between clusters. Ties to nodes from `nKnown` on are dropped.
static Graph mergeGraph(const Graph *graph, const int *cluster, int nKnown, int nClusters)
{
    Graph merged = newGraph(nClusters);
    int *first = NEW(int, nClusters), *next = NEW(int, graph->nNodes); // each plus one
    for (int node = graph->nNodes; node-- > 0;) {
        next[node] = first[cluster[node]];
        first[cluster[node]] = node + 1;
    }
    for (int c = 0; c < nClusters; c++) {
        merged.start[c + 1] = merged.start[c];
        for (int member = first[c]; member > 0; member = next[member - 1])
            for (const Tie *tie = graph->ties + graph->start[member - 1];
                 tie < graph->ties + graph->start[member]; tie++)
                if (tie->node < nKnown && cluster[tie->node] != c)
                    addTie(&merged, c, cluster[tie->node], tie->strength);
    }
    release(first);
    release(next);
    return merged;
}

static int clusterNodes(Graph graph, int nPairings, int *cluster)
{
    const int nNodes = graph.nNodes;
    const MemoryMark mark = memoryMark();
    int *pair = NEW(int, nNodes);
    for (int node = 0; node < nNodes; node++)
        cluster[node] = node;
    for (int pass = 0; pass < nPairings; pass++) {
        const int nPairs = pairNodes(&graph, pair);
        for (int node = 0; node < nNodes; node++)
            cluster[node] = pair[cluster[node]];
        graph = mergeGraph(&graph, pair, graph.nNodes, nPairs);
    }
    releaseSince(mark);
    return graph.nNodes;
}

// Extends `cluster` to the ghosts of the fine level, as local nodes of the coarse one.
static Level coarsen(const Level *fine, int *cluster, int nClusters)
{
    const int nLocal = localCount(fine->halo), nNodes = fine->graph.nNodes;
    GlobalId *offsets = rankOffsets(nClusters), *ids = NEW(GlobalId, nLocal);
    for (int node = 0; node < fine->halo->nOwned; node++)
        ids[node] = offsets[thisRank()] + (node < nNodes ? cluster[node] : 0);
    updateGhosts(fine->halo, ids, sizeof *ids);
    const Halo *halo = newHalo(offsets, ids + fine->halo->nOwned, fine->halo->nGhosts);
    for (int node = fine->halo->nOwned; node < nLocal; node++)
        cluster[node] = localIndex(halo, ids[node]);
    Level coarse = {mergeGraph(&fine->graph, cluster, nLocal, nClusters), halo,
                    NEW(Vector, localCount(halo)), NEW(double, nClusters)};
    for (int node = 0; node < nNodes; node++) {
        coarse.volume[cluster[node]] += fine->volume[node];
        coarse.position[cluster[node]] =
            addScaled(coarse.position[cluster[node]], fine->volume[node], fine->position[node]);
    }
    for (int c = 0; c < nClusters; c++)
        coarse.position[c] = scale(1 / coarse.volume[c], coarse.position[c]);
    updateGhosts(halo, coarse.position, sizeof(Vector));
    release(ids);
    return coarse;
}

// A node's weights are the shares of its strong ties that lead into each cluster.
static Graph smoothedWeights(const Graph *graph, const int *cluster)
{
    Graph weights = newGraph(graph->nNodes);

    for (int node = 0; node < graph->nNodes; node++) {
        const Tie *first = graph->ties + graph->start[node],
                  *end = graph->ties + graph->start[node + 1];
        const double least = weakTie * strongestTie(graph, node);
        double sum = 0;
        for (const Tie *tie = first; tie < end; tie++)
            sum += tie->strength >= least ? tie->strength : 0;
        weights.start[node + 1] = weights.start[node];
        if (sum == 0)
            addTie(&weights, node, cluster[node], 1);
        for (const Tie *tie = first; tie < end; tie++)
            if (tie->strength >= least)
                addTie(&weights, node, cluster[tie->node], tie->strength / sum);
    }
    return weights;
}

static int rigidMotionCount(const Space *space)
{
    return space->nDimensions * (space->nDimensions + 1) / 2;
}

// How a node's motion in a direction answers each of the cluster's; translations come first.
static Weights followMotions(const Space *space, Vector direction, Vector arm, double share)
{
    const int n = space->nDimensions;
    const Vector turning = cross(arm, direction);
    Weights weights = {0};
    for (int k = 0; k < rigidMotionCount(space); k++)
        weights.c[k] = (float)(share * (k < n ? dot(direction, space->basis[k])
                                              : dot(turning, space->basis[2 - (k - n)])));
    return weights;
}

typedef struct {
    const Solid *solid;
    const Level *fine, *coarse;
    bool isFinest, isScalar;
    int component;
} Transfer;

static bool isHeld(const Solid *solid, int node, int component)
{
    const Vector direction = solid->mesh->space.basis[component];
    return dot(direction, keepFree(solid, node, direction)) < 0.5;
}

// On the finest level a surface face follows only in its free directions.
static void weighNode(const Transfer *t, int node, const Tie *tie, int size, Weights *weights)
{
    const Solid *solid = t->solid;
    const Space *space = &solid->mesh->space;
    const Vector arm = subtract(t->fine->position[node], t->coarse->position[tie->node]);
    const bool isBound = t->isFinest && (node >= solid->d->nCells || isTied(solid->d, node));
    for (int row = 0; row < size; row++) {
        const bool isPressure = hasScalarUnknowns(solid) && !t->isScalar && row == size - 1;
        if (isPressure)
            weights[row].c[rigidMotionCount(space)] =
                (float)tie->strength * (float)(!isBound || isFreeScalar(solid, node));
        else if (t->isScalar)
            weights[row].c[0] =
                (float)tie->strength * (float)!(isBound && isHeld(solid, node, t->component));
        else if (row >= space->nDimensions)
            weights[row].c[row] = (float)tie->strength;
        else
            weights[row] = followMotions(
                space,
                isBound ? scale(!isLed(solid->d, node), keepFree(solid, node, space->basis[row]))
                        : space->basis[row],
                arm, tie->strength);
    }
}

// On the finest level, a node that is no cell follows its cell's clusters.
static Prolongator prolongator(const Transfer *t, const Graph *weights)
{
    const Solid *solid = t->solid;
    const Space *space = &solid->mesh->space;
    const int nNodes = t->fine->halo->nOwned,
              width = t->isScalar ? 1 : rigidMotionCount(space) + hasScalarUnknowns(solid);
    Prolongator p = {t->isFinest && !t->isScalar ? blockSize(solid) : width, width,
                     t->isScalar ? 0
                                 : (1U << (unsigned)rigidMotionCount(space)) -
                                       (1U << (unsigned)space->nDimensions),
                     keptCopyOfHalo(t->coarse->halo), .start = NEW(int, nNodes + 1)};
    for (int node = 0; node < nNodes; node++) {
        const int leader = t->isFinest ? cellOfNode(solid->d, node) : node;
        p.start[node + 1] = p.start[node] + weights->start[leader + 1] - weights->start[leader];
    }
    p.cluster = NEW(int, p.start[nNodes]);
    p.weights = NEW(Weights, (size_t)p.start[nNodes] * (size_t)p.size);
    for (int node = 0; node < nNodes; node++) {
        const Tie *tie =
            weights->ties + weights->start[t->isFinest ? cellOfNode(solid->d, node) : node];
        for (int i = p.start[node]; i < p.start[node + 1]; i++, tie++) {
            p.cluster[i] = tie->node;
            weighNode(t, node, tie, p.size, p.weights + (size_t)i * (size_t)p.size);
        }
    }
    keep(p.start);
    keep(p.cluster);
    keep(p.weights);
    return p;
}

// Small clusters converge sooner, and large ones leave a cheaper matrix. These were the fastest.
static int finestPairings(const Solid *solid, bool isScalar)
{
    return solid->mesh->space.nDimensions < 3 ? 2 : isScalar ? 3 : hasScalarUnknowns(solid) ? 4 : 5;
}

Hierarchy buildHierarchy(const Solid *solid, int component)
{
    const bool isScalar = component != ALL_UNKNOWNS;
    Hierarchy hierarchy = {.hasConstraint = hasScalarUnknowns(solid) && !isScalar};
    const MemoryMark mark = memoryMark();
    Level level = finestLevel(solid);
    for (double nNodes = solid->mesh->nCellsInAll; hierarchy.count < MOST_LEVELS;) {
        int *cluster = NEW(int, localCount(level.halo));
        const int nPairings =
            hierarchy.count == 0 ? finestPairings(solid, isScalar) : COARSER_PAIRINGS;
        const Level coarse =
            coarsen(&level, cluster, clusterNodes(level.graph, nPairings, cluster));
        const Graph weights = smoothedWeights(&level.graph, cluster);
        hierarchy.prolongators[hierarchy.count] = prolongator(
            &(Transfer){solid, &level, &coarse, hierarchy.count == 0, isScalar, component},
            &weights);
        hierarchy.count++;
        const double nClusters = globalSum(coarse.graph.nNodes);
        if (nClusters <= COARSEST_NODES || nClusters > 0.5 * nNodes)
            break;
        nNodes = nClusters;
        level = coarse;
    }
    releaseSince(mark);
    return hierarchy;
}
