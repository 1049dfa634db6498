#include "materialLaws/activeTension.h"

#include "materialLaws/laws.h"

typedef struct {
    double tension, rampTime;
} Parameters;

static const Keyword keywords[] = {
    {"passiveMechanicalLaw", NULL, NULL, "`{ type LAW; ... }`"},
    {"activeTension", "Pa", NULL, "along the fibre"},
    {"rampTime", "s", "0", "the tension rises linearly from time 0 until then"},
    {0}};

static void read(Wrapper *wrapper, Settings settings, FieldSource fields)
{
    (void)fields;
    const Parameters p = {numberSetting(settings, "activeTension"),
                          nonNegativeSetting(settings, "rampTime")};
    KEEP_PARAMETERS(wrapper, p);
}

static void extendLaw(const Wrapper *wrapper, Law *law, Place place)
{
    const Parameters *p = wrapper->parameters;
    if (!law->finiteStrain || law->type->traits & LAW_TAKES_INITIAL_STRESS)
        failAt(place,
               "electroMechanicalLaw needs a passive law for finite strain with no yield stress, "
               "such as GuccioneElastic or neoHookeanElastic");
    const PointInput *fibre = findInput(law, "f0");
    law->active.fibre = fibre ? fibre->offset : requestInput(law, "f0", "", 3, true);
    law->active.tension = p->tension;
    law->active.rampTime = p->rampTime;
}

const WrapperType activeTensionWrapper = {
    {"electroMechanicalLaw",
     "Muscle: adds the second Piola-Kirchhoff stress activeTension f0 f0 to a law for finite "
     "strain. The fibre f0 is given as for GuccioneElastic, in the passive law.",
     keywords},
    .mark = "activeTension",
    .read = read,
    .extendLaw = extendLaw};
