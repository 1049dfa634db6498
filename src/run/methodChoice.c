// The variant of the method that solidProperties chooses, and which choices go together.
#include "run/simulation.h"

static const char volumeNames[] =
    "cellCentred vertexCentred vertexCentredOverlapping staggered faceAveraged hybrid automatic",
                  gradientNames[] =
                      "damped interpolated compact faceGauss extrapolated quadratic cubic";

static const char *const stabilisationNames[] = {"none", "RhieChow", "JamesonSchmidtTurkel",
                                                 "upwind"};

static const Keyword stabilisationKeywords[] = {
    {"type", NULL, "", ""}, {"scaleFactor", "", "0.1", ""}, {0}};

// What a variant can be combined with.
typedef struct {
    const char *name, *meshes;
    Stabilisation needed; // by default; other volumes than the cells take no other
    bool takesGauss, takesFiniteStrain, takesPressure, takesExplicit;
} Traits;

// The face gradients of cellCentred, and then the other control volumes.
static const Traits variants[] = {
    {"damped", "any", UNSTABILISED, true, true, true, true},
    {"interpolated", "any", RHIE_CHOW, true, true, true, false},
    {"compact", "any", UNSTABILISED, true, true, true, false},
    {"faceGauss", "any without cyclic patches", UNSTABILISED, false, true, true, false},
    {"extrapolated", "any", RHIE_CHOW, true, true, true, false},
    {"quadratic", "any", UNSTABILISED, false, true, true, false},
    {"cubic", "any", UNSTABILISED, false, true, true, false},
    {"vertexCentred", "any without cyclic or wedge patches", UNSTABILISED, false, true, false,
     true},
    {"vertexCentredOverlapping", "the same", RHIE_CHOW, false, true, false, false},
    {"staggered", "structured and orthogonal, without wedges", UNSTABILISED, false, false, false,
     false},
    {"faceAveraged", "quadrilaterals or hexahedra, without wedges", UPWIND, false, false, false,
     false},
    {"hybrid", "any, with concave cells and warped faces too", UNSTABILISED, false, false, false,
     false}};

static const Traits *traitsOf(const Method *method)
{
    return &variants[method->volumes == CELL_CENTRED ? method->faceGradient
                                                     : CUBIC + method->volumes];
}

static const char *describeStabilisation(const Traits *t)
{
    return t > variants + CUBIC ? format("`%s`", stabilisationNames[t->needed])
           : t->needed          ? "needed"
                                : "optional";
}

void listVariants(void)
{
    logLine("\n### Variants\n\nThe first seven are the `faceGradient`s of `cellCentred`, and the "
            "rest are other "
            "`controlVolumes`. All work in parallel and across a restart, with `blockCoupled` and, "
            "but for `hybrid`, with `segregated`.\n\n"
            "| Variant | Meshes | `stabilisation` | `cellGradient Gauss` | Finite strain | "
            "Pressure as an unknown | `explicitDisplacement` |\n|---|---|---|---|---|---|---|");
    for (const Traits *t = variants; t < variants + COUNT(variants); t++)
        logLine("| `%s` | %s | %s | %s | %s | %s | %s |", t->name, t->meshes,
                describeStabilisation(t), t->takesGauss ? "not on tetrahedra" : "no",
                t->takesFiniteStrain ? "yes" : "no", t->takesPressure ? "yes" : "no",
                t->takesExplicit ? (t->takesGauss ? "with neither of those options" : "yes")
                                 : "no");
}

Dict *momentumStabilisation(const Entry *entry)
{
    Dict *nested = findDict(dictOf(entry), "momentum");
    return nested ? nested : dictOf(entry);
}

static void readStabilisation(Method *method, const Entry *entry)
{
    const Traits *traits = traitsOf(method);
    method->stabilisation = traits->needed;
    method->scaleFactor = 0.1;
    if (!entry)
        return;
    if (!dictOf(entry))
        failAt(entry->place, "write this as: stabilisation { type RhieChow; scaleFactor 0.1; }");
    const Settings settings = {momentumStabilisation(entry), stabilisationKeywords};
    const Entry *type = setting(settings, "type");
    method->stabilisation =
        type ? (Stabilisation)choiceOf(type, "none RhieChow JamesonSchmidtTurkel upwind")
        : traits->needed ? traits->needed
                         : RHIE_CHOW;
    method->scaleFactor = method->stabilisation ? positiveSetting(settings, "scaleFactor") : 0;
    setAside(settings.dict, "scaleFactor", NULL);
    if (traits->needed && !method->stabilisation)
        failAt(entry->place, "%s is blind to some short waves, and so needs stabilisation",
               traits->name);
    if (method->volumes != CELL_CENTRED && method->stabilisation != traits->needed)
        failAt(entry->place,
               "%s has no flux points for that kind of stabilisation. Its type must be %s",
               traits->name, stabilisationNames[traits->needed]);
}

static void checkGradients(const Method *method, Settings settings)
{
    const Entry *limiter = findEntry(settings.dict, "limiter");
    if (method->volumes != CELL_CENTRED && method->faceGradient != DAMPED)
        failAt(setting(settings, "faceGradient")->place,
               "%s has a gradient of its own. Remove this, or use cellCentred", method->name);
    if (method->cellGradient == GAUSS && !traitsOf(method)->takesGauss)
        failAt(setting(settings, "cellGradient")->place,
               "%s does not build on a cell's gradient. Remove this", method->name);
    if (limiter && !same(wordOf(limiter), "none"))
        failAt(
            limiter->place,
            "only explicitGodunov has a limiter. On a displacement it would cut the strain itself, "
            "and so the stress, wherever a component has a peak. Remove this");
}

static void checkExplicit(const Method *method, const ExplicitType *type)
{
    if (type == &explicitGodunov &&
        (method->volumes || method->faceGradient || method->cellGradient))
        failAt(method->place,
               "explicitGodunov has unknowns and a reconstruction of its own. Remove this choice");
    if (!traitsOf(method)->takesExplicit || method->cellGradient || method->stabilisation)
        failAt(method->place, "explicitDisplacement knows its stable step only for vertexCentred, "
                              "and for cellCentred "
                              "with no options. Use one of those, or blockCoupled");
}

static Place placeOfChoice(Settings settings)
{
    static const char *const keys[] = {"controlVolumes", "faceGradient", "cellGradient",
                                       "stabilisation"};
    for (int i = 0; i < COUNT(keys); i++)
        if (isSet(settings, keys[i]))
            return setting(settings, keys[i])->place;
    return settings.dict->place;
}

bool leavesVolumesOpen(Settings settings)
{
    return choiceOf(setting(settings, "controlVolumes"), volumeNames) > HYBRID;
}

Method readMethod(Settings settings, Volumes presetVolumes, bool readsStabilisation,
                  const ExplicitType *explicitType)
{
    const Entry *volumes = setting(settings, "controlVolumes"),
                *gradient = setting(settings, "faceGradient");
    Method method = {
        .volumes =
            leavesVolumesOpen(settings) ? presetVolumes : (Volumes)choiceOf(volumes, volumeNames),
        .faceGradient = (FaceGradient)choiceOf(gradient, gradientNames),
        .cellGradient = (CellGradient)(choiceOf(setting(settings, "cellGradient"),
                                                "leastSquares Gauss leastSquaresS4f") == GAUSS),
        .place = placeOfChoice(settings)};
    method.joinsMaterials = method.volumes == FACE_AVERAGED || explicitType == &explicitGodunov;
    method.name = traitsOf(&method)->name;
    if (explicitType != &explicitGodunov)
        checkGradients(&method, settings);
    readStabilisation(&method,
                      readsStabilisation ? findEntry(settings.dict, "stabilisation") : NULL);
    if (explicitType && method.volumes != HYBRID)
        checkExplicit(&method, explicitType);
    return method;
}

bool takesPressure(const Method *method)
{
    return traitsOf(method)->takesPressure;
}

void checkMethodAndMaterial(const Method *method, const Material *material)
{
    if (method->volumes == HYBRID && materialBeyondHybrid(material))
        refuseHybrid(method, materialBeyondHybrid(material));
    if (material->law->finiteStrain && !traitsOf(method)->takesFiniteStrain)
        failAt(method->place,
               "%s cannot solve finite strain, since %s. Use a law for small strain, or other "
               "control volumes",
               method->name,
               method->volumes == STAGGERED ? "it has no whole gradient at any one place"
                                            : "its cells turn like gears under compression");
    const Law *law = material->law;
    if (!takesPressure(method) && method->volumes != STAGGERED && method->volumes != HYBRID &&
        !material->planeStress &&
        (law->bulkModulus > 20 * material->shearModulus || law->type->traits & LAW_FLOWS))
        warnAt(method->place,
               "%s has no pressure unknown, and may be much too stiff for a solid that keeps its "
               "volume. Compare with cellCentred",
               method->name);
}

const char *describeMethod(const Method *method)
{
    return format(
        "%s%s%s%s", method->volumes == CELL_CENTRED ? "cellCentred, " : "", method->name,
        method->cellGradient == GAUSS ? ", Gauss" : "",
        method->stabilisation
            ? format(", %s %g", stabilisationNames[method->stabilisation], method->scaleFactor)
            : "");
}
