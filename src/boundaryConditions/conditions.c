#include "boundaryConditions/conditions.h"

#include "caseFiles/patches.h"
#include "core/memory.h"
#include "dictionary/parser.h"

extern const ConditionType fixedDisplacement, fixedDisplacementZeroShear, normalDisplacement,
    linearSpatialDisplacement, fixedRotation, solidSymmetry, solidTraction, solidForce,
    solidSpringDashpot, analyticalPlateHoleTraction, solidAntisymmetry, solidNonReflecting,
    cantileverDisplacement, cantileverTraction, analyticalSphericalCavityTraction,
    hydrostaticDisplacement, remoteLoad, bearingLoad;

const Registry boundaryConditions = {
    "boundary condition",
    (const TypeInfo *const[]){
        &fixedDisplacement.info, &fixedDisplacementZeroShear.info, &normalDisplacement.info,
        &linearSpatialDisplacement.info, &fixedRotation.info, &solidSymmetry.info,
        &solidAntisymmetry.info, &solidTraction.info, &solidForce.info, &remoteLoad.info,
        &bearingLoad.info, &hydrostaticDisplacement.info, &solidSpringDashpot.info,
        &solidNonReflecting.info,

        &analyticalPlateHoleTraction.info, &analyticalSphericalCavityTraction.info,
        &cantileverDisplacement.info, &cantileverTraction.info, NULL}};

// The types that go with each PatchKind that imposes its own.
static const char *const imposedTypes[] = {[PATCH_SYMMETRY] =
                                               "solidSymmetry symmetry symmetryPlane slip",
                                           [PATCH_EMPTY] = "empty",
                                           [PATCH_WEDGE] = "wedge solidWedge",
                                           [PATCH_CYCLIC] = "cyclic"};

Load conditionLoad(Condition *condition, Settings settings, const char *key, int width)
{
    const Entry *field = findEntry(settings.dict, format("%sField", key));
    if (field)
        failAt(field->place,
               "solidFoam cannot take a load from another field, as '%s' asks. Give '%s' as a list",
               field->key, key);
    const Load load = loadSetting(settings, key, width, condition->patch->sites);
    condition->variesInTime |= variesInTime(&load);
    if (load.function)
        APPEND(condition->functions, condition->nFunctions, load.function);
    return load;
}

Load totalLoad(Condition *condition, Settings settings, const char *key)
{
    const Load load = conditionLoad(condition, settings, key, 3);
    if (load.list)
        failAt(setting(settings, key)->place,
               "'%s' is the total on the patch, so it cannot be a list. Give one vector", key);
    return load;
}

void refuseMisspelt(const Dict *dict, const char *keys)
{
    for (int i = 0; i < dict->nEntries; i++) {
        const Entry *entry = dict->entries[i];
        const char *near = entry->used ? NULL : nearestWord(entry->key, keys);
        if (near && (entry->key[0] | 0x20) == near[0] && indexOfKey(dict, near) < 0)
            failAt(entry->place, "nothing reads '%s'. Did you mean '%s'?", entry->key, near);
    }
}

static bool hasTrait(const Registry *registry, const char *name, unsigned trait)
{
    const ConditionType *type = findType(registry, name);
    return type && type->traits & trait;
}

static bool suitsPatch(const Registry *registry, const char *name, const Patch *patch)
{
    return patch->kind == PATCH_ORDINARY || isOneOf(name, imposedTypes[patch->kind]) ||
           (patch->kind == PATCH_SYMMETRY && hasTrait(registry, name, CONDITION_TAKES_SYMMETRY));
}

static void checkAgainstPatch(const Registry *registry, const Patch *patch, const Entry *type)
{
    const char *name = wordOf(type);
    if (!suitsPatch(registry, name, patch))
        failAt(type->place,
               "patch '%s' is of type %s in the mesh, so its condition cannot be '%s'. Change one "
               "of the two",
               patch->name, patch->type, name);
    if (same(name, "zeroGradient") && registry == &boundaryConditions)
        failAt(type->place, "zeroGradient is no physical condition for a displacement. A free "
                            "surface is solidTraction, and a roller is slip");
    if (patch->kind == PATCH_ORDINARY && isOneOf(name, "empty wedge solidWedge cyclic"))
        failAt(type->place,
               "patch '%s' is of type %s in the mesh, so its condition cannot be '%s'. Change the "
               "mesh's patch type",
               patch->name, patch->type, name);
}

static _Noreturn void failWithoutCondition(const Registry *registry, const Dict *boundaryField,
                                           const PolyMesh *mesh, const Patch *patch)
{
    Text strays = {0};
    for (int i = 0; i < boundaryField->nEntries; i++)
        if (!boundaryField->entries[i]->used && findPatch(mesh, boundaryField->entries[i]->key) < 0)
            textAddWord(&strays, boundaryField->entries[i]->key);
    const char *near = nearestWord(patch->name, textOf(&strays));
    failAt(boundaryField->place, "patch '%s' has no boundary condition. %s", patch->name,
           near ? format("Is '%s' meant to be it?", near)
           : registry == &boundaryConditions
               ? "Add one; a free surface is { type solidTraction; }"
               : "Add one; a closed surface is { type zeroGradient; }");
}

// OpenFOAM.com turns and scales a patch's function by these, beside it or in its dictionary.
static void refuseLocalAxes(const Dict *dict)
{
    for (int i = 0; dict && i < dict->nEntries; i++) {
        const Entry *entry = dict->entries[i];
        if (isOneOf(entry->key, "coordinateSystem scale1 scale2 scale3"))
            failAt(entry->place,
                   "solidFoam cannot turn or scale a patch's values, as '%s' asks. Give them in "
                   "the mesh's axes, as an expression in x, y, z and t",
                   entry->key);
        refuseLocalAxes(dictOf(entry));
    }
}

static void readByType(const Registry *registry, Condition *condition)
{
    const Entry *type = condition->dict ? requireEntry(condition->dict, "type") : NULL;
    condition->name = type ? wordOf(type) : condition->patch->type;
    if (type)
        checkAgainstPatch(registry, condition->patch, type);
    if (isSurface(condition->patch)) {
        condition->type =
            requireType(registry, condition->name, type ? type->place : condition->patch->place);
        condition->record.dict = condition->dict;
        refuseLocalAxes(condition->dict);
        if (condition->type->read)
            condition->type->read(condition,
                                  (Settings){condition->dict, condition->type->info.keywords});
    }
    setAside(condition->dict, "value gradient patchType", NULL);
    setAside(condition->dict,
             "relaxationFactor relaxFactor secondOrder nonOrthogonalCorrections limitCoeff "
             "useImplicit libs",
             condition->dialect.tuning);
}

// Warns of a pattern that names a patch which cannot take it. Entries that any case may carry
// unused are marked as read, and the rest are left to be warned of.
static void reviewEntry(const Registry *registry, Entry *entry, const PolyMesh *mesh)
{
    const Entry *type = findEntry(dictOf(entry), "type");
    const char *name = type && type->nItems > 0 ? type->items[0].text : "";
    bool isExpected = isOneOf(name, "processor processorCyclic") ||
                      startsWith(entry->key, "procBoundary") ||
                      isOneOf(entry->key, ".* cyclic empty symmetry symmetryPlane wedge");
    for (const Patch *patch = mesh->patches;
         patch < mesh->patches + mesh->nCommonPatches && !same(entry->key, ".*"); patch++) {
        if (!matchesPattern(entry->pattern, patch->name))
            continue;
        isExpected = true;
        if (!suitsPatch(registry, name, patch))
            warnAt(entry->place, "\"%s\" matches patch '%s', which keeps its own type %s",
                   entry->key, patch->name, patch->type);
    }
    if (isExpected && !entry->used)
        markUsed(entry);
}

// Then both may come from one pattern, which decomposePar and a written field spell out.
static bool isAlsoElsewhere(const Dict *boundaryField, const Dict *own, const Entry *load)
{
    for (int i = 0; i < boundaryField->nEntries; i++) {
        const Dict *other = dictOf(boundaryField->entries[i]);
        const int index = other && other != own ? indexOfKey(other, load->key) : -1;
        if (index >= 0 && !isZero(other->entries[index]))
            return true;
    }
    return false;
}

// As gmshToFoam makes of a named surface inside the solid. Such a patch needs no condition.
static void reviewFacelessPatch(const Registry *registry, Dict *boundaryField, Condition *condition)
{
    const Patch *patch = condition->patch;
    const Entry *type = findEntry(condition->dict, "type");
    const char *idle = registry == &boundaryConditions ? "solidTraction" : "zeroGradient";
    if (!condition->dict || (type && isOneOf(wordOf(type), "calculated zeroGradient"))) {
        char *text = format("type %s;", idle);
        setAside(condition->dict, "value", NULL);
        condition->dict = parseDictionary((Text){text, strlen(text)}, boundaryField->place, ".");
        return;
    }
    if (!type || indexOfKey(boundaryField, patch->name) < 0)
        return;
    for (int i = 0; i < condition->dict->nEntries; i++) {
        const Entry *entry = condition->dict->entries[i];
        if (isOneOf(entry->key,
                    "traction pressure force moment flux tractionSeries pressureSeries") &&
            !isZero(entry))
            (isAlsoElsewhere(boundaryField, condition->dict, entry) ? warnAt : failAt)(
                entry->place,
                "patch '%s' has no faces, so this '%s' acts on nothing. Is it a surface "
                "inside the solid? Remove the load, or mend the mesh",
                patch->name, entry->key);
    }
    if (!same(wordOf(type), idle) && !hasTrait(registry, wordOf(type), CONDITION_NEEDS_NO_FACES))
        warnAt(type->place, "patch '%s' has no faces, so its %s does nothing", patch->name,
               wordOf(type));
}

void readCondition(const Registry *registry, Dict *field, const PolyMesh *mesh,
                   Condition *condition)
{
    Dict *boundaryField = requireDict(field, "boundaryField");
    condition->dict = patchDictionary(boundaryField, condition->patch);
    if (condition->patch->hasNoFaces && condition->patch->kind == PATCH_ORDINARY)
        reviewFacelessPatch(registry, boundaryField, condition);
    if (!condition->dict && condition->patch->kind == PATCH_ORDINARY)
        failWithoutCondition(registry, boundaryField, mesh, condition->patch);
    readByType(registry, condition);
}

Condition *readConditions(const Registry *registry, Dict *field, const PolyMesh *mesh,
                          Dialect dialect)
{
    Dict *boundaryField = requireDict(field, "boundaryField");
    Condition *conditions = NEW(Condition, mesh->nCommonPatches);
    for (int p = 0; p < mesh->nCommonPatches; p++) {
        conditions[p] = (Condition){.patch = &mesh->patches[p], .dialect = dialect};
        readCondition(registry, field, mesh, &conditions[p]);
    }
    for (int i = 0; i < boundaryField->nEntries; i++)
        reviewEntry(registry, boundaryField->entries[i], mesh);
    return conditions;
}
