#include "solidModels/segregated.h"

#include "discretisation/ties.h"
#include "linearAlgebra/anderson.h"
#include "linearAlgebra/relaxation.h"
#include "solid/jacobian.h"
#include "solid/loads/heldCells.h"
#include "solid/loads/loads.h"
#include "solid/residual.h"
#include "solid/timeSchemes.h"
#include "solid/unknowns.h"
#include "solidModels/aggregation.h"

enum { FIRST_SCALAR = 3 }; // among the model's solvers, after one for each component

// In unknowns on a cut. Up to this, solving with Cholesky factors is quicker than a multigrid
// cycle.
static const double largestFastFront = 1000;

// What holds a node in one direction, apart from its neighbours. Cells get a trace of stiffness, so
// that the matrix of a direction with no support is not singular.
static double groundStiffness(const Solid *solid, int node, int component)
{
    const Mesh *mesh = solid->mesh;
    const double own = massStiffness(solid, node) + 1e-3 * materialAt(solid, node)->modulus *
                                                        solid->d->volume[node] /
                                                        (mesh->size * mesh->size);
    if (node < solid->d->nCells || isTied(solid->d, node))
        return own + heldCellStiffness(solid, node);
    const Vector e = mesh->space.basis[component];
    const double fixed = 1 - dot(e, keepFree(solid, node, e));
    return own + solid->scales.stiffness[node] * fixed / (1.0001 - fixed) +
           dot(e, apply(supportStiffness(solid, node - solid->d->nCells), e));
}

// Into one of the two.
static void fillLaplacian(const Solid *solid, int component, SparseMatrix *entries,
                          BlockMatrix *blocks)
{
    const Discretisation *d = solid->d;
    const MemoryMark mark = memoryMark();
    const Incidence incidence = findIncidence(d);
    double *row = NEW(double, localCount(d->halo));
    int *nodes = NEW(int, 0);
    for (int node = 0, count = 0; node < d->nNodes; node++, count = 0) {
        APPEND(nodes, count, node);
        row[node] = groundStiffness(solid, node, component) + solid->scales.stiffness[node];
        for (int i = incidence.start[node]; i < incidence.start[node + 1]; i++) {
            const int point = incidence.points[i];
            if (point >= d->nFacePoints)
                continue;
            const FluxPoint *p = &d->flux[point < 0 ? ~point : point];
            const int other = point < 0 ? p->left : p->right;
            // A tied node has no equation, and a ghost's owner knows nothing of a variant's point.
            if (isTied(d, node) || isTied(d, other) || (d->actsOnGhosts && other >= d->nNodes))
                continue;
            if (row[other] == 0)
                APPEND(nodes, count, other);
            row[other] -= solid->materials[p->material].modulus * conductance(p);
        }
        // A spring that is stiff beside the softer side stands in for a bond.
        const int twin = bondsDisplacement(d) ? twinOf(d, node) : -1;
        if (twin >= 0) {
            APPEND(nodes, count, twin);
            row[twin] = -20 * fmin(solid->scales.stiffness[node], solid->scales.stiffness[twin]);
            row[node] -= row[twin];
        }
        sortNodes(nodes, count);
        for (int i = 0; i < count; i++) {
            if (blocks)
                addMatrixBlock(blocks, node, nodes[i], &row[nodes[i]], 1);
            else
                addMatrixEntry(entries, d->halo, nodes[i], 0, row[nodes[i]]);
            row[nodes[i]] = 0;
        }
        if (blocks)
            endBlockRow(blocks, node);
        else
            endMatrixRow(entries, node);
    }
    releaseSince(mark);
}

static void prepareComponent(Model *model, int component)
{
    const Solid *solid = model->solid;
    if (model->isDirect || choosesPreconditioner(model->petscOptions)) {
        SparseMatrix matrix = newSparseMatrix(solid->d->nNodes, 1, solid->d->halo, 1);
        fillLaplacian(solid, component, &matrix, NULL);
        model->solvers[component] =
            newLinearSolver(matrix, (LinearSetup){SOLVE_SYMMETRIC, model->petscOptions});
        return;
    }
    const Hierarchy hierarchy = buildHierarchy(solid, component);
    BlockMatrix matrix = newBlockMatrix(solid->d->halo, 1);
    fillLaplacian(solid, component, NULL, &matrix);
    model->multigrids[component] = newMultigrid(matrix, hierarchy);
}

static void solveComponent(const Model *model, int component, const double *right, double *solution)
{
    const int i = model->solvers[component] || model->multigrids[component] ? component : 0;
    if (model->multigrids[i])
        applyMultigrid(model->multigrids[i], right, solution);
    else
        solveLinear(model->solvers[i], right, solution, 0);
}

static bool isHeldLikeFirst(const Solid *solid, int component)
{
    bool differs = false;
    for (int node = solid->d->nCells; node < solid->d->nNodes; node++)
        differs |= groundStiffness(solid, node, component) != groundStiffness(solid, node, 0);
    return !onAnyRank(differs);
}

// Components that are held alike share the first one's solver. None depends on the strain.
static void linearise(Model *model)
{
    const Solid *solid = model->solid;
    releaseBlockMatrix(&model->jacobian);
    model->jacobian = (BlockMatrix){0};
    if (!solid->isLinear)
        model->jacobian = findJacobianBlocks(solid);
    if (model->solvers[0] || model->multigrids[0])
        return;
    model->isDirect = model->choice == CHOOSE_DIRECT || (model->choice == CHOOSE_AUTOMATICALLY &&
                                                         frontSizeOf(solid) < largestFastFront);
    for (int i = 0; i < solid->mesh->space.nDimensions; i++)
        if (i == 0 || !isHeldLikeFirst(solid, i))
            prepareComponent(model, i);
    FOR_EACH_UNKNOWN (s, &solid->scalars)
        if (s->equation->schurMatrix)
            model->solvers[FIRST_SCALAR + s->slot] = newLinearSolver(
                s->equation->schurMatrix(s->owner),
                (LinearSetup){.method = model->isDirect ? SOLVE_DIRECT : SOLVE_SCALAR,
                              .options = model->petscOptions});
}

typedef struct {
    Model *model;
    Unknowns *start;
    double *residual; // at the start
    double *scratch;  // two numbers for each node
} Linearisation;

// The scalar is solved first, and its change then loads the solid, as in fixed-stress splitting.
static void relaxByMatrix(const Linearisation *at, const Scalar *s, const double *residual,
                          double *step, Vector *forces)
{
    const Solid *solid = at->model->solid;
    double *change = NEW(double, localCount(solid->d->halo));
    for (int node = 0; node < solid->d->nNodes; node++)
        at->scratch[node] = unknownAt(solid, node) == s && isFreeScalar(solid, node)
                                ? residual[scalarRow(solid, node)]
                                : 0;
    solveLinear(at->model->solvers[FIRST_SCALAR + s->slot], at->scratch, change, 0);
    for (int node = 0; node < solid->d->nNodes; node++)
        step[scalarRow(solid, node)] += change[node] / scalarUnit(solid);
    shareScalar(s, solid->d, change);
    s->equation->addForces(s->owner, change, forces);
    release(change);
}

// Returns the forces of their changes; or NULL.
static Vector *relaxScalars(const Linearisation *at, const double *residual, double *step)
{
    const Solid *solid = at->model->solid;
    Vector *forces = NULL;
    for (int node = 0; hasScalarUnknowns(solid) && node < solid->d->nNodes; node++) {
        const Scalar *s = unknownAt(solid, node);
        const int row = scalarRow(solid, node);
        step[row] =
            s && s->equation->diagonal ? residual[row] / s->equation->diagonal(s->owner, node) : 0;
    }
    FOR_EACH_UNKNOWN (s, &solid->scalars)
        if (s->equation->schurMatrix) {
            forces = forces ? forces : NEW(Vector, localCount(solid->d->halo));
            relaxByMatrix(at, s, residual, step, forces);
        }
    if (forces)
        sumOverBonds(solid->d, NULL, (double *)forces, 3);
    return forces;
}

static void relax(void *context, const double *residual, double *step)
{
    const Linearisation *at = context;
    const Solid *solid = at->model->solid;
    const int nNodes = solid->d->nNodes, size = blockSize(solid);
    double *right = at->scratch, *solution = right + nNodes;
    Vector *forces = relaxScalars(at, residual, step);
    for (int i = 0; i < solid->mesh->space.nDimensions; i++) {
        for (int node = 0; node < nNodes; node++)
            right[node] =
                residual[node * size + i] +
                (forces ? dot(keepFree(solid, node, forces[node]), solid->mesh->space.basis[i])
                        : 0);
        solveComponent(at->model, i, right, solution);
        for (int node = 0; node < nNodes; node++)
            step[node * size + i] =
                followsTwin(solid->d, node) && isLed(solid->d, node) ? 0 : solution[node];
    }
    release(forces);
}

// A linear residual gives its own change, under a probe large enough to avoid cancellation. A
// nonlinear one needs the Jacobian: differences are too rough for slender or yielding bodies.
static void multiply(void *context, const double *step, double *change)
{
    const Linearisation *at = context;
    Solid *solid = at->model->solid;
    if (!solid->isLinear) {
        double *x = memcpy(newBlockVector(&at->model->jacobian), step,
                           (size_t)unknownCount(solid) * sizeof *x);
        multiplyBlocks(&at->model->jacobian, x, change);
        release(x);
        return;
    }
    double largest = 1e-300;
    for (int i = 0; i < unknownCount(solid); i++)
        largest = fmax(largest, fabs(step[i]));
    const double factor = solid->mesh->size / globalMax(largest);
    moveSolid(solid, factor, step);
    findResidual(solid, change);
    restoreUnknowns(solid, at->start);
    for (int i = 0; i < unknownCount(solid); i++)
        change[i] = (at->residual[i] - change[i]) / factor;
}

static LinearResult findStep(Model *model, const double *residual, double *step, double tolerance)
{
    Solid *solid = model->solid;
    Linearisation at = {model, copyUnknowns(solid), NEW(double, unknownCount(solid)),
                        NEW(double, 2 * (size_t)solid->d->nNodes)};
    if (solid->isLinear)
        findResidual(solid, at.residual);
    const LinearResult result = accelerate(&(Iteration){unknownCount(solid), &at, relax, multiply},
                                           residual, step, tolerance);
    release(at.scratch);
    release(at.residual);
    release(at.start);
    return result;
}

const ModelType segregated = {
    {"segregated",
     "Solves one component at a time with a scalar Laplacian, and Anderson acceleration. It needs "
     "the least memory, but many iterations for slender bodies.",
     NULL},
    linearise,
    findStep,
    releaseSolvers,
    NULL};
