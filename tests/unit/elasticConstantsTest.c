#include "materialLaws/elasticConstants.h"

#include "support.h"

static Moduli constantsOf(const char *text)
{
    return readElasticConstants(
        (Settings){parseText(text), (const Keyword[]){ELASTIC_KEYWORDS, {0}}});
}

SESSION_TEST(anyTwoConstantsServe)
{
    static const char *const entries[] = {"E 260;", "nu 0.3;", "mu 100;", "K 216.66666666666667;",
                                          "lambda 150;"};
    for (int i = 0; i < COUNT(entries); i++)
        for (int k = 0; k < i; k++) {
            const Moduli moduli = constantsOf(format("%s %s", entries[i], entries[k]));
            ASSERT_NEAR(moduli.mu, 100, 1e-10);
            ASSERT_NEAR(moduli.K, 650.0 / 3, 1e-10);
        }
}

static void readConstants(void *text)
{
    constantsOf(text);
}

SESSION_TEST(impossibleConstantsAreRefused)
{
    assertRefused(readConstants, "E 1; nu 0.7;", "Poisson's ratio");
    assertRefused(readConstants, "E -1; nu 0.3;", "must be positive");
    assertRefused(readConstants, "E 4; mu 1;", "not positive");
    assertRefused(readConstants, "E 260; nu 0.3; mu 90;", "Give just two");
    assertRefused(readConstants, "E 260;", "needs an entry 'nu'");
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(anyTwoConstantsServe),
                                       cmocka_unit_test(impossibleConstantsAreRefused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
