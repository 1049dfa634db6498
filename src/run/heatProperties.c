// Where the temperature comes from, and constant/thermalProperties.
#include "core/files.h"
#include "run/hostModule.h"
#include "run/simulation.h"
#include "solidModels/heat.h"

const Keyword thermalKeywords[] = {
    {"k", "W/m/K", NULL, "a property: the conductivity"},
    {"C", "J/kg/K", "", "a property: the specific heat, which a transient run needs"},
    {"heatSource", "W/m^3", "0", "a load"},
    {0}};

// `thermal` holds the keywords for all materials, or a dictionary for each.
static Dict *thermalDictOf(Dict *properties, const Material *material)
{
    if (hasHostThermalStress(properties))
        return properties;
    const Entry *entry = requireEntry(properties, "thermal");
    if (dictOf(entry) && (!dictsOf(entry)[0] || indexOfKey(dictOf(entry), "k") >= 0 ||
                          indexOfKey(dictOf(entry), "type") >= 0))
        return dictOf(entry);
    for (Dict **dict = dictsOf(entry); *dict; dict++)
        if (same((*dict)->name, material->name))
            return *dict;
    failAt(entry->place, "'thermal' has nothing for the material '%s'. Add '%s { k ...; C ...; }'",
           material->name, material->name);
}

// OpenFOAM.org's names for the same.
static const Keyword moduleKeywords[] = {
    {"kappa", "W/m/K", NULL, ""}, {"Cv", "J/kg/K", "", ""}, {"Cp", "J/kg/K", "", ""}, {0}};

static ThermalMaterial readThermalMaterial(const Simulation *simulation, Dict *properties,
                                           const Material *material, bool isTransient)
{
    const Settings settings = {thermalDictOf(properties, material), thermalKeywords};
    const Entry *type = findEntry(settings.dict, "type");
    if (type)
        choiceOf(type, "constant");
    const bool isModule = holdsThermalProperties(properties);
    const Settings named = {settings.dict, isModule ? moduleKeywords : thermalKeywords};
    const char *capacity = !isModule                                   ? "C"
                           : !isSet(named, "Cv") && isSet(named, "Cp") ? "Cp"
                                                                       : "Cv";
    if (isTransient)
        requireEntry(settings.dict, capacity);
    if (isTransient && material->density == 0)
        failAt(material->dict->place, "transient heat needs a density. Give '%s' a positive 'rho'",
               material->name);
    const ThermalMaterial result = {
        propertySetting(named, named.keywords[0].name, propertyFields(simulation)),
        propertySetting(named, capacity, propertyFields(simulation)),
        loadSetting(settings, "heatSource", 1, simulation->solid->mesh->poly->cellSites)};
    if (result.source.list && simulation->foamCase.decomposed)
        failAt(setting(settings, "heatSource")->place,
               "decomposePar does not split this list. Use an expression");
    return result;
}

static void readConduction(Simulation *simulation, Inputs *inputs)
{
    const Solid *solid = simulation->solid;
    Heat *heat = solid->heat;
    inputs->temperature = readScalarField(simulation, inputs, "T", "K");
    heat->place = inputs->temperature->place;
    heat->diffusion = readDiffusion(simulation, inputs, &heatConditions, "T", inputs->temperature);
    heat->diffusion->atEnds = NEW(double, 2 * heat->diffusion->d->firstHoop);
    heat->tolerance = simulation->model.tolerance;
    heat->gain = NEW(double, solid->d->nCells);
    heat->materials = NEW(ThermalMaterial, solid->d->nMaterials);
    for (int i = 0; i < solid->d->nMaterials; i++)
        heat->materials[i] = readThermalMaterial(simulation, inputs->thermal, &solid->materials[i],
                                                 heat->diffusion->order > 0);
    if (inputs->foamCase && inputs->thermal != inputs->mechanical)
        warnUnread(inputs->thermal);
}

// NULL if no material names one.
static const Entry *findTemperatureCase(const Solid *solid)
{
    const Entry *first = NULL;
    for (int i = 0; i < solid->d->nMaterials; i++) {
        const Entry *entry =
            findEntry(solid->materials[i].influences->thermalDict, "TcaseDirectory");
        if (first && entry && !same(wordOf(first), wordOf(entry)))
            failAt(entry->place,
                   "the materials share one temperature, so they must name one case for it");
        first = first ? first : entry;
    }
    return first;
}

static void openTemperatureCase(Simulation *simulation, const Entry *entry)
{
    Heat *heat = simulation->solid->heat;
    const Case *own = &simulation->foamCase;
    if (!own->folder)
        failAt(heat->place, "there is no case folder to read T from. Set 'temperature'");
    const char *name = entry ? wordOf(entry) : ".";
    name += startsWith(name, "$FOAM_CASE/") ? strlen("$FOAM_CASE/") : 0;
    const char *folder = *name == '/' ? name : joinPath(own->folder, name);
    heat->place = entry ? entry->place : heat->place;
    if (!isFolder(folder))
        failAt(heat->place, "there is no folder '%s' to read T from", folder);
    heat->from = (Case){folder, realPath(folder), own->region, folder, false};
    heat->isOwnCase = same(heat->from.absolute, own->absolute);
    if (own->decomposed && countProcessorFolders(folder) != rankCount())
        failAt(heat->place,
               "'%s' must be decomposed as this case is. Do that, or run without processor folders",
               folder);
    if (!own->decomposed && !heat->isOwnCase && countProcessorFolders(folder) > 0)
        warnAt(heat->place,
               "'%s' has processor folders, which are not read. Has reconstructPar been run there?",
               folder);
    if (own->decomposed)
        heat->from = pieceOfCase(heat->from, thisRank());
    if (heat->isOwnCase && simulation->clock.purgeWrite > 0)
        failAt(heat->place, "purgeWrite would remove the T that is read from this case's time "
                            "folders. Set it to 0");
}

static HeatOrigin chooseOrigin(const Inputs *inputs, const Entry *choice, const Entry *otherCase,
                               PresetHeat preset)
{
    if (choice)
        return choice->nItems != 1 || choice->items[0].kind != ITEM_WORD
                   ? HEAT_GIVEN
                   : (HeatOrigin)choiceOf(choice, "solved read");
    if (preset != NOT_A_PRESET)
        return preset == PRESET_SOLVES_HEAT ? HEAT_SOLVED : HEAT_READ;
    if (holdsThermalProperties(inputs->thermal))
        return HEAT_SOLVED;
    const bool hasProperties =
        inputs->foamCase ? fileExists(casePath(inputs->foamCase, "constant", "thermalProperties"))
                         : findEntry(inputs->thermal, "thermal") != NULL;
    return !otherCase && hasProperties ? HEAT_SOLVED : HEAT_READ;
}

void readHeat(Simulation *simulation, Inputs *inputs, Settings settings, PresetHeat preset)
{
    Solid *solid = simulation->solid;
    const Entry *choice = setting(settings, "temperature"), *otherCase = findTemperatureCase(solid);
    const Material *user = NULL;
    for (const Material *m = solid->materials; m < solid->materials + solid->d->nMaterials; m++)
        user = m->influences->thermalDict || constantsUseTemperature(m->influences) ? m : user;
    const bool isGiven = findEntry(settings.dict, "temperatureSeries"),
               isNeeded = user || choice || isGiven || preset == PRESET_SOLVES_HEAT;
    const Entry *idle =
        !isNeeded && preset == NOT_A_PRESET ? findEntry(inputs->thermal, "thermal") : NULL;
    if (idle)
        warnAt(idle->place, "no material feels the temperature, so it is not solved. For thermal "
                            "strain, wrap a law in thermoMechanicalLaw");
    if (!isNeeded)
        return;
    Heat *heat = solid->heat = NEW(Heat, 1);
    heat->origin = isGiven ? HEAT_GIVEN : chooseOrigin(inputs, choice, otherCase, preset);
    heat->place = choice ? choice->place : user ? user->dict->place : settings.dict->place;
    if (!user && !solid->isInfluenced && !solid->showsSurroundings)
        warnAt(heat->place, "no material feels the temperature. For thermal strain, wrap a law in "
                            "thermoMechanicalLaw");
    if (simulation->explicitType || solid->isUnitCell ||
        (solid->d->nMaterials > 1 && !solid->d->isCut))
        failAt(heat->place, "%s has no temperature. Use blockCoupled, with cellCentred",
               simulation->explicitType ? "an explicit model"
                                        : "faceAveraged with several materials, or a unit cell,");
    if (otherCase && heat->origin != HEAT_READ && !same(wordOf(otherCase), "."))
        warnAt(otherCase->place,
               "T is not read from there, since the solid model finds it otherwise");
    if (heat->origin == HEAT_SOLVED)
        readConduction(simulation, inputs);
    else if (heat->origin == HEAT_READ)
        openTemperatureCase(simulation, otherCase);
    else
        heat->given = loadSetting(settings, "temperature", 1, solid->mesh->poly->cellSites);
    if (heat->given.list)
        failAt(heat->place, "put this list in a field T, and write 'temperature read'");
}
