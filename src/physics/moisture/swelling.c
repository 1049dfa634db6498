#include "physics/moisture/swelling.h"

typedef struct {
    Vector beta; // along the material's axes
    double saturation;
} Parameters;

static const Keyword keywords[] = {
    {"mechanicalLaw", NULL, NULL, "`{ type LAW; ... }`"},
    {"swellingCoeff", "", NULL,
     "β: one number, or `(β1 β2 β3)` along the axes of the law within. Those are x, y and z unless "
     "it has `materialDirectionX` and `materialDirectionY`"},
    {"M0", "", NULL, "the moisture content that is free of stress, as a share of the dry mass"},
    {"saturation", "", "",
     "a content above which it swells no more, such as wood's fibre saturation point"},
    {"diffusivity", "m^2/s", NULL, "D: a property, whose table or expression is in M and not in T"},
    {0}};

static void read(Wrapper *wrapper, Settings settings, FieldSource fields)
{
    (void)fields;
    const Entry *entry = setting(settings, "swellingCoeff");
    const bool isVector = entry->nItems > 0 && entry->items[entry->nItems - 1].kind == ITEM_LIST;
    const Parameters p = {
        isVector ? vectorSetting(settings, "swellingCoeff")
                 : scale(numberSetting(settings, "swellingCoeff"), (Vector){{1, 1, 1}}),
        isSet(settings, "saturation") ? positiveSetting(settings, "saturation") : INFINITY};
    KEEP_PARAMETERS(wrapper, p);
    wrapper->reference = nonNegativeSetting(settings, "M0");
}

static Tensor strain(const Wrapper *wrapper, const MaterialPoint *point, const Tensor *axes)
{
    const Parameters *p = wrapper->parameters;
    const double change = fmin(point->scalars[wrapper->slot], p->saturation) -
                          fmin(wrapper->reference, p->saturation);
    Tensor inAxes = {0};
    FOR_EACH_AXIS (i)
        inAxes.c[i][i] = p->beta.c[i] * change;
    return pushForward(*axes, inAxes);
}

static const char *describe(const Wrapper *wrapper)
{
    return format("free of swelling at M = %g", wrapper->reference);
}

const WrapperType swellingWrapper = {
    {"hygroMechanicalLaw",
     "Adds the strain β (M − M0) to any law, with the moisture content M solved for.", keywords},
    "moisture",
    "swellingCoeff",
    .read = read,
    .freeStrain = strain,
    .describe = describe};
