// A user's laws and conditions, written against release 0.1.0. They use every member of plugin.h.
#include <math.h>
#include <stddef.h>

#include "solidFoam/plugin.h"

enum { MU, BULK, AGEING, TAU };

// The deviator fades over tau, and gains 2 mu (1 + ageing t) times the change of strain.
static void ageingStress(const double *parameters, const SolidFoamMaterialPoint *point,
                         double stress[3][3])
{
    const double(*g)[3] = point->gradient;
    const double modulus = 2 * parameters[MU] * (1 + parameters[AGEING] * point->time);
    const double fading = exp(-point->step / parameters[TAU]);
    const double dilatation = g[0][0] + g[1][1] + g[2][2];
    double *oldStrain = point->state, *oldStress = point->state + 9;
    for (int n = 0; n < 9; n++) {
        const int i = n / 3, j = n % 3;
        const double strain = (g[i][j] + g[j][i]) / 2 - (i == j ? dilatation / 3 : 0);
        stress[i][j] = fading * oldStress[n] + modulus * (strain - oldStrain[n]);
        oldStrain[n] = strain;
        oldStress[n] = stress[i][j];
    }
}

static double givenBulkModulus(const double *parameters)
{
    return parameters[BULK];
}

static const char *checkAgeing(const double *parameters)
{
    return parameters[AGEING] < 0 ? "it cannot grow younger" : NULL;
}

static const SolidFoamKeyword ageingKeywords[] = {{"mu", "Pa", NULL, "the first shear modulus"},
                                                  {"K", "Pa", NULL, "the bulk modulus"},
                                                  {"ageing", NULL, NULL, "the rate of stiffening"},
                                                  {"tau", "s", "2", "the time of fading"},
                                                  {0}};
static const SolidFoamLaw ageing = {.name = "userAgeing",
                                    .summary = "Stiffens with age, and relaxes.",
                                    .keywords = ageingKeywords,
                                    .stateSize = 18,
                                    .stress = ageingStress,
                                    .bulkModulus = givenBulkModulus,
                                    .check = checkAgeing};

// mu (F Fᵀ − I), which in simple shear tells the gradient from its transpose.
static void rubberStress(const double *parameters, const SolidFoamMaterialPoint *point,
                         double stress[3][3])
{
    const double(*g)[3] = point->gradient;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            stress[i][j] = parameters[MU] * (g[i][j] + g[j][i] + g[i][0] * g[j][0] +
                                             g[i][1] * g[j][1] + g[i][2] * g[j][2]);
}

static const SolidFoamKeyword rubberKeywords[] = {{"mu", "Pa", NULL, "the shear modulus"}, {0}};
static const SolidFoamLaw rubber = {.name = "userRubber",
                                    .summary = "Neo-Hookean, with no Poisson effect.",
                                    .keywords = rubberKeywords,
                                    .finiteStrain = true,
                                    .stress = rubberStress};

static void pull(const double *parameters, const SolidFoamFace *face, SolidFoamFaceLoad *load)
{
    for (int i = 0; i < 3; i++)
        load->traction[i] = parameters[0] * face->normal[i];
    load->pressure = parameters[1];
}

static const SolidFoamKeyword pullKeywords[] = {
    {"tension", "Pa", NULL, "outwards"}, {"ambient", "Pa", "0", "inwards"}, {0}};
static const SolidFoamCondition pulled = {"userPull", "A tension less a pressure.", pullKeywords,
                                          pull};

static void shear(const double *parameters, const SolidFoamFace *face, SolidFoamFaceLoad *load)
{
    for (int i = 0; i < 3; i++)
        load->fixed[i][i] = 1;
    load->displacement[0] = parameters[0] * face->time * face->position[1];
}

static const SolidFoamKeyword shearKeywords[] = {{"rate", NULL, NULL, "of shear"}, {0}};
static const SolidFoamCondition sheared = {"userShear", "Simple shear.", shearKeywords, shear};

static const SolidFoamLaw *const laws[] = {&ageing, &rubber, NULL};
static const SolidFoamCondition *const conditions[] = {&pulled, &sheared, NULL};
const SolidFoamPlugin solidFoamPlugin = {SOLIDFOAM_PLUGIN_VERSION, laws, conditions};
