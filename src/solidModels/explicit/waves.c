#include "solidModels/explicit/waves.h"

#include "solid/surroundings.h"

// The greatest (a ⊗ n):C:(a ⊗ n), by power iteration from the stiffest pair of axes. The start is
// tilted, since an axis may be a stationary direction without being the fastest.
double waveModulus(const Space *space, const Tangent *tangent)
{
    Vector a = {0}, n = {0};
    double best = 0;
    for (int j = 0; j < space->nDimensions; j++) {
        const Tensor acoustic = acousticTensor(tangent, space->basis[j]);
        for (int i = 0; i < 3; i++)
            if (!(acoustic.c[i][i] <= best)) {
                best = acoustic.c[i][i];
                a = rowOf(acoustic, i);
                n = space->basis[j];
            }
    }
    n = add(n, (Vector){{0.2, 0.25, 0.3}});
    for (int i = 0; i < 8 && best > 0; i++) {
        a = unit(inSpace(space, a));
        n = unit(inSpace(space, n));
        const Tensor stress = applyTangent(tangent, outer(a, n));
        best = fmax(best, dot(a, apply(stress, n)));
        a = apply(stress, n);
        n = apply(transpose(stress), a);
    }
    return best;
}

// The unstrained tangent, as if the deformed solid were that: δP = J C:(δF F⁻¹) F⁻ᵀ.
static Tangent elasticTangent(const Material *material, Tensor gradient)
{
    if (!material->law->finiteStrain)
        return material->elastic;
    const Tensor F = deformation(gradient), inverseF = inverse(F), areas = cofactor(F);
    Tangent tangent;
    for (int k = 0; k < 9; k++) {
        const Tensor change = product(
            applyTangent(&material->elastic, outer(axisVector(k / 3), rowOf(inverseF, k % 3))),
            areas);
        for (int i = 0; i < 9; i++)
            tangent.c[i][k] = change.c[i / 3][i % 3];
    }
    return tangent;
}

// A fibre that is slack may be taut before the wave is found again.
static Tensor withTautFibres(const Law *law, const double *state, Tensor gradient)
{
    Tensor taut = gradient;
    for (int i = 0; law->finiteStrain && i < law->nInputs; i++) {
        if (!law->inputs[i].isDirection)
            continue;
        const Vector fibre = loadVector(state + law->inputs[i].offset);
        const double stretch = magnitude(apply(isochoricPart(gradient), fibre));
        if (stretch > 0.98 && stretch < 1.002)
            taut = tensorAddScaled(
                taut, 1.002 - stretch,
                product(deformation(gradient), tensorScale(1.5, deviator(outer(fibre, fibre)))));
    }
    return taut;
}

// A point that is yielding still unloads elastically.
Wave findWave(const Integrator *integrator, int cell, Tensor gradient, const double *state,
              Tangent *tangent)
{
    const Solid *solid = integrator->solid;
    const Material *material = materialAt(solid, cell);
    const double atRest = integrator->waveModuli[solid->d->materialOf[cell]];
    *tangent = material->elastic;
    if (material->isLinear && material->law->nInputs == 0)
        return (Wave){gradient, sqrt(atRest / material->density)};
    Tensor stress, trial = withTautFibres(material->law, state, gradient);
    const Surroundings around = solid->laws.seeSurroundings
                                    ? surroundingsOf(solid, cell, true, gradient)
                                    : (Surroundings){0};
    respond(material->response, &(LawBatch){.count = 1,
                                            .gradient = &trial,
                                            .stress = &stress,
                                            .oldState = state,
                                            .newState = integrator->spareState,
                                            .time = solid->time.moment.time,
                                            .step = material->law->probeStep,
                                            .surroundings = &around,
                                            .tangent = tangent});
    double modulus = waveModulus(&solid->mesh->space, tangent);
    if (canYield(material->law)) {
        const Tangent elastic = elasticTangent(material, gradient);
        const double elasticModulus = waveModulus(&solid->mesh->space, &elastic);
        *tangent = modulus < 1.1 * elasticModulus ? elastic : *tangent;
        modulus = fmax(modulus, elasticModulus);
    }
    return (Wave){gradient, isfinite(doubleDot(stress, stress))
                                ? sqrt(fmax(modulus, 0.25 * atRest) / material->density)
                                : NAN};
}

// Zero in a cell that cannot go on.
static double limitIn(const Integrator *integrator, int cell)
{
    const double limit = integrator->lengths[cell] / integrator->waves[cell].speed;
    return limit > 0 ? limit : 0;
}

Vector limitingPosition(const Integrator *integrator)
{
    Least least = NONE_YET;
    for (int c = 0; c < integrator->solid->d->nCells; c++)
        keepLeast(&least, limitIn(integrator, c), integrator->solid->mesh->cellCentre[c]);
    return leastOfAll(least).position;
}

void findLimit(Integrator *integrator)
{
    const Solid *solid = integrator->solid;
    if (!(isFiniteStrain(solid) ? onAnyRank(integrator->limitIsStale) : integrator->limitIsStale))
        return;
    double limit = INFINITY, stiffest = 0;
    for (int c = 0; c < solid->d->nCells; c++) {
        const double own = limitIn(integrator, c), speed = integrator->waves[c].speed;
        limit = own < limit ? own : limit;
        stiffest = speed > stiffest ? speed : stiffest;
    }
    double fastestAtRest = 0;
    for (int i = 0; i < solid->d->nMaterials; i++)
        fastestAtRest =
            fmax(fastestAtRest, sqrt(integrator->waveModuli[i] / solid->materials[i].density));
    double worst[2] = {-limit, stiffest / fastestAtRest};
    maxOverRanks(worst, 2);
    integrator->limitIsStale = false;
    // Godunov's stages take the mass damping explicitly.
    integrator->limit =
        1 / (-1 / worst[0] + (integrator->type->usesFluxPoints ? 0 : solid->time.massDamping / 2));
    if (worst[0] == 0 || worst[1] > 1e3)
        fail(
            SOLIDFOAM_NOT_CONVERGED,
            "at time %g the cell at %s %s. The mesh cannot follow the deformation there, or a load "
            "jumps too far in one step. The times that were written stand",
            solid->old.when.time, vectorText(limitingPosition(integrator)),
            worst[0] == 0 ? "turns inside out, or goes beyond its law's range"
                          : "is crushed, and its stable step is a thousandth of what it was");
}
