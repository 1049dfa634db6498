#include "materialLaws/response.h"

#include "core/quad.h"
#include "materialLaws/logarithmicStrain.h"

// The mean Kirchhoff stress over K, (1 − J^−β)/β, and J times its derivative by J.
static double volumeStress(const Law *law, double J, double *derivative)
{
    const double beta = law->bulkExponent;
    *derivative = beta == -2 ? J * J : pow(J, -beta);
    return beta == 0 ? log(J) : (1 - *derivative) / beta;
}

double dilation(const Law *law, Tensor gradient, Tensor *derivative)
{
    *derivative = spherical(1);
    if (!law->finiteStrain)
        return trace(gradient);
    const Tensor F = deformation(gradient);
    const double J = determinant(F);
    double rate = 0;
    const double value = volumeStress(law, J, &rate);
    *derivative = tensorScale((rate - value) / (J * J), cofactor(F));
    return J > 0 ? value / J : NAN;
}

// Newton's method, in log J.
double volumeStrainAt(const Law *law, double meanStress, double *compliance)
{
    const double target = meanStress / law->bulkModulus;
    *compliance = 1 / law->bulkModulus;
    if (!law->finiteStrain)
        return target;
    double J = 1;
    for (int i = 0; i < 50; i++) {
        double rate = 0;
        const double value = volumeStress(law, J, &rate),
                     step = (target * J - value) / (rate - value);
        *compliance = J * J / ((rate - value) * law->bulkModulus);
        J *= exp(fmax(fmin(step, 1), -1));
        if (fabs(step) < 1e-9)
            return J - 1;
    }
    return NAN;
}

double meanStressOf(const Law *law, Tensor gradient)
{
    Tensor derivative;
    return law->bulkModulus * dilation(law, gradient, &derivative);
}

Tensor cauchyStress(const Law *law, Tensor gradient, Tensor stress)
{
    const Tensor F = deformation(gradient);
    return law->finiteStrain ? tensorScale(1 / determinant(F), product(stress, transpose(F)))
                             : stress;
}

// T (F f) ⊗ (F f), for a second Piola-Kirchhoff stress T f ⊗ f.
static Tensor addActiveStress(const Law *law, const LawPoint *point, Tensor stress)
{
    const double share =
        law->active.rampTime > 0 ? fmin(fmax(point->time / law->active.rampTime, 0), 1) : 1;
    const Vector fibre =
        apply(deformation(point->gradient), loadVector(point->state + law->active.fibre));
    return addOuter(stress, scale(share * law->active.tension, fibre), fibre);
}

// The law's own stress, with the active and the initial stress, which turn with the material.
static Tensor ownStress(const Law *law, const LawPoint *point, const double *oldState)
{
    if (law->stateSize > 0)
        memcpy(point->state, oldState, (size_t)law->stateSize * sizeof *oldState);
    Tensor stress = law->isLogarithmic ? stressByLogarithmicStrain(law, point)
                                       : law->type->stress(law->parameters, point);
    if (law->active.tension != 0)
        stress = addActiveStress(law, point, stress);
    if (law->initialStress < 0)
        return stress;
    const Tensor initial = loadSymmetric(oldState + law->initialStress);
    if (law->type->traits & LAW_TAKES_INITIAL_STRESS)
        return law->type->traits & LAW_FLOWS ? addSpherical(stress, trace(initial) / 3) : stress;
    return tensorAddScaled(stress, 1,
                           law->finiteStrain ? pushForward(deformation(point->gradient), initial)
                                             : initial);
}

// By forward differences. The unperturbed point comes last, so that its state is the one kept.
static Tensor stressAndDifferences(const Law *law, LawPoint point, const double *oldState,
                                   unsigned idleColumns, Tangent *tangent)
{
    const double h = 3e-8 * fmax(sqrt(doubleDot(point.gradient, point.gradient)),
                                 law->finiteStrain ? 1e-2 : 1e-6);
    Tensor perturbed[9];
    for (unsigned k = 0; k < 9; k++) {
        LawPoint moved = point;
        moved.gradient.c[k / 3][k % 3] += h;
        if (!(idleColumns >> k & 1U))
            perturbed[k] = ownStress(law, &moved, oldState);
    }
    const Tensor stress = ownStress(law, &point, oldState);
    for (unsigned k = 0; k < 9; k++)
        for (int i = 0; i < 9; i++)
            tangent->c[i][k] = idleColumns >> k & 1U
                                   ? 0
                                   : (perturbed[k].c[i / 3][i % 3] - stress.c[i / 3][i % 3]) / h;
    return stress;
}

static Tensor addSmallStrainMean(const Law *law, Tensor gradient, const double *mean, Tensor stress,
                                 Tangent *tangent)
{
    for (int i = 0; tangent && !mean && i < 9; i += 4)
        for (int k = 0; k < 9; k += 4)
            tangent->c[i][k] += law->bulkModulus;
    return tensorAddScaled(stress, mean ? *mean : law->bulkModulus * trace(gradient), spherical(1));
}

// P = τ F⁻ᵀ, so dP = (dτ − P dFᵀ) F⁻ᵀ.
static Tensor toPiola(const Law *law, Tensor gradient, const double *mean, Tensor kirchhoff,
                      Tangent *tangent)
{
    const Tensor F = deformation(gradient);
    const double J = determinant(F);
    const Tensor inverseTranspose = tensorScale(1 / J, cofactor(F));
    double rate = 0;
    const double own = volumeStress(law, J, &rate),
                 value = mean ? J * *mean : law->bulkModulus * own;
    const Tensor piola =
        product(tensorAddScaled(kirchhoff, J > 0 ? value : NAN, spherical(1)), inverseTranspose);
    if (!tangent)
        return piola;
#pragma GCC unroll 9
    for (int k = 0; k < 9; k++) {
        Tensor change =
            spherical((mean ? value : law->bulkModulus * rate) * inverseTranspose.c[k / 3][k % 3]);
        for (int i = 0; i < 9; i++)
            change.c[i / 3][i % 3] += tangent->c[i][k];
        for (int i = 0; i < 3; i++)
            change.c[i][k / 3] -= piola.c[i][k % 3];
        change = product(change, inverseTranspose);
        for (int i = 0; i < 9; i++)
            tangent->c[i][k] = change.c[i / 3][i % 3];
    }
    return piola;
}

KERNEL static void evaluate(const void *parameters, const LawBatch *batch)
{
    const Law *law = parameters;
    const bool turnsStress = law->finiteStrain && isStressedAtRest(law) &&
                             !(law->type->traits & LAW_TAKES_INITIAL_STRESS),
               byDifferences = batch->tangent && (!law->hasTangent || turnsStress);
    for (int i = 0; i < batch->count; i++) {
        const size_t offset = (size_t)i * (size_t)law->stateSize;
        Tangent *tangent = batch->tangent ? &batch->tangent[i] : NULL;
        const LawPoint point = {batch->gradient[i],
                                batch->newState + offset,
                                batch->time,
                                batch->step,
                                byDifferences ? NULL : tangent,
                                law,
                                batch->surroundings ? &batch->surroundings[i] : NULL};
        const Tensor stress = byDifferences
                                  ? stressAndDifferences(law, point, batch->oldState + offset,
                                                         batch->idleColumns, tangent)
                                  : ownStress(law, &point, batch->oldState + offset);
        const double *mean = batch->meanStress ? &batch->meanStress[i] : NULL;
        batch->stress[i] = law->finiteStrain
                               ? toPiola(law, point.gradient, mean, stress, tangent)
                               : addSmallStrainMean(law, point.gradient, mean, stress, tangent);
    }
}

Response responseOf(const Law *law)
{
    return (Response){evaluate, law};
}

LawBatch partOfBatch(const LawBatch *batch, int first, int count, int stateSize)
{
    LawBatch part = *batch;
    part.count = count;
    part.gradient += first;
    part.stress += first;
    part.oldState += first * stateSize;
    part.newState += first * stateSize;
    part.tangent = part.tangent ? part.tangent + first : NULL;
    part.meanStress = part.meanStress ? part.meanStress + first : NULL;
    part.points = part.points ? part.points + first : NULL;
    part.surroundings = part.surroundings ? part.surroundings + first : NULL;
    part.thinning = part.thinning ? part.thinning + first : NULL;
    return part;
}
