#include "physics/pores/effectiveStress.h"

typedef struct {
    Property staticPressure;
    double biot;
} Parameters;

static const Keyword keywords[] = {
    {"effectiveStressMechanicalLaw", NULL, NULL, "`{ type LAW; ... }`, for σ′"},
    {"biotCoeff", "", "1", "b"},
    {"p0", "Pa", "0", "a property: the pressure that drives no flow"},
    {"pressureFieldName", NULL, "p", "the field that holds p and its conditions"},
    {0}};

static void read(Wrapper *wrapper, Settings settings, FieldSource fields)
{
    const Parameters p = {propertySetting(settings, "p0", fields),
                          nonNegativeSetting(settings, "biotCoeff")};
    if (p.biot > 1)
        failAt(setting(settings, "biotCoeff")->place, "Biot's coefficient cannot be above 1");
    KEEP_PARAMETERS(wrapper, p);
}

double biotCoefficient(const Material *material)
{
    const Wrapper *wrapper = findWrapper(material->wrappers, &poreWrapper);
    return wrapper ? ((const Parameters *)wrapper->parameters)->biot : 0;
}

static double pressure(const Wrapper *wrapper, const MaterialPoint *point)
{
    const Parameters *p = wrapper->parameters;
    return p->biot * (point->scalars[wrapper->slot] + propertyAt(&p->staticPressure, point));
}

static const char *describe(const Wrapper *wrapper)
{
    (void)wrapper;
    return "porous";
}

const WrapperType poreWrapper = {
    {"poroMechanicalLaw",
     "σ = σ′ − b (p + p0) I round any law, with the pore pressure p solved for. It also takes the "
     "keywords of pore flow.",
     keywords},
    "pore pressure",
    "biotCoeff",
    .bringsUnknown = true,
    .read = read,
    .pressure = pressure,
    .describe = describe};
