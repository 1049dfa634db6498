#include "simulation/input/solidProperties.h"

#include <strings.h>

#include "core/files.h"
#include "physics/table.h"
#include "simulation/input/automaticChoice.h"
#include "simulation/input/cellDisplacements.h"
#include "simulation/input/materials.h"
#include "simulation/input/modelChoice.h"
#include "simulation/input/pointConstraints.h"
#include "solidModels/condensedSystem.h"
#include "solidModels/explicit/explicitOnVertices.h"

const Keyword solidKeywords[] = {
    {"solidModel", NULL, "blockCoupled",
     "a solid model or a preset. The other keywords stand beside it, or inside "
     "`<solidModel>Coeffs`"},
    {"solutionAlgorithm", NULL, "",
     "under a preset, `explicit` solves by explicitDisplacement. `PETScSNES`, `implicitSegregated` "
     "and `implicitCoupled` are set aside"},
    {"kinematics", NULL, "",
     "`smallStrain` or `finiteStrain`; it must be what the law is written for"},
    {"controlVolumes", NULL, "automatic",
     "`hybrid`, or `cellCentred` where that is as good and quicker, or the model needs it; the log "
     "says which, and why. Or either of those, or `vertexCentred`, `vertexCentredOverlapping`, "
     "`staggered`, `faceAveraged`"},
    {"featureAngle", "deg", "30",
     "gentler kinks within a patch are the facets of a smooth surface, which rollers, contact and "
     "the surface's stress then follow"},
    {"faceGradient", NULL, "damped",
     "or `interpolated`, `compact`, `faceGauss`, `extrapolated`, `quadratic`, `cubic`"},
    {"cellGradient", NULL, "leastSquares", "or `Gauss`. `leastSquaresS4f` is the default too"},
    {"stabilisation", NULL, "",
     "`{ type RhieChow; scaleFactor 0.1; }`, the default where one is needed; or type "
     "`JamesonSchmidtTurkel`, `upwind` or `none`. It may stand inside `momentum { }`. A preset "
     "sets it aside"},
    {"pointConstraints", NULL, "", "`{ NAME { ... } ... }`, with the keywords below"},
    {"cellDisplacements", NULL, "",
     "`{ NAME { ... } ... }`: single cells to hold, with the keywords below"},
    {"analysis", NULL, "transient", "what is done with the solid: one of the analyses below"},
    {"homogenisation", NULL, "no", "`yes` is the same as `analysis homogenisation`"},
    {"arcLength", NULL, "no",
     "`yes` follows a static path past its limit points. The loads get a factor, and the time is "
     "the length of the path"},
    {"imperfection", NULL, "", "`{ ... }`: a mode that moves the mesh, with the keywords below"},
    {"rotation", NULL, "", "`{ ... }`: a centrifugal load, with the keywords below"},
    {"tolerance", "", "1e-7", "the sum of all force imbalances, over the forces at work"},
    {"bodyForce", "N/m^3", "(0 0 0)", "a load on every cell, besides the gravity in `constant/g`"},
    {"dampingCoeff", "1/s", "0", "c in a body force of −c ρ ∂u/∂t"},
    {"pressureUnknown", NULL, "automatic",
     "or `yes`, or `no`: whether the mean stress is solved for. It is, for a nu above 0.41 and for "
     "von Mises flow"},
    {"logIterations", NULL, "no", "logs the imbalance after each Newton iteration"},
    {"linearSolver", NULL, "automatic", "or `direct`, or `multigrid`"},
    {"petscOptions", NULL, "",
     "a string of PETSc options, which override ours and `PETSC_OPTIONS`"},
    {0}};

static const char peerTuning[] =
    "nCorrectors minCorrectors solutionTolerance alternativeTolerance materialTolerance "
    "absoluteTemperatureTolerance infoFrequency infoFrequencyT relaxationMethod "
    "QuasiNewtonRestartFrequency predictor restart residualFile writeResidualField JSTScaleFactor "
    "fullNewton zeta lineSearch lineSearchRTol usePETSc optionsFile "
    "numericalViscosity stressName highOrderCoeffs solvePressure sTol rTol aTol";

TimeScheme readTimeScheme(const Inputs *inputs)
{
    static const char *const keys[] = {"d2dt2(D)",  "d2dt2(pointD)", "d2dt2(rho,D)",
                                       "d2dt2(DD)", "d2dt2(rho,DD)", "default"};
    Dict *schemes = findDict(inputs->schemes, "d2dt2Schemes");
    for (int i = 0; !schemes && i < inputs->schemes->nEntries; i++)
        if (strncasecmp(inputs->schemes->entries[i]->key, "d2dt", 4) == 0)
            failAt(inputs->schemes->entries[i]->place,
                   "nothing reads '%s'. Did you mean 'd2dt2Schemes'?",
                   inputs->schemes->entries[i]->key);
    const Entry *entry = NULL;
    for (int i = 0; i < COUNT(keys) && !entry; i++)
        entry = findEntry(schemes, keys[i]);
    if (!entry || inputs->isEquilibriumCase)
        return (TimeScheme){.kind = SCHEME_STATIC};
    Cursor cursor = cursorOn(entry);
    const Entry name = {.key = "time scheme",
                        .place = entry->place,
                        .items = takeItem(&cursor, "a scheme"),
                        .nItems = 1};
    const int choice =
        choiceOf(&name, "steadyState Euler backward Newmark NewmarkBeta trapezoidal none");
    TimeScheme scheme = {choice == 6               ? SCHEME_STATIC
                         : choice > SCHEME_NEWMARK ? SCHEME_NEWMARK
                                                   : (SchemeKind)choice,
                         0.25, 0.5};
    if (scheme.kind == SCHEME_NEWMARK && !atEnd(&cursor)) {
        scheme.beta = takeNumber(&cursor);
        scheme.gamma = takeNumber(&cursor);
    }
    expectEnd(&cursor);
    if (scheme.gamma < 0.5 || 2 * scheme.beta < scheme.gamma)
        failAt(entry->place,
               "Newmark's scheme is stable at any step only if 2 beta >= gamma >= 0.5");
    return scheme;
}

static void readSolidMaterials(Simulation *simulation, Inputs *inputs, Settings settings,
                               Zoning zoning)
{
    const Case *foamCase = inputs->foamCase;
    const ExplicitType *explicitType = simulation->explicitType;
    const Entry *pressureEntry = setting(settings, "pressureUnknown");
    const PressureChoice pressure = (PressureChoice)choiceOf(pressureEntry, "automatic yes no");
    if (explicitType && pressure == PRESSURE_ALWAYS)
        failAt(pressureEntry->place, "an explicit model cannot solve for pressure. Remove this");
    const Method *method = &simulation->solid->d->method;
    if (!method->traits->takesScalarUnknown && pressure == PRESSURE_ALWAYS)
        failAt(pressureEntry->place,
               "only cellCentred and hybrid volumes can solve for pressure. Remove this");
    simulation->solid->laws.areInCellsOnly = explicitType && !explicitType->usesFluxPoints;
    MaterialContext context = plainContext(simulation);
    context.hasInitialStressField =
        foamCase &&
        fileExists(
            dataPath(foamCase, findInstance(foamCase, "sigma0", simulation->clock.time), "sigma0"));
    context.pressure = simulation->solid->laws.areInCellsOnly || !method->traits->takesScalarUnknown
                           ? PRESSURE_NEVER
                           : pressure;
    context.isExplicit = explicitType != NULL;
    context.neverLocks = method->traits->hasCellPolynomials;
    context.hostWrapper = findHostWrapper(inputs);
    readMaterials(simulation->solid, inputs->mechanical, zoning, context);
    if (explicitType)
        checkExplicitMaterials(simulation->solid);
}

static void checkKinematics(const Material *material, bool finiteStrain, const Entry *asker)
{
    if (material->law->finiteStrain != finiteStrain)
        failAt(asker->place,
               "%s %s is for %s strain, but the law %s is for %s strain. Change one of the two",
               asker->key, wordOf(asker), finiteStrain ? "finite" : "small", material->lawName,
               finiteStrain ? "small" : "finite");
}

static void readMotion(Simulation *simulation, const Inputs *inputs, Settings settings)
{
    Solid *solid = simulation->solid;
    const Preset *preset = findType(&modelPresets, simulation->modelName);
    const Entry *kinematics = setting(settings, "kinematics");
    if (kinematics)
        checkKinematics(&solid->stiffest, choiceOf(kinematics, "smallStrain finiteStrain") == 1,
                        kinematics);
    if (preset)
        checkKinematics(&solid->stiffest, preset->finiteStrain, setting(settings, "solidModel"));
    solid->time.scheme =
        simulation->explicitType ? (TimeScheme){.kind = SCHEME_EXPLICIT} : readTimeScheme(inputs);
    solid->time.massDamping = nonNegativeSetting(settings, "dampingCoeff");
}

void readSolver(Simulation *simulation, Settings settings)
{
    const Entry *options = setting(settings, "petscOptions");
    simulation->model = (Model){.type = simulation->model.type,
                                .solid = simulation->solid,
                                .logsIterations = switchOf(setting(settings, "logIterations")),
                                .tolerance = positiveSetting(settings, "tolerance"),
                                .choice = (SolverChoice)choiceOf(setting(settings, "linearSolver"),
                                                                 "automatic direct multigrid"),
                                .petscOptions = options ? wordOf(options) : NULL};
    if (simulation->model.tolerance > 0.01)
        failAt(setting(settings, "tolerance")->place,
               "a tolerance above 0.01 would accept forces that are far from balance");
}

static double readFeatureAngle(Settings settings)
{
    const double degrees = nonNegativeSetting(settings, "featureAngle");
    if (degrees > 60)
        failAt(setting(settings, "featureAngle")->place,
               "faces that meet at over 60 degrees stand for no smooth surface. Lower this, and "
               "refine them");
    return degrees * PI / 180;
}

static Solid *makeSolid(Simulation *simulation, Inputs *inputs, Settings settings, Zoning zoning)
{
    const Method method = readModelMethod(simulation, settings);
    if (method.traits->hasCellPolynomials && modelBeyondHybrid(simulation))
        failAt(method.place, "%s volumes do not serve %s. Use 'controlVolumes automatic'",
               method.name, modelBeyondHybrid(simulation));
    if (method.traits->hasCellPolynomials)
        simulation->model.type = &condensedBlockCoupled;
    if (simulation->explicitType && method.traits->hasPointNodes)
        simulation->explicitType = &explicitOnVertices;
    return newSolid(inputs->mesh, method, zoning.cellMaterials, zoning.count,
                    findLooseFaces(inputs, &method));
}

const Entry *analysisEntry(Settings settings)
{
    const Entry *alias = setting(settings, "homogenisation"),
                *entry = setting(settings, "analysis");
    if (switchOf(alias) && isSet(settings, "analysis") && !same(wordOf(entry), alias->key))
        failAt(alias->place, "this asks for another analysis than '%s'. Remove one of the two",
               wordOf(entry));
    return switchOf(alias) ? alias : entry;
}

static void chooseAnalysis(Simulation *simulation, Settings settings)
{
    const Entry *entry = analysisEntry(settings);
    simulation->analysis =
        requireType(simulation->analyses, same(entry->key, "analysis") ? wordOf(entry) : entry->key,
                    entry->place);
}

void readSolidProperties(Simulation *simulation, Inputs *inputs)
{
    const bool isOwnEntry = indexOfKey(inputs->solid, "imperfection") >= 0;
    const Settings settings = readModelChoice(simulation, inputs->solid);
    chooseAnalysis(simulation, settings);
    inputs->solid = settings.dict;
    inputs->presetName =
        findType(&modelPresets, simulation->modelName) ? simulation->modelName : NULL;
    inputs->isExplicit = simulation->explicitType != NULL;
    inputs->fields = propertyFields(simulation);
    const Zoning zoning = findZoning(inputs->mesh, inputs->mechanical);
    Solid *solid = simulation->solid = makeSolid(simulation, inputs, settings, zoning);
    readSolidMaterials(simulation, inputs, settings, zoning);
    readMotion(simulation, inputs, settings);
    solid->surface = fitSmoothSurface(solid->mesh, readFeatureAngle(settings));
    readPointConstraints(solid, setting(settings, "pointConstraints"));
    readHeldCells(solid, setting(settings, "cellDisplacements"));
    if (simulation->explicitType)
        setAside(settings.dict, "tolerance logIterations linearSolver petscOptions",
                 &simulation->tuning);
    else
        readSolver(simulation, settings);
    inputs->tolerance = simulation->model.tolerance;
    solid->loads.body = loadSetting(settings, "bodyForce", 3, solid->mesh->poly->cellSites);
    solid->loads.bodyPlace = setting(settings, "bodyForce")->place;
    if (solid->loads.body.list && simulation->foamCase.decomposed)
        failAt(solid->loads.bodyPlace,
               "decomposePar does not split this list. Use an expression, or "
               "run without processor folders");
    if (inputs->foamCase && isOwnEntry)
        setAside(settings.dict, "imperfection", NULL); // the mesh has it
    setAside(settings.dict, peerTuning, &simulation->tuning);
}
