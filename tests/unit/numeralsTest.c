#include "core/numerals.h"
#include "core/memory.h"
#include "support.h"

static void assertAsPrinted(double value, int precision)
{
    char text[LONGEST_NUMERAL + 1];
    *putNumber(text, value, precision) = '\0';
    char *printed = format("%.*g", precision, value);
    assert_string_equal(text, printed);
    release(printed);
}

SESSION_TEST(numbersAreAsPrintfGivesThem)
{
    static const double edges[] = {0,        -0.0,   1,        0.5,    0.125, 2.5,
                                   999999.5, 1e-4,   1e-5,     100,    1e6,   9.9999995e-5,
                                   1e300,    5e-324, INFINITY, 123456, 1e-50, 0.999999999999999};
    uint64_t seed = 3;
    for (int precision = 1; precision <= 17; precision++) {
        for (int i = 0; i < COUNT(edges); i++)
            assertAsPrinted(edges[i], precision);
        for (int i = 0; i < 20000; i++) {
            const double value = nextRandom(&seed) * pow(10, 55 * nextRandom(&seed));
            assertAsPrinted(value, precision);
            assertAsPrinted(round(1e4 * nextRandom(&seed)) * pow(10, round(9 * nextRandom(&seed))),
                            precision);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(numbersAreAsPrintfGivesThem)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
