#include "materialLaws/prony.h"

#include "materialLaws/elasticConstants.h"

static const double *positiveList(Settings settings, const char *key, int *count)
{
    Cursor cursor = cursorOn(setting(settings, key));
    const double *values = takeQuantities(&cursor, declaration(settings, key)->unit, 1, count);
    expectEnd(&cursor);
    for (int i = 0; i < *count; i++)
        if (values[i] <= 0)
            failAt(cursor.place, "every value in '%s' must be positive", key);
    return values;
}

Prony readProny(Settings settings)
{
    const double longE = positiveSetting(settings, "EInfinity"), nu = readPoissonRatio(settings);
    Prony prony = {.longMu = longE / (2 + 2 * nu), .K = longE / (3 - 6 * nu)};
    int nTimes = 0;
    const double *E = positiveList(settings, "E", &prony.count);
    prony.times = positiveList(settings, "relaxationTimes", &nTimes);
    if (nTimes != prony.count || nTimes > 100)
        failAt(setting(settings, "E")->place,
               "there are %d moduli and %d relaxation times. They must pair up, to at most 100",
               prony.count, nTimes);
    prony.mu = NEW(double, prony.count);
    for (int i = 0; i < prony.count; i++)
        prony.mu[i] = E[i] / (2 + 2 * nu);
    return prony;
}
