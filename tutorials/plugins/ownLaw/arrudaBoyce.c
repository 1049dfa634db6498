// Arruda and Boyce's eight-chain rubber, as a series of five terms, and incompressible:
// W = μ Σ cᵢ (I₁ⁱ − 3ⁱ)/λₘ²⁽ⁱ⁻¹⁾.
#include <math.h>
#include <stddef.h>

#include <solidFoam/plugin.h>

enum { MU, LOCKING_STRETCH };

static const SolidFoamKeyword keywords[] = {
    {"mu", "Pa", NULL, "the shear modulus of very long chains"},
    {"lockingStretch", "", NULL, "the stretch at which a chain is straight"},
    {0}};

// The deviator of Kirchhoff's stress: 2 ∂W/∂I₁ dev b, where b = F Fᵀ/J^⅔ and I₁ = tr b.
static void stress(const double *parameters, const SolidFoamMaterialPoint *point, double tau[3][3])
{
    double F[3][3], b[3][3], J = 0;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            F[i][j] = (i == j) + point->gradient[i][j];
    for (int i = 0; i < 3; i++)
        J += F[0][i] *
             (F[1][(i + 1) % 3] * F[2][(i + 2) % 3] - F[1][(i + 2) % 3] * F[2][(i + 1) % 3]);
    const double scale = pow(J, -2.0 / 3);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            b[i][j] = scale * (F[i][0] * F[j][0] + F[i][1] * F[j][1] + F[i][2] * F[j][2]);

    const double I1 = b[0][0] + b[1][1] + b[2][2], x = I1 / pow(parameters[LOCKING_STRETCH], 2);
    const double series = 1 + x * (0.2 + x * (11.0 / 175 + x * (19.0 / 875 + x * 519 / 67375)));
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            tau[i][j] = parameters[MU] * series * (b[i][j] - (i == j) * I1 / 3);
}

static double bulkModulus(const double *parameters)
{
    (void)parameters;
    return INFINITY;
}

static const char *check(const double *parameters)
{
    if (parameters[MU] <= 0)
        return "mu must be positive";
    return parameters[LOCKING_STRETCH] <= 1 ? "lockingStretch must be above 1" : NULL;
}

static const SolidFoamLaw law = {.name = "ArrudaBoyceElastic",
                                 .summary = "Incompressible eight-chain rubber.",
                                 .keywords = keywords,
                                 .finiteStrain = true,
                                 .stress = stress,
                                 .bulkModulus = bulkModulus,
                                 .check = check};

static const SolidFoamLaw *const laws[] = {&law, NULL};

const SolidFoamPlugin solidFoamPlugin = {.version = SOLIDFOAM_PLUGIN_VERSION, .laws = laws};
