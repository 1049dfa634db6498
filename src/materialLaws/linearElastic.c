#include "materialLaws/elasticConstants.h"

static const Keyword keywords[] = {ELASTIC_KEYWORDS, {0}};

static const Keyword umatKeywords[] = {{"properties", NULL, NULL, "`(E nu)`"}, {0}};

static void read(Law *law, Settings settings)
{
    const Moduli moduli = readElasticConstants(settings);
    law->bulkModulus = moduli.K;
    KEEP_PARAMETERS(law, moduli.mu);
}

static void readFromList(Law *law, Settings settings)
{
    const Entry *entry = setting(settings, "properties");
    Cursor cursor = cursorOn(entry), list = takeList(&cursor);
    const double E = takeNumber(&list), nu = takeNumber(&list), mu = E / (2 + 2 * nu);
    expectEnd(&list);
    if (E <= 0 || nu <= -1 || nu > 0.5)
        failAt(entry->place, "E must be positive, and nu above -1 and at most 0.5");
    law->bulkModulus = E / (3 - 6 * nu);
    KEEP_PARAMETERS(law, mu);
    setAside(settings.dict, "implicitStiffness", NULL);
}

static Tensor stress(const void *parameters, const LawPoint *point)
{
    return shearStress(*(const double *)parameters, point);
}

const LawType linearElastic = {
    {"linearElastic", "Hooke's law: σ = 2μ dev ε + K tr(ε) I.", keywords},
    LAW_HAS_TANGENT | LAW_LINEAR | LAW_ELASTIC,
    read,
    stress};

const LawType abaqusUmatLinearElastic = {
    {"abaqusUmatLinearElastic", "Hooke's law, with its constants in a list.", umatKeywords},
    LAW_HAS_TANGENT | LAW_LINEAR | LAW_ELASTIC,
    readFromList,
    stress};
