#include "solid/cellMatrices.h"

#include "solid/loads/consistentLoads.h"
#include "solid/loads/heldCells.h"
#include "solid/stressForces.h"

typedef struct {
    const Solid *solid;
    int *firstAnchor; // of each cell, and then their number
} Assembly;

typedef struct {
    const Solid *solid;
    int cell, count;
    const int *nodes;
    Dense values;
} CellMatrix;

static int listNodes(const void *context, int cell, const int **nodes)
{
    const Discretisation *d = ((const Assembly *)context)->solid->d;
    return d->operations->cells->listNodes(d, cell, nodes);
}

static Dense findStiffness(const Solid *solid, int cell)
{
    const Discretisation *d = solid->d;
    const int first = d->pointStart[cell], count = d->pointStart[cell + 1] - first;
    Tangent *tangents = NEW(Tangent, count);
    double *spareState = NEW(double, BATCH_SIZE * solid->laws.stateSize);
    Workspace work;
    for (int i = 0; i < count; i += BATCH_SIZE)
        respondBetween(solid, first + i, first + count, solid->time.step, spareState, tangents + i,
                       &work);
    const Dense stiffness = d->operations->cells->findStiffness(
        d, cell, (const double *)tangents, solid->scales.stabilisingModuli[cell]);
    release(tangents);
    release(spareState);
    return stiffness;
}

static Tensor inBasis(const Space *space, Tensor t)
{
    Tensor basis;
    memcpy(&basis, space->basis, sizeof basis);
    return pushForward(basis, t);
}

// Between the a-th and the b-th of the cell's nodes.
static void addBlock(const CellMatrix *m, int a, int b, double factor, Tensor block)
{
    const int n = m->solid->mesh->space.nDimensions;
    const Tensor turned = inBasis(&m->solid->mesh->space, block);
    for (int i = 0; i < n; i++)
        for (int k = 0; k < n; k++)
            *entryOf(m->values, n * a + i, n * b + k) += factor * turned.c[i][k];
}

static void addAnchor(const CellMatrix *m, const Anchor *anchor)
{
    const Discretisation *d = m->solid->d;
    double *shape = NEW(double, m->count);
    d->operations->cells->findShape(d, m->cell, d->mesh->poly->points[anchor->point], shape);
    for (int a = 0; a < m->count; a++)
        for (int b = 0; b < m->count; b++)
            addBlock(m, a, b, anchor->stiffness * shape[a] * shape[b], anchor->constraint->fixed);
    release(shape);
}

// A face's nodes come in sequence, from its mean.
static void addFoundation(const CellMatrix *m, int first)
{
    const Discretisation *d = m->solid->d;
    const int k = m->nodes[first] - d->nCells;
    if (k < 0 || k >= d->firstInterface || !hasFoundation(&m->solid->loads.faces[k]))
        return;
    const SurfaceRule rule = d->operations->cells->findSurfaceRule(d, k);
    for (int a = 0; a < rule.nNodes; a++)
        for (int b = 0; b < rule.nNodes; b++)
            addBlock(m, first + a, first + b, 1, foundationStiffness(m->solid, &rule, a, b));
}

static void addPins(const CellMatrix *m, int a)
{
    const Solid *solid = m->solid;
    const int body = solid->bodies.ofCell[m->cell];
    if (heldCellStiffness(solid, m->nodes[a]) > 0)
        addBlock(m, a, a, heldCellStiffness(solid, m->nodes[a]), solid->mesh->space.projector);
    for (int k = solid->bodies.motionStart[body]; k < solid->bodies.motionStart[body + 1]; k++) {
        const Vector direction =
            solid->mesh->space.basis[solid->bodies.freeMotions[k].pinnedComponent];
        if (solid->bodies.freeMotions[k].pinnedNode == m->nodes[a])
            addBlock(m, a, a, solid->scales.stiffness[m->nodes[a]], outer(direction, direction));
    }
}

// Keeps the free part of `n` numbers that lie `stride` apart.
static void project(Tensor mobility, int n, double *values, int stride)
{
    Vector given = {0};
    for (int i = 0; i < n; i++)
        given.c[i] = values[i * stride];
    const Vector kept = apply(mobility, given);
    for (int i = 0; i < n; i++)
        values[i * stride] = kept.c[i];
}

static void holdNode(const CellMatrix *m, int a)
{
    const Solid *solid = m->solid;
    const int k = m->nodes[a] - solid->d->nCells, n = solid->mesh->space.nDimensions;
    if (k < 0 || k >= supportCount(solid) || trace(solid->loads.faces[k].fixed) == 0)
        return;
    const Tensor mobility = inBasis(&solid->mesh->space, solid->supports.mobility[k]);
    for (int column = 0; column < m->values.nColumns; column++)
        project(mobility, n, entryOf(m->values, n * a, column), 1);
    for (int row = 0; row < m->values.nRows; row++)
        project(mobility, n, entryOf(m->values, row, n * a), m->values.nRows);
    addBlock(m, a, a, solid->scales.stiffness[m->nodes[a]], solid->loads.faces[k].fixed);
}

static Dense findMatrix(const void *context, int cell)
{
    const Assembly *assembly = context;
    CellMatrix m = {assembly->solid, cell, .values = findStiffness(assembly->solid, cell)};
    m.count = listNodes(assembly, cell, &m.nodes);
    for (int i = assembly->firstAnchor[cell]; i < assembly->firstAnchor[cell + 1]; i++)
        addAnchor(&m, &m.solid->loads.consistent->anchors[i]);
    for (int a = 0; a < m.count; a++) {
        addFoundation(&m, a);
        addPins(&m, a);
    }
    for (int a = 0; a < m.count; a++)
        holdNode(&m, a);
    return m.values;
}

ElementSource cellMatrices(const Solid *solid)
{
    const ConsistentLoads *loads = solid->loads.consistent;
    const Assembly assembly = {solid, NEW(int, solid->d->nCells + 1)};
    for (int a = 0; a < loads->nAnchors; a++)
        assembly.firstAnchor[loads->anchors[a].cell + 1]++;
    for (int cell = 0; cell < solid->d->nCells; cell++)
        assembly.firstAnchor[cell + 1] += assembly.firstAnchor[cell];
    return (ElementSource){solid->d->nCells, duplicate(&assembly, 1, sizeof assembly), listNodes,
                           findMatrix};
}
