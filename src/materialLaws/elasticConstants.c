#include "materialLaws/elasticConstants.h"

enum { YOUNG, POISSON, SHEAR, BULK, LAMBDA, N_CONSTANTS };

static const char *const names[N_CONSTANTS] = {"E", "nu", "mu", "K", "lambda"};

typedef struct {
    double mu, lambda;
} Lame;

// Absent constants are NAN.
static Lame fromAnyTwo(const double *given)
{
    const double E = given[YOUNG], nu = given[POISSON], K = given[BULK], lambda = given[LAMBDA];
    double mu = given[SHEAR];
    if (isnan(mu) && !isnan(nu))
        mu = !isnan(E)   ? E / (2 + 2 * nu)
             : !isnan(K) ? 3 * K * (1 - 2 * nu) / (2 + 2 * nu)
                         : lambda * (1 - 2 * nu) / (2 * nu);
    else if (isnan(mu) && !isnan(K))
        mu = !isnan(E) ? 3 * K * E / (9 * K - E) : 1.5 * (K - lambda);
    else if (isnan(mu))
        mu = (E - 3 * lambda + sqrt(E * E + 9 * lambda * lambda + 2 * E * lambda)) / 4;
    if (!isnan(nu))
        return (Lame){mu, 2 * mu * nu / (1 - 2 * nu)};
    if (!isnan(lambda))
        return (Lame){mu, lambda};
    return (Lame){mu, !isnan(K) ? K - 2 * mu / 3 : mu * (E - 2 * mu) / (3 * mu - E)};
}

static void checkAgreement(Settings settings, const double *given, Lame lame)
{
    const double mu = lame.mu, lambda = lame.lambda;
    const double nu = 0.5 - mu / (2 * (lambda + mu));
    const double implied[N_CONSTANTS] = {2 * mu * (1 + nu), nu, mu, lambda + 2 * mu / 3, lambda};
    for (int i = 0; i < N_CONSTANTS; i++)
        if (fabs(given[i] - implied[i]) > 1e-3 * (fabs(given[i]) + (i == POISSON ? 0.1 : 0.1 * mu)))
            failAt(setting(settings, names[i])->place,
                   "%s is %g, but the other elastic constants make it %g. Give just two", names[i],
                   given[i], implied[i]);
}

double readPoissonRatio(Settings settings)
{
    const double nu = numberSetting(settings, "nu");
    if (nu <= -1 || nu > 0.5)
        failAt(setting(settings, "nu")->place,
               "nu = %g is impossible: Poisson's ratio lies above -1, and is at most 0.5", nu);
    return nu;
}

Moduli readElasticConstants(Settings settings)
{
    double given[N_CONSTANTS];
    int count = 0;
    for (int i = 0; i < N_CONSTANTS; i++) {
        given[i] = !isSet(settings, names[i])    ? NAN
                   : i == POISSON || i == LAMBDA ? numberSetting(settings, names[i])
                                                 : positiveSetting(settings, names[i]);
        count += !isnan(given[i]);
    }
    if (count < 2)
        requireEntry(settings.dict, isnan(given[YOUNG]) ? "E" : "nu");
    if (!isnan(given[POISSON]))
        readPoissonRatio(settings);
    const Lame lame = fromAnyTwo(given);
    if (!(lame.mu > 0 && lame.lambda + 2 * lame.mu / 3 > 0 && isfinite(lame.mu)))
        failAt(settings.dict->place,
               "the elastic constants of '%s' give a shear or bulk modulus that is not positive "
               "",
               settings.dict->name);
    checkAgreement(settings, given, lame);
    return (Moduli){lame.mu, lame.lambda + 2 * lame.mu / 3};
}

Moduli readCompressibleConstants(Settings settings)
{
    const Moduli moduli = readElasticConstants(settings);
    if (!isfinite(moduli.K))
        failAt(settings.dict->place,
               "this law cannot be incompressible. Give it a nu below 0.5, or choose another");
    return moduli;
}

double readBulkModulus(Settings settings, double scale)
{
    if (isSet(settings, "K") && isSet(settings, "nu"))
        failAt(setting(settings, "K")->place, "both K and nu set the bulk modulus. Give just one");
    return isSet(settings, "K") ? positiveSetting(settings, "K")
                                : scale / (1 - 2 * readPoissonRatio(settings));
}

Tensor hookeStress(double mu, double lambda, Tensor gradient)
{
    return tensorAddScaled(spherical(lambda * trace(gradient)), mu,
                           tensorAddScaled(gradient, 1, transpose(gradient)));
}

Tensor shearStress(double mu, const LawPoint *point)
{
    if (point->tangent)
        *point->tangent = (Tangent){0};
    for (int i = 0; point->tangent && i < 3; i++)
        for (int j = 0; j < 3; j++) {
            point->tangent->c[3 * i + i][3 * j + j] -= 2 * mu / 3;
            point->tangent->c[3 * i + j][3 * i + j] += mu;
            point->tangent->c[3 * i + j][3 * j + i] += mu;
        }
    return hookeStress(mu, -2 * mu / 3, point->gradient);
}
