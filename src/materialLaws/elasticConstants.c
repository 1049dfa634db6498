#include "materialLaws/elasticConstants.h"

enum { YOUNG, POISSON, SHEAR, BULK, LAMBDA, N_CONSTANTS };

static const char *const names[N_CONSTANTS] = {"E", "nu", "mu", "K", "lambda"};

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
    const double implied[N_CONSTANTS] = {mu * (3 * lambda + 2 * mu) / (lambda + mu),
                                         lambda / (2 * (lambda + mu)), mu, lambda + 2 * mu / 3,
                                         lambda};
    for (int i = 0; i < N_CONSTANTS; i++)
        if (fabs(given[i] - implied[i]) >
            1e-3 * (fabs(implied[i]) + (i == POISSON ? 0.1 : 0.1 * mu)))
            failAt(setting(settings, names[i])->place,
                   "%s is %g, but the other elastic constants make it %g. Give just two", names[i],
                   given[i], implied[i]);
}

Lame readElasticConstants(Settings settings)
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
    if (given[POISSON] <= -1 || given[POISSON] >= 0.5)
        failAt(setting(settings, "nu")->place,
               "nu = %g is impossible here: Poisson's ratio must lie above -1 and below 0.5",
               given[POISSON]);
    const Lame lame = fromAnyTwo(given);
    if (!(lame.mu > 0 && lame.lambda + 2 * lame.mu / 3 > 0 && isfinite(lame.mu + lame.lambda)))
        failAt(settings.dict->place,
               "the elastic constants of '%s' give a shear or bulk modulus that is not positive "
               "and finite",
               settings.dict->name);
    checkAgreement(settings, given, lame);
    return lame;
}

Tensor hookeStress(Lame lame, Tensor gradient)
{
    return tensorAddScaled(spherical(lame.lambda * trace(gradient)), lame.mu,
                           tensorAddScaled(gradient, 1, transpose(gradient)));
}

Tangent hookeTangent(Lame lame)
{
    Tangent tangent = {0};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            tangent.c[3 * i + i][3 * j + j] += lame.lambda;
            tangent.c[3 * i + j][3 * i + j] += lame.mu;
            tangent.c[3 * i + j][3 * j + i] += lame.mu;
        }
    return tangent;
}
