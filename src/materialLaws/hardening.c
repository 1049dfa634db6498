#include "materialLaws/hardening.h"

const Table *readHardening(Settings settings)
{
    const Table *table = readTable(settings.dict, 1);
    if (table->x[0] != 0)
        failAt(table->place,
               "the hardening table starts at a plastic strain of %g. It must start at 0, with the "
               "first yield stress",
               table->x[0]);
    for (int i = 0; i < table->nRows; i++)
        if (table->values[i] <= 0)
            failAt(table->place, "the yield stress at a plastic strain of %g must be positive",
                   table->x[i]);
    if (table->outOfBounds >= BOUNDS_ERROR && table->nRows > 2)
        failAt(table->place,
               "a hardening table holds its last stress beyond its end. Set 'outOfBounds clamp'");
    return table;
}

double plasticIncrement(const Table *hardening, double strain, double trial, double stiffness,
                        double *slope)
{
    const int last = hardening->nRows == 2 ? 0 : hardening->nRows - 1;
    const double *x = hardening->x, *y = hardening->values;
    for (int row = strain >= x[last] ? last : tableInterval(hardening, strain), first = row;;
         row++) {
        *slope = row + 1 < hardening->nRows ? (y[row + 1] - y[row]) / (x[row + 1] - x[row]) : 0;
        const double excess = trial - y[row] - *slope * (strain - x[row]);
        // A point that was left on the yield surface starts elastic, whatever the round-off.
        if (row == first && excess <= 1e-10 * trial)
            return 0;
        const double increment = excess / (stiffness + *slope);
        if (row == last || (increment >= 0 && strain + increment <= x[row + 1]))
            return increment;
    }
}
