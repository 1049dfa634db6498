#include "discretisation/method.h"

#include "core/memory.h"

static const char volumeNames[] =
    "cellCentred vertexCentred vertexCentredOverlapping staggered faceAveraged hybrid automatic",
                  gradientNames[] =
                      "damped interpolated compact faceGauss extrapolated quadratic cubic";

static const char *const stabilisationNames[] = {"none", "RhieChow", "JamesonSchmidtTurkel",
                                                 "upwind"};

static const Keyword stabilisationKeywords[] = {
    {"type", NULL, "", ""}, {"scaleFactor", "", "0.1", ""}, {0}};

// clang-format off
#define ON_CELLS .takesScalarUnknown = true, .takesInterfaces = true
#define ON_POINTS .addedNodeName = "points", .tiesNodes = true, .hasPointNodes = true, .mayLock = true

// The face gradients of cellCentred, and then the other control volumes.
static const VariantTraits variants[] = {
    {"damped", "any", UNSTABILISED, ON_CELLS, .takesLooseFaces = true, .takesGauss = true,
     .takesExplicit = true, .lagsAtSurface = true},
    {"interpolated", "any", RHIE_CHOW, ON_CELLS, .takesLooseFaces = true, .takesGauss = true,
     .lagsAtSurface = true},
    {"compact", "any", UNSTABILISED, ON_CELLS, .takesLooseFaces = true, .takesGauss = true,
     .lagsAtSurface = true},
    {"faceGauss", "any without cyclic patches", UNSTABILISED, ON_CELLS},
    {"extrapolated", "any", RHIE_CHOW, ON_CELLS, .takesLooseFaces = true, .takesGauss = true},
    {"quadratic", "any", UNSTABILISED, ON_CELLS, .takesLooseFaces = true, .averagesLoads = true},
    {"cubic", "any", UNSTABILISED, ON_CELLS, .takesLooseFaces = true, .averagesLoads = true},
    {"vertexCentred", "any without cyclic or wedge patches", UNSTABILISED, ON_POINTS,
     .takesExplicit = true},
    {"vertexCentredOverlapping", "the same", RHIE_CHOW, ON_POINTS, .lagsAtSurface = true},
    {"staggered", "structured and orthogonal, without wedges", UNSTABILISED, .addedNodeName = "staggered faces", .whySmallStrain = "it has no whole gradient at any one place", .tiesNodes = true},
    {"faceAveraged", "quadrilaterals or hexahedra, without wedges", UPWIND, .addedNodeName = "inner faces", .whySmallStrain = "its cells turn like gears under compression", .takesMacroStrain = true, .mayLock = true},
    {"hybrid", "any, with concave cells and warped faces too", UNSTABILISED, .addedNodeName = "hybrid faces", ON_CELLS, .takesLooseFaces = true,  .hasCellPolynomials = true}};
// clang-format on

static Volumes volumesNamed(const char *name)
{
    for (Volumes volumes = VERTEX_CENTRED; name && volumes <= HYBRID; volumes++)
        if (same(variants[CUBIC + volumes].name, name))
            return volumes;
    return CELL_CENTRED;
}

const char *addedNodeNameOf(const char *volumes)
{
    return variants[CUBIC + volumesNamed(volumes)].addedNodeName;
}

static const char *describeStabilisation(const VariantTraits *t)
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
    for (const VariantTraits *t = variants; t < variants + COUNT(variants); t++)
        logLine("| `%s` | %s | %s | %s | %s | %s | %s |", t->name, t->meshes,
                describeStabilisation(t), t->takesGauss ? "not on tetrahedra" : "no",
                t->whySmallStrain ? "no" : "yes", t->takesScalarUnknown ? "yes" : "no",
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
    const VariantTraits *traits = method->traits;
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
    if (method->cellGradient == GAUSS && !method->traits->takesGauss)
        failAt(setting(settings, "cellGradient")->place,
               "%s does not build on a cell's gradient. Remove this", method->name);
    if (limiter && !same(wordOf(limiter), "none"))
        failAt(
            limiter->place,
            "only explicitGodunov has a limiter. On a displacement it would cut the strain itself, "
            "and so the stress, wherever a component has a peak. Remove this");
}

static void checkExplicit(const Method *method, MethodUse use)
{
    if (use.ownReconstruction && (method->volumes || method->faceGradient || method->cellGradient))
        failAt(method->place, "%s has unknowns and a reconstruction of its own. Remove this choice",
               use.ownReconstruction);
    if (!method->traits->takesExplicit || method->cellGradient || method->stabilisation)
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

Method readMethod(Settings settings, MethodUse use)
{
    const Entry *volumes = setting(settings, "controlVolumes"),
                *gradient = setting(settings, "faceGradient");
    Method method = {
        .volumes = leavesVolumesOpen(settings) ? volumesNamed(use.volumes)
                                               : (Volumes)choiceOf(volumes, volumeNames),
        .faceGradient = (FaceGradient)choiceOf(gradient, gradientNames),
        .cellGradient = (CellGradient)(choiceOf(setting(settings, "cellGradient"),
                                                "leastSquares Gauss leastSquaresS4f") == GAUSS),
        .place = placeOfChoice(settings)};
    method.traits =
        &variants[method.volumes == CELL_CENTRED ? method.faceGradient : CUBIC + method.volumes];
    method.name = method.traits->name;
    method.joinsMaterials = method.volumes == FACE_AVERAGED || use.ownReconstruction;
    if (!use.ownReconstruction)
        checkGradients(&method, settings);
    readStabilisation(&method,
                      use.readsStabilisation ? findEntry(settings.dict, "stabilisation") : NULL);
    if (use.isExplicit && !method.traits->hasCellPolynomials)
        checkExplicit(&method, use);
    return method;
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

const char *findChosenOption(const Method *method, Settings settings)
{
    return isSet(settings, "faceGradient") ? "a faceGradient"
           : method->cellGradient          ? "a cellGradient"
           : method->stabilisation         ? "a stabilisation"
                                           : NULL;
}

void refuseFeature(const Method *method, Place place, const char *feature)
{
    failAt(place, "%s cannot solve %s. Use cellCentred, with its default faceGradient",
           method->name, feature);
}
