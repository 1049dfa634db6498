#include "materialLaws/constantResponse.h"

#include "core/quad.h"

// Column k of each matrix is for component k of the gradient.
typedef struct {
    Response inner;
    Rows stress[9];
    Tensor completion[9]; // what plane stress adds to the gradient
    bool completes;
} Parameters;

// The stress depends on the symmetric part alone.
KERNEL static void multiply(const Parameters *restrict p, int count,
                            const Tensor *restrict gradients, Tensor *restrict stresses)
{
    for (int n = 0; n < count; n++) {
        const Tensor *G = &gradients[n];
        Rows sum = {0};
        FOR_EACH_AXIS (i) {
            const int j = (i + 1) % 3;
            sum = addRows(addRows(sum, G->c[i][i], p->stress[4 * i]), G->c[i][j] + G->c[j][i],
                          p->stress[3 * i + j]);
        }
        storeRows(&stresses[n], sum);
    }
}

KERNEL static void complete(const Parameters *p, int count, Tensor *gradients)
{
    for (int i = 0; i < count; i++) {
        Tensor whole = gradients[i];
        for (int k = 0; k < 9; k++)
            whole = tensorAddScaled(whole, gradients[i].c[k / 3][k % 3], p->completion[k]);
        gradients[i] = whole;
    }
}

static void evaluate(const void *parameters, const LawBatch *batch)
{
    const Parameters *p = parameters;
    if (batch->tangent || batch->meanStress) {
        respond(p->inner, batch);
        return;
    }
    multiply(p, batch->count, batch->gradient, batch->stress);
    if (p->completes)
        complete(p, batch->count, batch->gradient);
}

Response asMatrix(Response response)
{
    Parameters p = {.inner = response};
    for (int k = 0; k < 9; k++) {
        const Tensor given = outer(axisVector(k / 3), axisVector(k % 3));
        Tensor gradient = given, stress;
        double noState = 0;
        respond(response, &(LawBatch){.count = 1,
                                      .gradient = &gradient,
                                      .stress = &stress,
                                      .oldState = &noState,
                                      .newState = &noState});
        p.stress[k] = rowsAt(&stress);
        p.completion[k] = tensorAddScaled(gradient, -1, given);
        p.completes |= doubleDot(p.completion[k], p.completion[k]) > 0;
    }
    return (Response){evaluate, duplicate(&p, 1, sizeof p)};
}
