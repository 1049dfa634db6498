// blockCoupled, where the Jacobian is a sum of symmetric matrices of cells. What belongs to one cell
// is condensed, and the rest is solved by Cholesky, or by conjugate gradients with multigrid.
#include "linearAlgebra/elementMultigrid.h"
#include "solidModels/cellMatrices.h"
#include "solidModels/model.h"

// In estimateFrontSize()'s terms. Below the first a direct solver is the faster; above the second
// it is no fall-back.
static const double largestCheapFront = 2000, largestAffordableFront = 6000;

typedef struct SymmetricSystem {
    Condensation condensation;
    double *right, *solution; // on the shared nodes
    MemoryMark first, last;
} SymmetricSystem;

void releaseSymmetricSystem(SymmetricSystem *system)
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
    GlobalId *ids = NEW(GlobalId, d->mesh->poly->nPoints), *wanted = NULL;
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

// A solid that keeps its volume defeats the smoother.
static bool prefersDirect(const Model *model)
{
    const Solid *solid = model->solid;
    if (model->choice != CHOOSE_AUTOMATICALLY)
        return model->choice == CHOOSE_DIRECT;
    bool keepsVolume = false;
    for (const Material *m = solid->materials; m < solid->materials + solid->d->nMaterials; m++)
        keepsVolume |= m->modulus > 50 * m->shearModulus;
    return estimateFrontSize(solid) < (keepsVolume ? largestAffordableFront : largestCheapFront);
}

static LinearSolver *newSharedSolver(const Model *model, const Condensation *c)
{
    if (c->isSingular || !onAnyRank(c->shared.halo->nOwned > 0))
        return NULL;
    if (model->isDirect || choosesPreconditioner(model->petscOptions))
        return newElementSolver(
            &c->shared,
            (LinearSetup){model->isDirect ? SOLVE_CHOLESKY : SOLVE_CONJUGATE, model->petscOptions},
            NULL);
    return newKrylovSolver(
        newElementMultigrid(&c->shared, findCoarseSpace(model->solid, c)), model->petscOptions);
}

static void linearise(Model *model)
{
    const Solid *solid = model->solid;
    releaseSolvers(model);
    model->isDirect = prefersDirect(model);
    const MemoryMark mark = memoryMark();
    SymmetricSystem *system = NEW(SymmetricSystem, 1);
    Condensation *c = &system->condensation;
    *c = condense(solid->d->halo, blockSize(solid), cellMatrices(solid));
    system->right = newElementVector(&c->shared);
    system->solution = newElementVector(&c->shared);
    model->solvers[0] = newSharedSolver(model, c);
    for (int e = 0; model->isDirect && e < c->shared.nElements; e++)
        release(c->shared.elements[e].values.values);
    system->first = mark;
    system->last = memoryMark();
    model->symmetricSystem = system;
}

static LinearResult solve(const Model *model, const double *residual, double *step, double tolerance)
{
    const SymmetricSystem *system = model->symmetricSystem;
    if (system->condensation.isSingular)
        return (LinearResult){.failed = true};
    reduceRight(&system->condensation, residual, system->right, step);
    const LinearResult result =
        model->solvers[0] ? solveLinear(model->solvers[0], system->right, system->solution, tolerance)
                          : (LinearResult){.iterations = 1};
    recoverSolution(&system->condensation, system->solution, step);
    return result;
}

static LinearResult findStep(Model *model, const double *residual, double *step, double tolerance)
{
    const bool canFallBack = !model->isDirect && model->choice == CHOOSE_AUTOMATICALLY &&
                             !model->petscOptions && model->solvers[0] &&
                             estimateFrontSize(model->solid) < largestAffordableFront;
    // Multigrid may take about as long as a factorisation would.
    if (canFallBack)
        limitIterations(model->solvers[0], (int)(estimateFrontSize(model->solid) / 6));
    const LinearResult first = solve(model, residual, step, tolerance);
    if (!first.failed || !canFallBack)
        return first;
    logLine("Multigrid stalled after %d iterations, so the direct solver takes over.",
            first.iterations);
    model->choice = CHOOSE_DIRECT;
    linearise(model);
    model->isLinearised = model->solid->isLinear;
    const LinearResult second = solve(model, residual, step, tolerance);
    return (LinearResult){first.iterations + second.iterations, second.failed};
}

const ModelType symmetricBlockCoupled = {
    {"blockCoupled", "", NULL}, linearise, findStep, releaseSolvers};
