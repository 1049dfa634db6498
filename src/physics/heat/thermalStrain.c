#include "physics/heat/thermalStrain.h"

static const Keyword keywords[] = {
    {"mechanicalLaw", NULL, NULL, "`{ type LAW; ... }`"},
    {"alpha", "1/K", NULL, "a property: the mean expansion between T0 and T"},
    {"T0", "K", NULL, "the temperature that is free of stress"},
    {"TcaseDirectory", NULL, "", "a case with the same mesh, to read T from"},
    {0}};

static void read(Wrapper *wrapper, Settings settings, FieldSource fields)
{
    const Property alpha = propertySetting(settings, "alpha", fields);
    KEEP_PARAMETERS(wrapper, alpha);
    wrapper->slot = TEMPERATURE;
    wrapper->reference = numberSetting(settings, "T0");
}

// Those have no stress at T = 0.
Wrapper hostThermalWrapper(Dict *properties, FieldSource fields)
{
    const char *key = findEntry(properties, "alphav") ? "alphav" : "alpha";
    const Property alpha = propertyOf(properties, requireEntry(properties, key), "1/K", fields);
    return (Wrapper){&thermalWrapper, properties, duplicate(&alpha, 1, sizeof alpha), TEMPERATURE,
                     0};
}

static Tensor strain(const Wrapper *wrapper, const MaterialPoint *point, const Tensor *axes)
{
    (void)axes;
    return spherical(propertyAt(wrapper->parameters, point) *
                     (point->temperature - wrapper->reference));
}

static const char *describe(const Wrapper *wrapper)
{
    return format("free of thermal stress at %g K", wrapper->reference);
}

const WrapperType thermalWrapper = {
    {"thermoMechanicalLaw",
     "Adds the strain α (T − T0) in every direction to any law. In finite strain F = (1 + α (T − "
     "T0)) Fe.",
     keywords},
    "thermal strain",
    "T0",
    .read = read,
    .freeStrain = strain,
    .describe = describe};
