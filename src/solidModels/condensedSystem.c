#include "solidModels/condensedSystem.h"

#include "linearAlgebra/elementMultigrid.h"
#include "linearAlgebra/sparseFactors.h"
#include "solid/cells/cellMatrices.h"
#include "solid/unknowns.h"

// An iteration of multigrid takes as long as so many operations of a factorisation, for each entry
// of the cells' matrices. It needs 15 to 75 iterations, and more where a wall is thin.
static const double operationsOfIteration = 160, usualIterations = 25;
// Below so many operations, a factorisation takes a fraction of a second.
static const double fewOperations = 1e10;

typedef struct CondensedSystem {
    Condensation condensation;
    SparseFactors *factors;   // or NULL, and then the model may have a solver
    double *right, *solution; // on the shared nodes
    int mostIterations;       // before multigrid gives way to those; zero if it may not
    MemoryMark first, last;
} CondensedSystem;

void releaseCondensedSystem(CondensedSystem *system)
{
    if (system)
        releaseBetween(system->first, system->last);
}

static double *positionsOfPoints(const Mesh *mesh, SharedPoints shared)
{
    const int n = mesh->space.nDimensions;
    double *positions = NEW(double, localCount(shared.halo) * n);
    for (int p = 0; p < mesh->poly->nPoints; p++)
        for (int i = 0; i < n; i++)
            positions[shared.slot[p] * n + i] = dot(mesh->poly->points[p], mesh->space.basis[i]);
    return positions;
}

// Continuous displacements, given at the mesh points.
static CoarseSpace findCoarseSpace(const Solid *solid, const Condensation *c)
{
    const Discretisation *d = solid->d;
    const SharedPoints shared = findSharedPoints(d->mesh->poly);
    GlobalId *ids = NEW(GlobalId, d->mesh->poly->nPoints), *wanted = NEW(GlobalId, 0);
    for (int p = 0; p < d->mesh->poly->nPoints; p++)
        ids[p] = globalId(shared.halo, shared.slot[p]);
    const Forms forms = d->operations->cells->interpolateFromPoints(d, ids);
    const int nNodes = localCount(c->shared.halo);
    CoarseSpace space = {.start = NEW(int, nNodes + 1),
                         .positions = positionsOfPoints(d->mesh, shared)};
    for (int node = 0, count = 0; node < nNodes; space.start[++node] = count) {
        const Form form = formOf(&forms, c->origin[node]);
        for (const Term *t = form.terms; t < form.terms + form.count; t++) {
            int nWanted = count;
            APPEND(wanted, nWanted, t->node);
            APPEND(space.weights, count, t->value);
        }
    }
    space.halo = newHalo(rankOffsets(shared.halo->nOwned), wanted, space.start[nNodes]);
    space.nodes = NEW(int, space.start[nNodes]);
    for (int k = 0; k < space.start[nNodes]; k++)
        space.nodes[k] = localIndex(space.halo, wanted[k]);
    releaseForms(forms);
    release(wanted);
    release(ids);
    return space;
}

// A face's moments follow one another, and between cells they follow its mean.
static SparseFactors *orderUnknowns(const Discretisation *d, const Condensation *c,
                                    bool isSymmetric, FactorCost *cost)
{
    bool *startsGroup = NEW(bool, localCount(c->shared.halo));
    for (int node = 0; node < c->shared.halo->nOwned; node++) {
        const int own = c->origin[node];
        startsGroup[node] = node == 0 || linearValueOf(d, own).mean > 0 ||
                            own != c->origin[node - 1] + 1 ||
                            magnitude(subtract(nodePosition(d, own), nodePosition(d, own - 1))) > 0;
    }
    updateGhosts(c->shared.halo, startsGroup, sizeof *startsGroup);
    SparseFactors *plan = planFactors(&c->shared, startsGroup, isSymmetric, cost);
    release(startsGroup);
    return plan;
}

bool needsFactors(const Solid *solid)
{
    return solid->interfaces || hasScalarUnknowns(solid);
}

// A solid that nearly keeps its volume defeats the smoother, and one that flows does so too.
static void chooseSolver(Model *model, CondensedSystem *system, bool isSymmetric, FactorCost cost)
{
    const Solid *solid = model->solid;
    const double iterations = cost.operations / (operationsOfIteration * cost.entries);
    const bool fits = cost.bytes < 0.7 * globalSum(memoryOfRank());
    bool keepsVolume = solid->laws.canYield;
    for (const Material *m = solid->materials; m < solid->materials + solid->d->nMaterials; m++)
        keepsVolume |= m->hasPressure || m->modulus > 50 * m->shearModulus;
    model->isDirect = needsFactors(solid) ||
                      (fits && (!isSymmetric || keepsVolume || cost.operations < fewOperations ||
                                iterations < usualIterations));
    system->mostIterations = fits && !model->petscOptions ? (int)fmax(iterations, 200) : 0;
}

static void prepareSharedSolver(Model *model, CondensedSystem *system, bool isSymmetric)
{
    Condensation *c = &system->condensation;
    if (c->isSingular || !onAnyRank(c->shared.halo->nOwned > 0))
        return;
    FactorCost cost = {0};
    SparseFactors *plan = model->choice == CHOOSE_MULTIGRID
                              ? NULL
                              : orderUnknowns(model->solid->d, c, isSymmetric, &cost);
    if (model->choice == CHOOSE_AUTOMATICALLY)
        chooseSolver(model, system, isSymmetric, cost);
    for (int i = 0; !isSymmetric && i < c->shared.nElements; i++)
        if (!model->isDirect || choosesPreconditioner(model->petscOptions))
            symmetrise(c->shared.elements[i].values);
    if (choosesPreconditioner(model->petscOptions)) {
        model->isDirect = false;
        model->solvers[0] =
            newElementSolver(&c->shared, (LinearSetup){SOLVE_CONJUGATE, model->petscOptions}, NULL);
    } else if (model->isDirect) {
        system->factors = plan;
        copyEntries(plan, &c->shared);
        release(c->sharedValues);
        c->isSingular = !findFactors(system->factors);
        model->nNegative = countNegativePivots(system->factors);
    } else {
        model->solvers[0] = newKrylovSolver(
            newElementMultigrid(&c->shared, findCoarseSpace(model->solid, c)), model->petscOptions);
        if (system->mostIterations > 0)
            limitIterations(model->solvers[0], system->mostIterations);
    }
}

static void linearise(Model *model)
{
    const Solid *solid = model->solid;
    releaseSolvers(model);
    model->isDirect = model->choice != CHOOSE_MULTIGRID;
    model->nNegative = -1;
    const MemoryMark mark = memoryMark();
    CondensedSystem *system = NEW(CondensedSystem, 1);
    Condensation *c = &system->condensation;
    const CellMatrices matrices = cellMatrices(solid);
    *c = condense(matrices.halo, blockSize(solid), matrices.source);
    system->right = newElementVector(&c->shared);
    system->solution = newElementVector(&c->shared);
    prepareSharedSolver(model, system, !onAnyRank(!*matrices.isSymmetric));
    system->first = mark;
    system->last = memoryMark();
    model->condensedSystem = system;
}

static LinearResult solve(const Model *model, const double *residual, double *step,
                          double tolerance)
{
    const CondensedSystem *system = model->condensedSystem;
    if (system->condensation.isSingular) {
        memset(step, 0, (size_t)unknownCount(model->solid) * sizeof *step);
        return (LinearResult){.failed = true};
    }
    reduceRight(&system->condensation, residual, system->right, step);
    if (system->factors)
        solveByFactors(system->factors, system->right, system->solution);
    const LinearResult result = model->solvers[0] ? solveLinear(model->solvers[0], system->right,
                                                                system->solution, tolerance)
                                                  : (LinearResult){.iterations = 1};
    recoverSolution(&system->condensation, system->solution, step);
    return result;
}

static LinearResult findStep(Model *model, const double *residual, double *step, double tolerance)
{
    const LinearResult first = solve(model, residual, step, tolerance);
    if (!first.failed || model->isDirect || model->condensedSystem->mostIterations == 0)
        return first;
    logLine("Multigrid stalled after %d iterations, so the direct solver takes over.",
            first.iterations);
    model->choice = CHOOSE_DIRECT;
    linearise(model);
    model->isLinearised = model->solid->isLinear;
    const LinearResult second = solve(model, residual, step, tolerance);
    return (LinearResult){first.iterations + second.iterations, second.failed};
}

const ModelType condensedBlockCoupled = {
    {"blockCoupled", "", NULL}, linearise, findStep, releaseSolvers, NULL};
