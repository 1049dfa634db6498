#include "simulation/input/modelChoice.h"

#include "simulation/input/solidProperties.h"
#include "solidModels/blockCoupled.h"
#include "solidModels/explicit/explicitDisplacement.h"
#include "solidModels/explicit/godunov/explicitGodunov.h"

static const Preset presets[] = {
    {.info = {"linearGeometryTotalDisplacement unsLinearGeometry coupledUnsLinearGeometry "
              "coupledUnsLinearGeometryLinearElastic linearGeometryPressureDisplacement "
              "coupledLinearGeometryPressureDisplacement poroLinearGeometry",
              "Small strain, solved by blockCoupled.", NULL}},
    {{"linearGeometry", "The same, with conditions in the field DD.", NULL}, .isIncremental = true},
    {{"nonLinearGeometryTotalLagrangianTotalDisplacement "
      "coupledNonLinearGeometryPressureDisplacement nonLinearGeometryTotalLagrangianVelocity",
      "Finite strain, solved by blockCoupled.", NULL},
     .finiteStrain = true},
    {{"unsNonLinearGeometryTotalLagrangian", "The same, with tractions per undeformed area.", NULL},
     .finiteStrain = true,
     .tractionsAreDead = true},
    {{"nonLinearGeometryTotalLagrangian nonLinearGeometryUpdatedLagrangian "
      "unsNonLinearGeometryUpdatedLagrangian",
      "Finite strain, with conditions in the field DD. The mesh does not move.", NULL},
     .finiteStrain = true,
     .isIncremental = true},
    {{"explicitLinearGeometryTotalDisplacement explicitUnsLinearGeometryTotalDisplacement",
      "Small strain, solved by explicitDisplacement, which always chooses the step.", NULL},
     .explicitType = &explicitDisplacement},
    {{"vertexCentredLinearGeometry",
      "Small strain on vertexCentred volumes, solved by blockCoupled.", NULL},
     .volumes = "vertexCentred"},
    {{"vertexCentredNonLinTotalLagGeometry", "The same in finite strain.", NULL},
     .finiteStrain = true,
     .volumes = "vertexCentred"},
    {.info = {
         "thermalLinearGeometry weakThermalLinearGeometry",
         "Small strain, with the temperature solved. All other presets read it, if a law needs it.",
         NULL}}};

const Registry modelPresets = {
    "preset for solidModel",
    (const TypeInfo *const[]){&presets[0].info, &presets[1].info, &presets[2].info,
                              &presets[3].info, &presets[4].info, &presets[5].info,
                              &presets[6].info, &presets[7].info, &presets[8].info, NULL}};

static void chooseModel(Simulation *simulation, const Entry *entry)
{
    const char *name = simulation->modelName = wordOf(entry);
    const Preset *preset = findType(&modelPresets, name);
    simulation->explicitType = preset ? preset->explicitType : findType(&explicitModels, name);
    simulation->model.type = preset ? &blockCoupled : findType(&solidModels, name);
    if (!simulation->model.type && !simulation->explicitType)
        failAt(entry->place,
               "solidFoam has no solid model '%s'.%s 'solidFoam -list' shows those that it has",
               name,
               suggestion(name, format("%s %s %s", typeNames(&solidModels),
                                       typeNames(&explicitModels), typeNames(&modelPresets))));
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
        const bool isOfModel = strstr(entry->key, "Coeffs") && !same(entry->key, "highOrderCoeffs");
        if (!isOfModel && indexOfKey(merged, entry->key) < 0)
            APPEND(merged->entries, merged->nEntries, entry);
        else if (!entry->used && isOfModel && !coefficients)
            warnAt(entry->place, "nothing reads '%s', since the solid model is %s", entry->key,
                   modelName);
    }
    return merged;
}

static void refuseOtherPhysics(Dict *dict)
{
    const Entry *stabilisation = findEntry(dict, "stabilisation");
    const Entry *kind = findEntry(momentumStabilisation(stabilisation), "type");
    if (kind && isOneOf(wordOf(kind), "Laplacian laplacian"))
        failAt(kind->place, "Laplacian stabilisation adds a real stiffness, which solidFoam does "
                            "not model. Remove it");
    if (stabilisation)
        ((Entry *)stabilisation)->used = false;
}

// Which implicit algorithm another program uses is its tuning. Explicit or not is physics.
static void readAlgorithm(Simulation *simulation, Dict *entries)
{
    const Entry *entry = findEntry(entries, "solutionAlgorithm");
    if (!entry)
        return;
    const bool isExplicitOne =
        choiceOf(entry, "explicit PETScSNES implicitSegregated implicitCoupled") == 0;
    if (isExplicitOne && findType(&modelPresets, simulation->modelName))
        simulation->explicitType = &explicitDisplacement;
    if (isExplicitOne != (simulation->explicitType != NULL))
        failAt(entry->place, "the solid model %s is %s, and this algorithm is not. Remove this",
               simulation->modelName, isExplicitOne ? "implicit" : "explicit");
    if (!isExplicitOne)
        textAddWord(&simulation->tuning, entry->key);
}

Settings readModelChoice(Simulation *simulation, Dict *properties)
{
    chooseModel(simulation, setting((Settings){properties, solidKeywords}, "solidModel"));
    const Settings settings = {mergeCoefficients(properties, simulation->modelName), solidKeywords};
    isSet(settings, "solidModel");
    refuseOtherPhysics(settings.dict);
    readAlgorithm(simulation, settings.dict);
    const Preset *preset = findType(&modelPresets, simulation->modelName);
    simulation->dialect.isIncremental = preset && preset->isIncremental;
    simulation->dialect.tractionsAreDead = preset && preset->tractionsAreDead;
    return settings;
}

// Another program's stabilisation is its tuning, and explicitGodunov reads its own.
Method readModelMethod(Simulation *simulation, Settings settings)
{
    const Preset *preset = findType(&modelPresets, simulation->modelName);
    if (preset)
        setAside(settings.dict, "stabilisation", &simulation->tuning);
    const bool isGodunov = simulation->explicitType == &explicitGodunov;
    const MethodUse use = {simulation->takesHybrid ? "hybrid"
                           : preset                ? preset->volumes
                                                   : NULL,
                           !preset && !isGodunov, simulation->explicitType != NULL,
                           isGodunov ? explicitGodunov.info.names : NULL};
    Method method = readMethod(settings, use);
    method.isProvisional = leavesVolumesOpen(settings) && !use.volumes && !*simulation->reason;
    return method;
}
