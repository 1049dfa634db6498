#include "physics/pores/pores.h"

#include <ctype.h>

#include "physics/diffusion/diffusionInputs.h"
#include "physics/pores/effectiveStress.h"
#include "physics/pores/poreConditions.h"
#include "physics/pores/poreFlow.h"
#include "solid/stateBlocks.h"

static const Keyword poreKeywords[] = {
    {"hydraulicConductivity", "m/s", NULL, "a property: k"},
    {"waterSpecificWeight", "N/m^3", "9810", "γ; k/γ is the permeability over the viscosity"},
    {"porosity", "", "0", "a property: φ"},
    {"degreeOfSaturation", "", "1", "s"},
    {"waterBulkModulus", "Pa", "", "Kw, if not infinite. The storage is φ (s/Kw + (1 − s)/1e5 Pa)"},
    {"biotModulus", "Pa", "", "M, in place of those three: the storage is 1/M"},
    {0}};

// Each keyword stands in the material, or else in solidProperties.
static Settings poreSettings(const Material *material, Dict *shared, const char *key)
{
    Dict *own = findWrapper(material->wrappers, &poreWrapper)->dict;
    const bool isShared = findEntry(shared, key) && !findEntry(own, key);
    return (Settings){isShared ? shared : own, poreKeywords};
}

static PoreMaterial readPoreMaterial(const Solid *solid, const Inputs *inputs,
                                     const Material *material)
{
    Settings at[COUNT(poreKeywords) - 1];
    for (int i = 0; i < COUNT(at); i++)
        at[i] = poreSettings(material, inputs->solid, poreKeywords[i].name);
    const double saturation = nonNegativeSetting(at[3], "degreeOfSaturation");
    if (saturation > 1)
        failAt(setting(at[3], "degreeOfSaturation")->place,
               "a degree of saturation cannot be above 1");
    const bool hasModulus = isSet(at[5], "biotModulus");
    const double water =
        isSet(at[4], "waterBulkModulus") ? 1 / positiveSetting(at[4], "waterBulkModulus") : 0;
    const PoreMaterial result = {propertySetting(at[0], "hydraulicConductivity", inputs->fields),
                                 propertySetting(at[2], "porosity", inputs->fields),
                                 positiveSetting(at[1], "waterSpecificWeight"),
                                 hasModulus ? 0 : saturation * water + (1 - saturation) / 1e5,
                                 hasModulus ? 1 / positiveSetting(at[5], "biotModulus") : 0};
    if (result.porosity.load.uniform[0] > 1)
        failAt(result.porosity.entry->place, "a porosity is a share, so it cannot be above 1");
    if (result.fluidCompliance > 0 && !isSet(at[2], "porosity"))
        requireEntry(at[2].dict, "porosity");
    if (!solid->scalars.slots[TEMPERATURE].noun &&
        (usesTemperature(&result.conductivity) || usesTemperature(&result.porosity)))
        failAt(
            material->dict->place,
            "its pores vary with T, but the case has none. Set 'temperature' in solidProperties");
    return result;
}

// It names a file, which must be none of the others that are written.
static bool isPressureName(const char *name)
{
    bool isWord = *name == 'p' && !same(name, "pointD") && !same(name, "polyMesh");
    for (; *name; name++)
        isWord &= isalnum((unsigned char)*name) || *name == '_';
    return isWord;
}

static const char *readFieldName(const Solid *solid)
{
    const char *first = NULL;
    for (const Material *m = solid->materials; m < solid->materials + solid->d->nMaterials; m++) {
        const Wrapper *wrapper = findWrapper(m->wrappers, &poreWrapper);
        if (!wrapper)
            continue;
        const Entry *entry = findEntry(wrapper->dict, "pressureFieldName");
        const char *name = entry ? wordOf(entry) : "p";
        if ((first && !same(name, first)) || !isPressureName(name))
            failAt(
                m->dict->place,
                "the materials share one pore pressure, whose name is a word that starts with p");
        first = name;
    }
    return first;
}

static void *read(Solid *solid, Inputs *inputs)
{
    const Discretisation *d = solid->d;
    const bool *isPorous = markWrapped(solid, &poreWrapper);
    if (!isPorous)
        return NULL;
    if (!d->method.traits->takesScalarUnknown)
        failAt(d->method.place,
               "%s has no pressure unknown, and so no pore pressure. Use cellCentred or hybrid",
               d->method.name);
    Pores *pores = NEW(Pores, 1);
    Scalar scalar = {"pore pressure", readFieldName(solid), "Pa", isPorous, true,
                     &poreEquation,   .owner = pores};
    *pores = (Pores){solid,
                     .materials = NEW(PoreMaterial, d->nMaterials),
                     .storage = NEW(double, d->nCells),
                     .smoothing = NEW(double, d->plain->nFacePoints),
                     .contentBefore = NEW(double, localCount(d->halo)),
                     .gain = NEW(double, localCount(d->halo)),
                     .oldGain = NEW(double, d->nNodes)};
    for (int i = 0; i < d->nMaterials; i++)
        if (isPorous[i])
            pores->materials[i] = readPoreMaterial(solid, inputs, &solid->materials[i]);
    pores->diffusion =
        readDiffusion(solid, inputs, &poreConditions, format("ddt(rhoC,%s)", scalar.name), &scalar);
    pores->pressure = addScalar(&solid->scalars, d->nMaterials, scalar, false);
    for (int i = 0; i < d->nMaterials; i++)
        if (isPorous[i])
            findWrapper(solid->materials[i].wrappers, &poreWrapper)->slot = pores->pressure->slot;
    return pores;
}

static void list(void)
{
    logLine("\n## Pore flow, in a poroMechanicalLaw or in constant/solidProperties");
    listKeywords(poreKeywords);
}

static const char *fieldToCheck(Inputs *inputs)
{
    return hasStartField(inputs, "p") ? "p" : NULL;
}

static void readStart(void *state, const Inputs *inputs)
{
    const Pores *pores = state;
    readStartValues(pores->pressure, pores->diffusion, inputs);
}

// Past its undrained limit a soil flows on, as fast as it can drain, and every step converges.
static Event warnOfCollapse(void *state)
{
    Pores *pores = state;
    const Solid *solid = pores->solid;
    if (pores->hasWarnedOfCollapse || isFiniteStrain(solid) || !solid->laws.canYield)
        return NO_EVENT;
    double largest = 0;
    for (int i = 0; i < (solid->cells ? solid->d->nCells : solid->d->nFlux); i++)
        largest =
            fmax(largest, vonMises(symmetricPart((solid->cells ? gradientInCell : gradientAtPoint)(
                              solid->d, i, solid->u, solid->gradients))) /
                              1.5);
    pores->hasWarnedOfCollapse = globalMax(largest) > 0.3;
    if (pores->hasWarnedOfCollapse)
        warnAt((Place){0},
               "by time %g the strain has passed 30%%. The soil is collapsing, and small strain no "
               "longer describes it",
               solid->time.moment.time);
    return NO_EVENT;
}

static void accept(void *state)
{
    const Pores *pores = state;
    memcpy(pores->oldGain, pores->gain, (size_t)pores->solid->d->nNodes * sizeof(double));
}

static void addBlocks(void *state, StateBlocks *blocks)
{
    addNodeBlocks(blocks, "pore gain", ((const Pores *)state)->oldGain, 1);
}

static void logInput(const void *state)
{
    const Pores *pores = state;
    logLine("Pores:     %s is solved for, %s", pores->pressure->name,
            describeRateScheme(pores->diffusion));
}

static void logFlows(const void *state, const Vector *areas)
{
    const Pores *pores = state;
    (void)areas;
    logInflows(pores->diffusion, pores->pressure->values, "Pore flows in, m^3/s:");
}

const PhysicsType porePhysics = {.feature = "pore pressure",
                                 .letsStrainAccumulate = true,
                                 .wrapper = &poreWrapper,
                                 .fieldConditions = &poreConditions,
                                 .listKeywords = list,
                                 .read = read,
                                 .readStart = readStart,
                                 .findFieldToCheck = fieldToCheck,
                                 .beginSubstep = beginPoreSubstep,
                                 .checkSupports = checkDrainage,
                                 .afterBalance = warnOfCollapse,
                                 .accept = accept,
                                 .addBlocks = addBlocks,
                                 .logInput = logInput,
                                 .logOutcome = logFlows};
