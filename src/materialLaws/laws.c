#include "materialLaws/laws.h"

extern const LawType linearElastic, abaqusUmatLinearElastic, orthotropicLinearElastic,
    anisotropicLinearElastic, anisotropicBiotElastic, linearElasticMisesPlastic,
    linearElasticMohrCoulombPlastic, viscousHookeanElastic, linearElasticNortonCreep,
    StVenantKirchhoffElastic, neoHookeanElastic, MooneyRivlinElastic, YeohElastic, OgdenElastic,
    GentElastic, isotropicFungElastic, GuccioneElastic, HolzapfelGasserOgdenElastic,
    viscoNeoHookeanElastic, neoHookeanElasticMisesPlastic, ChabochePlastic, JohnsonCookPlastic,
    DruckerPragerPlastic, abaqusUmat;

const Registry materialLaws = {"material law",
                               (const TypeInfo *const[]){&linearElastic.info,
                                                         &orthotropicLinearElastic.info,
                                                         &anisotropicLinearElastic.info,
                                                         &anisotropicBiotElastic.info,
                                                         &linearElasticMisesPlastic.info,
                                                         &linearElasticMohrCoulombPlastic.info,
                                                         &viscousHookeanElastic.info,
                                                         &linearElasticNortonCreep.info,
                                                         &StVenantKirchhoffElastic.info,
                                                         &neoHookeanElastic.info,
                                                         &MooneyRivlinElastic.info,
                                                         &YeohElastic.info,
                                                         &OgdenElastic.info,
                                                         &GentElastic.info,
                                                         &isotropicFungElastic.info,
                                                         &GuccioneElastic.info,
                                                         &HolzapfelGasserOgdenElastic.info,
                                                         &viscoNeoHookeanElastic.info,
                                                         &neoHookeanElasticMisesPlastic.info,
                                                         &ChabochePlastic.info,
                                                         &JohnsonCookPlastic.info,
                                                         &DruckerPragerPlastic.info,
                                                         &abaqusUmat.info,
                                                         &abaqusUmatLinearElastic.info,
                                                         NULL}};

// Plane stress finds its normal strain again by that change.
Tensor recalledStress(const LawPoint *point, Tensor stress, Tensor then)
{
    const Law *law = point->law;
    const Tensor change = tensorAddScaled(point->gradient, -1, then),
                 strain = smallStrain(
                     law->finiteStrain ? product(change, inverse(deformation(then))) : change);
    if (point->tangent)
        *point->tangent = *law->resting;
    return tensorAddScaled(stress, 1, applyTangent(law->resting, strain));
}

int requestInput(Law *law, const char *key, const char *unit, int width, bool isDirection)
{
    const int offset = law->stateSize;
    law->inputs[law->nInputs++] = (PointInput){key, unit, width, offset, isDirection};
    law->stateSize += width;
    return offset;
}

const PointInput *findInput(const Law *law, const char *key)
{
    for (const PointInput *input = law->inputs; input < law->inputs + law->nInputs; input++)
        if (same(input->key, key))
            return input;
    return NULL;
}

Tensor axesFrom(const double *directions)
{
    const Vector first = loadVector(directions),
                 second = unit(apply(tangential(first), loadVector(directions + 3)));
    return addOuter(addOuter(outer(first, axisVector(0)), second, axisVector(1)),
                    cross(first, second), axisVector(2));
}

Tensor materialAxes(const Law *law, const double *state)
{
    const PointInput *first = state ? findInput(law, "materialDirectionX") : NULL;
    return first ? axesFrom(state + first->offset) : spherical(1);
}
