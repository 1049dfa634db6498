// A law with history and a boundary condition, as a user's library would add them.
#include <stddef.h>

#include "solidFoam/plugin.h"

// A Maxwell fluid in shear, by implicit Euler. Its state is the viscous strain.
static void maxwellStress(const double *parameters, const SolidFoamMaterialPoint *point,
                          double stress[3][3])
{
    const double mean = (point->gradient[0][0] + point->gradient[1][1] + point->gradient[2][2]) / 3;
    const double kept = 1 / (1 + point->step / parameters[2]);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            const double elastic = (point->gradient[i][j] + point->gradient[j][i]) / 2 -
                                   (i == j) * mean - point->state[3 * i + j];
            stress[i][j] = 2 * parameters[0] * kept * elastic;
            point->state[3 * i + j] += (1 - kept) * elastic;
        }
}

static double bulkModulus(const double *parameters)
{
    return parameters[1];
}

static const char *check(const double *parameters)
{
    return parameters[2] > 0 ? NULL : "tau must be positive";
}

static const SolidFoamLaw maxwell = {
    .name = "maxwellFluid",
    .summary = "Relaxes in shear.",
    .keywords = (const SolidFoamKeyword[]){{"mu", "Pa", NULL, "shear modulus"},
                                           {"K", "Pa", NULL, "bulk modulus"},
                                           {"tau", "s", "1", "relaxation time"},
                                           {0}},
    .stateSize = 9,
    .stress = maxwellStress,
    .bulkModulus = bulkModulus,
    .check = check};

static void pull(const double *parameters, const SolidFoamFace *face, SolidFoamFaceLoad *load)
{
    for (int i = 0; i < 3; i++)
        load->traction[i] = parameters[0] * face->position[0] * face->normal[i];
}

static const SolidFoamCondition pulled = {
    "pulled", "A normal stress that grows with x.",
    (const SolidFoamKeyword[]){{"slope", "Pa/m", NULL, "its slope"}, {0}}, pull};

const SolidFoamPlugin solidFoamPlugin = {SOLIDFOAM_PLUGIN_VERSION,
                                         (const SolidFoamLaw *const[]){&maxwell, NULL},
                                         (const SolidFoamCondition *const[]){&pulled, NULL}};
