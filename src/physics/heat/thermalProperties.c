#include "physics/heat/thermalProperties.h"

const Keyword thermalKeywords[] = {
    {"k", "W/m/K", NULL, "a property: the conductivity"},
    {"C", "J/kg/K", "", "a property: the specific heat, which a transient run needs"},
    {"heatSource", "W/m^3", "0", "a load"},
    {0}};

bool areModuleProperties(const Dict *properties)
{
    return indexOfKey(properties, "thermalStress") >= 0 && indexOfKey(properties, "alphav") >= 0;
}

bool hasHostThermalStress(Dict *properties)
{
    const Entry *entry = findEntry(properties, "thermalStress");
    return entry && switchOf(entry);
}

// solidEquilibriumDisplacementFoam reads none.
Dict *findThermalProperties(Inputs *inputs)
{
    Dict *own = inputs->isEquilibriumCase
                    ? newDict(NULL, "thermalProperties", inputs->controls->place)
                    : constantDict(inputs, "thermalProperties");
    if (own == inputs->mechanical || !areModuleProperties(inputs->mechanical))
        return own;
    if (own->nEntries > 0 && hasHostThermalStress(inputs->mechanical))
        failAt(own->place, "%s has the thermal properties too. Keep them in one file",
               inputs->mechanical->place.file);
    return own->nEntries > 0 ? own : inputs->mechanical;
}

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

TransportMaterial readThermalMaterial(Inputs *inputs, const Material *material, bool isTransient)
{
    Dict *properties = findThermalProperties(inputs);
    const Settings settings = {thermalDictOf(properties, material), thermalKeywords};
    const Entry *type = findEntry(settings.dict, "type");
    if (type)
        choiceOf(type, "constant");
    const bool isModule = areModuleProperties(properties);
    const Settings named = {settings.dict, isModule ? moduleKeywords : thermalKeywords};
    const char *capacity = !isModule                                   ? "C"
                           : !isSet(named, "Cv") && isSet(named, "Cp") ? "Cp"
                                                                       : "Cv";
    if (isTransient)
        requireEntry(settings.dict, capacity);
    if (isTransient && material->density == 0)
        failAt(material->dict->place, "transient heat needs a density. Give '%s' a positive 'rho'",
               material->name);
    const TransportMaterial result = {
        propertySetting(named, named.keywords[0].name, inputs->fields),
        propertySetting(named, capacity, inputs->fields),
        loadSetting(settings, "heatSource", 1, inputs->mesh->poly->cellSites)};
    if (result.source.list && inputs->foamCase && inputs->foamCase->decomposed)
        failAt(setting(settings, "heatSource")->place,
               "decomposePar does not split this list. Use an expression");
    return result;
}
