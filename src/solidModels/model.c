#include "solidModels/model.h"

#include "solid/unknowns.h"
#include "solidModels/blockCoupled.h"
#include "solidModels/condensedSystem.h"
#include "solidModels/segregated.h"

const Registry solidModels = {
    "solid model", (const TypeInfo *const[]){&blockCoupled.info, &segregated.info, NULL}};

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
    releaseCondensedSystem(model->condensedSystem);
    model->condensedSystem = NULL;
    releaseBlockMatrix(&model->jacobian);
    model->jacobian = (BlockMatrix){0};
    model->isLinearised = false;
}

double frontSizeOf(const Solid *solid)
{
    return estimateFrontSize(solid->d, blockSize(solid));
}
