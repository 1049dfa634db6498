#include "materialLaws/law.h"

extern const LawType linearElastic, abaqusUmatLinearElastic, orthotropicLinearElastic,
    anisotropicLinearElastic, anisotropicBiotElastic, linearElasticMisesPlastic,
    linearElasticMohrCoulombPlastic, viscousHookeanElastic, linearElasticNortonCreep,
    StVenantKirchhoffElastic, neoHookeanElastic, MooneyRivlinElastic, YeohElastic, OgdenElastic,
    GentElastic, isotropicFungElastic, GuccioneElastic, HolzapfelGasserOgdenElastic,
    viscoNeoHookeanElastic, neoHookeanElasticMisesPlastic, abaqusUmat;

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
