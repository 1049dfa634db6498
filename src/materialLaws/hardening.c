#include "materialLaws/hardening.h"

#include "dictionary/tables/tableReader.h"

const Keyword misesKeywords[] = {MISES_KEYWORDS, {0}};

static const Table *readHardening(Settings settings)
{
    const Table *table =
        readTable(settings.dict, (Signature){"yield stress", "", "Pa", .width = 1}, BOUNDS_WARN);
    if (table->x[0] != 0)
        failAt(table->place,
               "the hardening table starts at a plastic strain of %g. It must start at 0, with the "
               "first yield stress, and have the strain in its first column",
               table->x[0]);
    for (int i = 0; i < table->nRows; i++)
        if (table->values[i] <= 0)
            failAt(table->place, "the yield stress at a plastic strain of %g must be positive",
                   table->x[i]);
    if (table->outOfBounds == BOUNDS_ZERO ||
        (table->outOfBounds >= BOUNDS_ERROR && table->nRows > 2))
        failAt(table->place,
               "a hardening table holds its last stress beyond its end. Set 'outOfBounds clamp'");
    if (table->interpolation != INTERPOLATE_LINEAR)
        failAt(table->place,
               "a hardening table is linear between its rows. Remove 'interpolationScheme'");
    return table;
}

static const Table *scaled(const Table *table, double factor)
{
    Table *copy = duplicate(table, 1, sizeof *table);
    copy->values = NEW(double, table->nRows);
    for (int i = 0; i < table->nRows; i++)
        copy->values[i] = factor * table->values[i];
    return copy;
}

// A law that varies is read again at each point, but its file only once.
void readMises(Law *law, Settings settings)
{
    const Moduli moduli = readElasticConstants(settings);
    if (!law->typedHardening)
        law->typedHardening = readHardening(settings);
    const Mises parameters = {
        moduli.mu, isSet(settings, "yieldScale")
                       ? scaled(law->typedHardening, positiveSetting(settings, "yieldScale"))
                       : law->typedHardening};
    KEEP_PARAMETERS(law, parameters);
    law->bulkModulus = moduli.K;
    law->hardening = parameters.hardening;
    law->stateSize = 1 + 6;
    law->fields[0] = "epsilonPEq";
}

// The row whose line goes on without end.
static int lastRow(const Table *hardening)
{
    return hardening->nRows == 2 && hardening->values[1] > hardening->values[0]
               ? 0
               : hardening->nRows - 1;
}

static int rowAt(const Table *hardening, double strain)
{
    return strain >= hardening->x[lastRow(hardening)] ? lastRow(hardening)
                                                      : tableInterval(hardening, strain);
}

static double alongRow(const Table *hardening, int row, double strain, double *slope)
{
    const double *x = hardening->x + row, *y = hardening->values + row;
    *slope = row + 1 < hardening->nRows ? (y[1] - y[0]) / (x[1] - x[0]) : 0;
    return y[0] + *slope * (strain - x[0]);
}

double yieldStress(const Table *hardening, double strain)
{
    double slope = 0;
    return alongRow(hardening, rowAt(hardening, strain), strain, &slope);
}

double plasticIncrement(const Table *hardening, double strain, double trial, double stiffness,
                        double *slope)
{
    for (int row = rowAt(hardening, strain), first = row;; row++) {
        const double excess = trial - alongRow(hardening, row, strain, slope);
        // A point that was left on the yield surface starts elastic, whatever the round-off.
        if (row == first && excess <= 1e-10 * trial)
            return 0;
        const double increment = excess / (stiffness + *slope);
        if (row == lastRow(hardening) ||
            (increment >= 0 && strain + increment <= hardening->x[row + 1]))
            return increment;
    }
}

Tensor trialShearStress(double mu, const LawPoint *point, const double *inelasticStrain)
{
    const Tensor trial =
        tensorAddScaled(shearStress(mu, point), -2 * mu, loadSymmetric(inelasticStrain));
    return point->law->initialStress < 0
               ? trial
               : tensorAddScaled(trial, 1, deviator(initialStressAt(point)));
}

Tensor returnRadially(double mu, const LawPoint *point, Tensor trial, double increment,
                      double slope)
{
    const double size = sqrt(1.5 * doubleDot(trial, trial)), lost = 3 * mu * increment / size;
    point->state[0] += increment;
    storeSymmetric(point->state + 1,
                   tensorAddScaled(loadSymmetric(point->state + 1), 1.5 * increment / size, trial));
    if (point->tangent) {
        shearStress(mu * (1 - lost), point);
        addToTangent(point->tangent, 3 * mu * (lost - 3 * mu / (3 * mu + slope)) / (size * size),
                     trial, trial);
    }
    return tensorScale(1 - lost, trial);
}
