#include "boundaryConditions/condition.h"

static void evaluate(const void *parameters, const FacePoint *point, FaceLoad *load)
{
    (void)parameters, (void)point;
    load->absorbsWaves = true;
}

const ConditionType solidNonReflecting = {
    {"solidNonReflecting",
     "Lets waves out, in dynamics: σ·n = −Z ∂u/∂t, with the impedance Z of the unstrained solid. "
     "Exact "
     "for waves that meet it squarely. It carries no static load.",
     NULL},
    NULL,
    .evaluate = evaluate};
