#include "solid/cells/cellMatrices.h"

#include "solid/cells/cellInertia.h"
#include "solid/cells/cellInterfaces.h"
#include "solid/cells/cellPressure.h"
#include "solid/cells/cells.h"
#include "solid/cells/stabilisers.h"
#include "solid/loads/consistentLoads.h"
#include "solid/loads/faceTractions.h"
#include "solid/loads/heldCells.h"
#include "solid/unknowns.h"

// Beyond this share of its size, a tangent is not symmetric. Differences are good to a tenth of it.
static const double largestAsymmetry = 1e-5;

typedef struct {
    const Solid *solid;
    int *firstAnchor;                 // of each cell, and then their number
    const CellInterfaces *interfaces; // or NULL
    bool *isSymmetric;
    // Room for one cell.
    Tangent *tangents;
    Tensor *gradients;
    double *spareState, *values;
} Assembly;

static int listNodes(const void *context, int cell, const int **nodes)
{
    const Assembly *assembly = context;
    const Discretisation *d = assembly->solid->d;
    if (!assembly->interfaces)
        return d->operations->cells->listNodes(d, cell, nodes);
    const Lists lists = assembly->interfaces->nodes;
    *nodes = lists.items + lists.start[cell];
    return lists.start[cell + 1] - lists.start[cell];
}

// Returns whether it is symmetric, and then makes it exactly so. Half of a cell's matrix would
// otherwise resist a translation, by more than a slender part resists bending.
static bool makeSymmetric(Tangent *t, unsigned idle)
{
    double size = 0, asymmetry = 0;
    for (unsigned i = 0; i < 9; i++)
        for (unsigned k = 0; k <= i; k++) {
            size += t->c[i][k] * t->c[i][k];
            if (!((idle >> i | idle >> k) & 1U))
                asymmetry += (t->c[i][k] - t->c[k][i]) * (t->c[i][k] - t->c[k][i]);
        }
    if (asymmetry > largestAsymmetry * largestAsymmetry * size)
        return false;
    symmetrise((Dense){(double *)t, 9, 9});
    return true;
}

// A stress S resists a change δG of the gradient by δG S.
static void addStressStiffness(const Solid *solid, Tensor gradient, Tensor stress, Tangent *tangent)
{
    const Tensor S = fullTensor(symmetricPart(
        isFiniteStrain(solid) ? product(inverse(deformation(gradient)), stress) : stress));
    for (int i = 0; i < 9; i++)
        FOR_EACH_AXIS (l)
            tangent->c[i][i - i % 3 + l] += solid->time.extraGeometric * S.c[i % 3][l];
}

// Sets the tangents and the gradients at its points. Returns their mean thinning.
static Tensor respondInCell(const Assembly *assembly, int cell)
{
    const Solid *solid = assembly->solid;
    const int first = solid->d->pointStart[cell], count = solid->d->pointStart[cell + 1] - first;
    Workspace work;
    Tensor thinning = {0};
    for (int p = 0; p < count; p++) {
        if (p % BATCH_SIZE == 0)
            respondBetween(solid, first + p, first + count, solid->time.step, assembly->spareState,
                           assembly->tangents + p, &work);
        assembly->gradients[p] = work.gradients[p % BATCH_SIZE];
        if (solid->cells->thinning)
            thinning = tensorAddScaled(thinning, 1.0 / count, work.thinning[p % BATCH_SIZE]);
        *assembly->isSymmetric &= makeSymmetric(&assembly->tangents[p], solid->d->idleGradients);
        if (solid->time.extraGeometric != 0)
            addStressStiffness(solid, assembly->gradients[p], work.stresses[p % BATCH_SIZE],
                               &assembly->tangents[p]);
    }
    return thinning;
}

// Gives the stiffness room for the matrix's other unknowns.
static Dense widen(Assembly *assembly, const CellMatrix *m, Dense stiffness)
{
    const int total = internalRow(m, m->solid->inCells.perCell),
              n = m->solid->mesh->space.nDimensions;
    if (total == stiffness.nRows)
        return stiffness;
    double *room = assembly->values =
        reserve(assembly->values, (size_t)total * (size_t)total, sizeof *room);
    const Dense wide = takeDense(&room, total, total);
    for (int column = 0; column < stiffness.nColumns; column++)
        for (int a = 0; a < m->nOwn; a++)
            for (int i = 0; i < n; i++)
                *entryOf(wide, m->size * a + i, m->size * (column / n) + column % n) =
                    *entryOf(stiffness, n * a + i, column);
    return wide;
}

static void addAnchor(const CellMatrix *m, const Anchor *anchor)
{
    const Discretisation *d = m->solid->d;
    double *shape = NEW(double, m->nOwn);
    d->operations->cells->findShape(d, m->cell, d->mesh->poly->points[anchor->point], shape);
    for (int a = 0; a < m->nOwn; a++)
        for (int b = 0; b < m->nOwn; b++)
            addCellMatrixBlock(m, a, b, anchor->stiffness * shape[a] * shape[b],
                               anchor->constraint->fixed);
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
            addCellMatrixBlock(m, first + a, first + b, 1,
                               foundationStiffness(m->solid, &rule, a, b));
}

static void addPins(const CellMatrix *m, int a)
{
    const Solid *solid = m->solid;
    const int body = solid->bodies.ofCell[m->cell];
    if (heldCellStiffness(solid, m->nodes[a]) > 0)
        addCellMatrixBlock(m, a, a, heldCellStiffness(solid, m->nodes[a]),
                           solid->mesh->space.projector);
    for (int k = solid->bodies.motionStart[body]; k < solid->bodies.motionStart[body + 1]; k++) {
        const Vector direction =
            solid->mesh->space.basis[solid->bodies.freeMotions[k].pinnedComponent];
        if (solid->bodies.freeMotions[k].pinnedNode == m->nodes[a])
            addCellMatrixBlock(m, a, a, solid->scales.stiffness[m->nodes[a]],
                               outer(direction, direction));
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
        project(mobility, n, entryOf(m->values, m->size * a, column), 1);
    for (int row = 0; row < m->values.nRows; row++)
        project(mobility, n, entryOf(m->values, row, m->size * a), m->values.nRows);
    addCellMatrixBlock(m, a, a, solid->scales.stiffness[m->nodes[a]], solid->loads.faces[k].fixed);
}

static bool hasFollowerLoad(const Solid *solid, int node)
{
    const int k = node - solid->d->nCells;
    if (geometricShare(solid) == 0 || k < 0 || k >= solid->d->firstInterface ||
        !solid->loads.consistent->isLoaded[k])
        return false;
    const FaceLoad *load = &solid->loads.faces[k];
    return (!load->tractionIsDead && isFiniteStrain(solid)) || load->pressure != 0 ||
           load->fluid.pressure != 0;
}

static Dense findMatrix(const void *context, int cell)
{
    Assembly *assembly = (Assembly *)context;
    const Solid *solid = assembly->solid;
    const Discretisation *d = solid->d;
    CellMatrix m = {solid, cell, .size = blockSize(solid)};
    m.count = listNodes(assembly, cell, &m.nodes);
    m.nOwn = d->operations->cells->listNodes(d, cell, &m.nodes);
    const Tensor thinning = respondInCell(assembly, cell);
    const Stabiliser stabiliser = stabiliserOf(solid, cell);
    m.values = widen(assembly, &m,
                     d->operations->cells->findStiffness(
                         d, cell, solid->u, (const double *)assembly->tangents, &stabiliser));
    addPressureTerms(&m, assembly->gradients);
    addMassTerms(&m);
    FOR_EACH_UNKNOWN (s, &solid->scalars)
        s->equation->addToCell(s->owner, &m, assembly->gradients);
    for (int i = assembly->firstAnchor[cell]; i < assembly->firstAnchor[cell + 1]; i++)
        addAnchor(&m, &solid->loads.consistent->anchors[i]);
    for (int a = 0; a < m.nOwn; a++) {
        addFoundation(&m, a);
        addPins(&m, a);
        if (!hasFollowerLoad(solid, m.nodes[a]))
            continue;
        addFollowerTerms(&m, a, thinning);
        *assembly->isSymmetric = false;
    }
    if (assembly->interfaces)
        addInterfaceTerms(assembly->interfaces, &m);
    for (int a = 0; a < m.nOwn; a++)
        holdNode(&m, a);
    return m.values;
}

CellMatrices cellMatrices(const Solid *solid)
{
    const ConsistentLoads *loads = solid->loads.consistent;
    const Assembly assembly = {solid,
                               NEW(int, solid->d->nCells + 1),
                               solid->interfaces ? findCellInterfaces(solid) : NULL,
                               NEW(bool, 1),
                               NEW(Tangent, solid->cells->mostRows),
                               NEW(Tensor, solid->cells->mostRows),
                               NEW(double, BATCH_SIZE * solid->laws.stateSize),
                               NEW(double, 0)};
    *assembly.isSymmetric = !solid->interfaces && !hasScalarUnknowns(solid);
    for (int a = 0; a < loads->nAnchors; a++)
        assembly.firstAnchor[loads->anchors[a].cell + 1]++;
    for (int cell = 0; cell < solid->d->nCells; cell++)
        assembly.firstAnchor[cell + 1] += assembly.firstAnchor[cell];
    return (CellMatrices){
        {solid->d->nCells, duplicate(&assembly, 1, sizeof assembly), listNodes, findMatrix,
         solid->isLinear && solid->time.extraMass >= 0 && geometricShare(solid) == 0 &&
             solid->inCells.perCell == 0 && !hasScalarUnknowns(solid),
         solid->inCells.perCell},
        assembly.interfaces ? assembly.interfaces->halo : solid->d->halo,
        assembly.isSymmetric};
}
