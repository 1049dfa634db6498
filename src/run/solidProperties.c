// constant/solidProperties.
#include "core/memory.h"
#include "run/simulation.h"

const Keyword solidKeywords[] = {
    {"solidModel", NULL, "blockCoupled",
     "a solid model or a preset. The other keywords stand beside it, or inside "
     "`<solidModel>Coeffs`"},
    {"kinematics", NULL, "smallStrain", "the only choice so far"},
    {"controlVolumes", NULL, "cellCentred", "the only choice so far"},
    {"faceGradient", NULL, "damped", "the only choice so far"},
    {"tolerance", "", "1e-7", "the sum of all force imbalances, over the forces at work"},
    {"bodyForce", "N/m^3", "(0 0 0)", "a load on every cell, besides the gravity in `constant/g`"},
    {"linearSolver", NULL, "automatic", "or `direct`, or `multigrid`"},
    {"petscOptions", NULL, "",
     "a string of PETSc options, which override ours and `PETSC_OPTIONS`"},
    {0}};

static const TypeInfo smallStrainPreset = {
    "linearGeometryTotalDisplacement unsLinearGeometry coupledUnsLinearGeometry "
    "coupledUnsLinearGeometryLinearElastic",
    "Small strain, solved by blockCoupled.", NULL};

const Registry modelPresets = {"preset for solidModel",
                               (const TypeInfo *const[]){&smallStrainPreset, NULL}};

static const char peerTuning[] =
    "nCorrectors minCorrectors solutionTolerance alternativeTolerance materialTolerance "
    "absoluteTemperatureTolerance infoFrequency infoFrequencyT relaxationMethod "
    "QuasiNewtonRestartFrequency predictor restart residualFile writeResidualField JSTScaleFactor "
    "solutionAlgorithm fullNewton zeta lineSearch lineSearchRTol usePETSc optionsFile "
    "numericalViscosity stressName stabilisation";

static const ModelType *chooseModel(const Entry *entry)
{
    const char *name = wordOf(entry);
    const ModelType *type =
        findType(&modelPresets, name) ? &blockCoupled : findType(&solidModels, name);
    if (!type)
        failAt(
            entry->place,
            "solidFoam has no solid model '%s'.%s 'solidFoam -list' shows those that it has", name,
            suggestion(name, format("%s %s", typeNames(&solidModels), typeNames(&modelPresets))));
    return type;
}

// The model's own coefficients, over the entries at the top. Those of other models are idle.
static Dict *mergeCoefficients(Dict *properties, const char *modelName)
{
    Dict *coefficients = findDict(properties, format("%sCoeffs", modelName));
    Dict *merged = newDict(properties, properties->name, properties->place);
    for (int i = 0; coefficients && i < coefficients->nEntries; i++)
        APPEND(merged->entries, merged->nEntries, coefficients->entries[i]);
    for (int i = 0; i < properties->nEntries; i++) {
        Entry *entry = properties->entries[i];
        if (!strstr(entry->key, "Coeffs") && indexOfKey(merged, entry->key) < 0)
            APPEND(merged->entries, merged->nEntries, entry);
        else if (!entry->used && strstr(entry->key, "Coeffs") && !coefficients)
            warnAt(entry->place, "nothing reads '%s', since the solid model is %s", entry->key,
                   modelName);
    }
    return merged;
}

static void refuseOtherPhysics(Dict *dict)
{
    const Entry *cells = findEntry(dict, "cellDisplacements"),
                *stabilisation = findEntry(dict, "stabilisation");
    const Entry *damping = findEntry(dict, "dampingCoeff"),
                *kind = findEntry(dictOf(stabilisation), "type");
    if (cells)
        failAt(cells->place, "solidFoam cannot fix the displacement of single cells. Remove this: "
                             "a free body under balanced loads needs no support");
    if (damping && numberOf(damping, NULL) != 0)
        failAt(damping->place, "solidFoam cannot yet solve damped motion");
    if (kind && same(wordOf(kind), "Laplacian"))
        failAt(kind->place, "Laplacian stabilisation adds a real stiffness, which solidFoam does "
                            "not model. Remove it");
    if (stabilisation)
        ((Entry *)stabilisation)->used = false;
}

Dict *readSolidProperties(Simulation *simulation)
{
    Solid *solid = simulation->solid;
    Dict *properties = optionalCaseDict(&simulation->foamCase, "constant", "solidProperties");
    const Entry *name = setting((Settings){properties, solidKeywords}, "solidModel");
    simulation->modelName = wordOf(name);
    const ModelType *type = chooseModel(name);
    const Settings settings = {mergeCoefficients(properties, simulation->modelName), solidKeywords};
    isSet(settings, "solidModel");
    choiceOf(setting(settings, "kinematics"), "smallStrain");
    choiceOf(setting(settings, "controlVolumes"), "cellCentred");
    choiceOf(setting(settings, "faceGradient"), "damped");
    const Entry *options = setting(settings, "petscOptions");
    simulation->model = (Model){.type = type,
                                .solid = solid,
                                .tolerance = positiveSetting(settings, "tolerance"),
                                .choice = (SolverChoice)choiceOf(setting(settings, "linearSolver"),
                                                                 "automatic direct multigrid"),
                                .petscOptions = options ? wordOf(options) : NULL};
    if (simulation->model.tolerance > 0.01)
        failAt(setting(settings, "tolerance")->place,
               "a tolerance above 0.01 would accept forces that are far from balance");
    solid->bodyLoad = loadSetting(settings, "bodyForce", 3, solid->mesh->poly->cellSites);
    solid->bodyLoadPlace = setting(settings, "bodyForce")->place;
    if (solid->bodyLoad.list && simulation->foamCase.decomposed)
        failAt(solid->bodyLoadPlace, "decomposePar does not split this list. Use an expression, or "
                                     "run without processor folders");
    refuseOtherPhysics(settings.dict);
    setAside(settings.dict, peerTuning, &simulation->tuning);
    return settings.dict;
}
