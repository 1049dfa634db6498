// constant/solidProperties.
#include <strings.h>

#include "core/files.h"
#include "run/simulation.h"
#include "solidModels/joints.h"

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
     "`hybrid`, or `cellCentred` where that is as good or hybrid does not serve; the log says "
     "which, "
     "and why. Or either of those, or `vertexCentred`, `vertexCentredOverlapping`, `staggered`, "
     "`faceAveraged`"},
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
    {"cohesiveZones", NULL, "",
     "`{ FACEZONE { ... } ... }`: faces that can crack, with the keywords below"},
    {"homogenisation", NULL, "no",
     "solves six unit strains of a periodic cell, and gives its effective stiffness"},
    {"tolerance", "", "1e-7", "the sum of all force imbalances, over the forces at work"},
    {"bodyForce", "N/m^3", "(0 0 0)", "a load on every cell, besides the gravity in `constant/g`"},
    {"temperature", "K", "",
     "`solved`, `read` or a load. By default it is solved if there is a "
     "`constant/thermalProperties` and no law has a `TcaseDirectory`, and else read"},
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
    if (!entry || isEquilibriumSolverCase(inputs->controls))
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

static void readSolidMaterials(Simulation *simulation, const Inputs *inputs, Settings settings,
                               Zoning zoning)
{
    const Case *foamCase = inputs->foamCase;
    const ExplicitType *explicitType = simulation->explicitType;
    const Entry *pressureEntry = setting(settings, "pressureUnknown");
    const PressureChoice pressure = (PressureChoice)choiceOf(pressureEntry, "automatic yes no");
    if (explicitType && pressure == PRESSURE_ALWAYS)
        failAt(pressureEntry->place, "an explicit model cannot solve for pressure. Remove this");
    const Method *method = &simulation->solid->d->method;
    if (!takesPressure(method) && pressure == PRESSURE_ALWAYS)
        failAt(pressureEntry->place,
               "only cellCentred volumes can solve for pressure. Remove this");
    simulation->solid->hasCellStatesOnly = explicitType && !explicitType->usesFluxPoints;
    MaterialContext context = plainContext(simulation);
    context.hasInitialStressField =
        foamCase &&
        fileExists(
            dataPath(foamCase, findInstance(foamCase, "sigma0", simulation->clock.time), "sigma0"));
    context.pressure =
        simulation->solid->hasCellStatesOnly || !takesPressure(method) ? PRESSURE_NEVER : pressure;
    context.isExplicit = explicitType != NULL;
    context.hostThermal = hasHostThermalStress(inputs->thermal) ? inputs->thermal : NULL;
    readMaterials(simulation->solid, inputs->mechanical, zoning, context);
    if (context.hostThermal && !simulation->solid->material.influences->thermalDict)
        failAt(findEntry(inputs->thermal, "thermalStress")->place,
               "this is for OpenFOAM's own mechanicalProperties. With a list 'mechanical', use "
               "thermoMechanicalLaw");
    if (explicitType)
        checkExplicitMaterials(simulation->solid);
    const Entry *homogenises = setting(settings, "homogenisation");
    simulation->solid->isUnitCell = switchOf(homogenises);
    if (simulation->solid->isUnitCell)
        checkUnitCell(simulation->solid, homogenises->place);
}

static void checkKinematics(const Material *material, bool finiteStrain, const Entry *asker)
{
    if (material->law->finiteStrain != finiteStrain)
        failAt(asker->place,
               "%s %s is for %s strain, but the law %s is for %s strain. Change one of the two",
               asker->key, wordOf(asker), finiteStrain ? "finite" : "small", material->lawName,
               finiteStrain ? "small" : "finite");
}

static void readPhysics(Simulation *simulation, const Inputs *inputs, Settings settings)
{
    Solid *solid = simulation->solid;
    const Preset *preset = findType(&modelPresets, simulation->modelName);
    const Entry *kinematics = setting(settings, "kinematics");
    if (kinematics)
        checkKinematics(&solid->material, choiceOf(kinematics, "smallStrain finiteStrain") == 1,
                        kinematics);
    if (preset)
        checkKinematics(&solid->material, preset->finiteStrain, setting(settings, "solidModel"));
    solid->scheme =
        simulation->explicitType ? (TimeScheme){.kind = SCHEME_EXPLICIT} : readTimeScheme(inputs);
    solid->damping = nonNegativeSetting(settings, "dampingCoeff");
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

static Solid *makeSolid(Simulation *simulation, const Mesh *mesh, Settings settings, Zoning zoning)
{
    const Method method = readModelMethod(simulation, settings);
    if (method.volumes == HYBRID && modelBeyondHybrid(simulation, settings))
        refuseHybrid(&method, modelBeyondHybrid(simulation, settings));
    if (method.volumes == HYBRID)
        simulation->model.type = &symmetricBlockCoupled;
    if (simulation->explicitType && method.volumes == VERTEX_CENTRED)
        simulation->explicitType = &explicitOnVertices;
    Joints *joints =
        readCohesiveZones(simulation, mesh, &method, setting(settings, "cohesiveZones"));
    Solid *solid = newSolid(mesh, method, zoning.cellMaterials, zoning.count,
                            joints ? joints->isLooseFace : NULL);
    solid->joints = joints;
    return solid;
}

Dict *readSolidProperties(Simulation *simulation, Inputs *inputs)
{
    const Settings settings = readModelChoice(simulation, inputs->solid);
    const Zoning zoning = findZoning(inputs->mesh, inputs->mechanical);
    Solid *solid = simulation->solid = makeSolid(simulation, inputs->mesh, settings, zoning);
    readSolidMaterials(simulation, inputs, settings, zoning);
    readPhysics(simulation, inputs, settings);
    readPointConstraints(solid, setting(settings, "pointConstraints"));
    readHeldCells(solid, setting(settings, "cellDisplacements"));
    if (simulation->explicitType)
        setAside(settings.dict, "tolerance logIterations linearSolver petscOptions",
                 &simulation->tuning);
    else
        readSolver(simulation, settings);
    const Preset *preset = findType(&modelPresets, simulation->modelName);
    readHeat(simulation, inputs, settings,
             !preset              ? NOT_A_PRESET
             : preset->solvesHeat ? PRESET_SOLVES_HEAT
                                  : PRESET_READS_HEAT);
    readPores(simulation, inputs, settings.dict);
    solid->bodyLoad = loadSetting(settings, "bodyForce", 3, solid->mesh->poly->cellSites);
    solid->bodyLoadPlace = setting(settings, "bodyForce")->place;
    if (solid->bodyLoad.list && simulation->foamCase.decomposed)
        failAt(solid->bodyLoadPlace, "decomposePar does not split this list. Use an expression, or "
                                     "run without processor folders");
    setAside(settings.dict, peerTuning, &simulation->tuning);
    return settings.dict;
}
