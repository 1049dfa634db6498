#include "materialLaws/material.h"

#include "core/memory.h"

const Keyword mechanicalKeywords[] = {
    {"mechanical", NULL, NULL, "the material: `( NAME { type LAW; rho ...; ... } )`"},
    {"planeStress", NULL, "", "`yes`, or `no` for plane strain. Required with empty patches"},
    {"rho", "kg/m^3", "", "density, in the material's dictionary. Required with gravity"},
    {0}};

// OpenFOAM's solvers write each constant as NAME { type uniform; value X; }.
static Dict *hostDialect(Dict *properties)
{
    static const char *const constants[] = {"rho", "E", "nu"};
    Dict *dict = newDict(properties, properties->name, properties->place);
    for (int i = 0; i < COUNT(constants); i++) {
        Entry *entry =
            i == 0 ? findEntry(properties, constants[i]) : requireEntry(properties, constants[i]);
        if (!entry)
            continue;
        if (dictOf(entry)) {
            choiceOf(requireEntry(dictOf(entry), "type"), "uniform");
            entry = duplicate(requireEntry(dictOf(entry), "value"), 1, sizeof *entry);
            entry->key = constants[i];
        }
        APPEND(dict->entries, dict->nEntries, entry);
    }
    return dict;
}

static Dict *onlyMaterial(Dict *properties)
{
    const Entry *list = requireEntry(properties, "mechanical");
    Dict **dicts = dictsOf(list);
    if (!dicts[0])
        failAt(list->place, "'mechanical' lists no material");
    if (dicts[1])
        failAt(dicts[1]->place,
               "solidFoam cannot yet solve several materials, and '%s' is a second one",
               dicts[1]->name);
    return dicts[0];
}

static void measureStiffness(Material *material)
{
    Tensor gradient = {0}, stress;
    Tangent *tangent = &material->elastic;
    evaluateLaw(
        material->law,
        &(LawBatch){.count = 1, .gradient = &gradient, .stress = &stress, .tangent = tangent});
    material->modulus = fmax(tangent->c[0][0], fmax(tangent->c[4][4], tangent->c[8][8]));
}

static void applyPlaneStress(Material *material, Dict *properties, const Vector *thin, int nThin)
{
    const Entry *entry =
        nThin > 0 ? requireEntry(properties, "planeStress") : findEntry(properties, "planeStress");
    material->planeStress = entry && switchOf(entry);
    if (material->planeStress && nThin == 0)
        failAt(entry->place, "plane stress needs a mesh with empty patches, and this one is 3-D or "
                             "a wedge. Set 'planeStress no'");
    for (int i = 0; material->planeStress && i < nThin; i++)
        material->law = withPlaneStress(material->law, thin[i]);
}

Material readMaterial(Dict *properties, const Vector *thin, int nThin, Text *tuning)
{
    const bool isHosts = !findEntry(properties, "mechanical") && findEntry(properties, "E");
    Dict *dict = isHosts ? hostDialect(properties) : onlyMaterial(properties);
    const Entry *name = isHosts ? NULL : requireEntry(dict, "type");
    Material material = {.name = isHosts ? "solid" : dict->name,
                         .lawName = name ? wordOf(name) : "linearElastic",
                         .place = dict->place};
    const LawType *type =
        requireType(&materialLaws, material.lawName, name ? name->place : dict->place);
    material.law = (Law){type->evaluate, type->read((Settings){dict, type->info.keywords})};
    if (findEntry(dict, "rho"))
        material.density = nonNegativeSetting((Settings){dict, mechanicalKeywords}, "rho");
    applyPlaneStress(&material, properties, thin, nThin);
    measureStiffness(&material);
    setAside(dict,
             "solvePressureEqn pressureSmoothingScaleFactor smoothPressure updateBEbarConsistent "
             "tangentEps",
             tuning);
    return material;
}
