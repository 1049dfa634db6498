#include "solidModels/model.h"

const Registry solidModels = {
    "solid model", (const TypeInfo *const[]){&blockCoupled.info, &segregated.info, NULL}};

// A block of a × b × c cells with c ≤ b ≤ a has about 2ab surface faces, so volume over surface
// gives c; a cut is at most c √(cells/c), and a bar's is c².
double estimateFrontSize(const Solid *solid)
{
    const Mesh *mesh = solid->mesh;
    const double nCells = mesh->nCellsInAll, n = mesh->space.nDimensions;
    const double depth =
        fmin(2 * n * nCells / fmax(globalSum(solid->d->firstInterface), 1), pow(nCells, 1 / n));
    return blockSize(solid) * (n == 3 ? sqrt(nCells * depth) : n == 2 ? depth : 1);
}

void releaseSolvers(Model *model)
{
    for (int i = 0; i < COUNT(model->solvers); i++) {
        releaseLinearSolver(model->solvers[i]);
        model->solvers[i] = NULL;
    }
    for (int i = 0; i < COUNT(model->multigrids); i++) {
        releaseMultigrid(model->multigrids[i]);
        model->multigrids[i] = NULL;
    }
    releaseSymmetricSystem(model->symmetricSystem);
    model->symmetricSystem = NULL;
    releaseBlockMatrix(&model->jacobian);
    model->jacobian = (BlockMatrix){0};
    model->isLinearised = false;
}
