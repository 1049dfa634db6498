#include "materialLaws/influences.h"

#include "core/parallel.h"

static const TypeInfo thermalWrapper = {
    "thermoMechanicalLaw",
    "Adds the strain α (T − T0) in every direction to any law. In finite strain F = (1 + α (T − "
    "T0)) Fe.",
    (const Keyword[]){{"mechanicalLaw", NULL, NULL, "`{ type LAW; ... }`"},
                      {"alpha", "1/K", NULL, "a property: the mean expansion between T0 and T"},
                      {"T0", "K", NULL, "the temperature that is free of stress"},
                      {"TcaseDirectory", NULL, "", "a case with the same mesh, to read T from"},
                      {0}}};

static const TypeInfo poreWrapper = {
    "poroMechanicalLaw",
    "σ = σ′ − b (p + p0) I round any law, with the pore pressure p solved for. It also takes the "
    "keywords of pore flow.",
    (const Keyword[]){{"effectiveStressMechanicalLaw", NULL, NULL, "`{ type LAW; ... }`, for σ′"},
                      {"biotCoeff", "", "1", "b"},
                      {"p0", "Pa", "0", "a property: the pressure that drives no flow"},
                      {"pressureFieldName", NULL, "p", "the field that holds p and its conditions"},
                      {0}}};

static const TypeInfo activeWrapper = {
    "electroMechanicalLaw",
    "Muscle: adds the second Piola-Kirchhoff stress activeTension f0 f0 to a law for finite "
    "strain. "
    "The fibre f0 is given as for GuccioneElastic, in the passive law.",
    (const Keyword[]){{"passiveMechanicalLaw", NULL, NULL, "`{ type LAW; ... }`"},
                      {"activeTension", "Pa", NULL, "along the fibre"},
                      {"rampTime", "s", "0", "the tension rises linearly from time 0 until then"},
                      {0}}};

const Registry lawWrappers = {
    "wrapper round a law",
    (const TypeInfo *const[]){&thermalWrapper, &poreWrapper, &activeWrapper, NULL}};

static Dict *unwrap(Settings settings, Dict **wrapper)
{
    if (*wrapper)
        failAt(settings.dict->place, "this wrapper lies within another of its kind. Remove one");
    *wrapper = settings.dict;
    Dict *inner = requireDict(settings.dict, settings.keywords[0].name);
    inner->name = settings.dict->name;
    return inner;
}

Influences readWrappers(Dict *dict, FieldSource fields)
{
    Influences result = {.lawDict = dict, .largestBulkModulus = INFINITY};
    for (const TypeInfo *type;
         (type = findType(&lawWrappers, wordOf(requireEntry(result.lawDict, "type"))));) {
        const Settings settings = {result.lawDict, type->keywords};
        if (type == &activeWrapper) {
            result.lawDict = unwrap(settings, &result.activeDict);
            result.activeTension = numberSetting(settings, "activeTension");
            result.rampTime = nonNegativeSetting(settings, "rampTime");
        } else if (type == &thermalWrapper) {
            result.lawDict = unwrap(settings, &result.thermalDict);
            result.expansion = propertySetting(settings, "alpha", fields);
            result.stressFreeTemperature = numberSetting(settings, "T0");
        } else {
            result.lawDict = unwrap(settings, &result.poreDict);
            result.staticPressure = propertySetting(settings, "p0", fields);
            result.biot = nonNegativeSetting(settings, "biotCoeff");
        }
        if (result.biot > 1)
            failAt(setting(settings, "biotCoeff")->place, "Biot's coefficient cannot be above 1");
    }
    return result;
}

double meanOfProperty(const Property *property, const Locality *cells, int nCells)
{
    double sums[2] = {0, nCells};
    for (int i = 0; i < nCells; i++)
        sums[0] += propertyAt(property, &cells[i]);
    sumOverRanks(sums, 2);
    return sums[0] / sums[1];
}

void findVariables(Influences *influences, const LawType *type, FieldSource fields,
                   const Locality *cells, int nCells)
{
    for (const Keyword *keyword = type->info.keywords; keyword && keyword->name; keyword++) {
        const int index = indexOfKey(influences->lawDict, keyword->name);
        Entry *entry = index >= 0 ? influences->lawDict->entries[index] : NULL;
        if (!entry || !isVarying(entry))
            continue;
        const Variable variable = {propertyOf(influences->lawDict, entry, keyword->unit, fields),
                                   NEW(Item, 1)};
        *variable.number = (Item){ITEM_NUMBER, entry->place, "a varying value",
                                  .number = meanOfProperty(&variable.property, cells, nCells)};
        entry->items = variable.number;
        entry->nItems = 1;
        APPEND(influences->variables, influences->nVariables, variable);
    }
}

bool constantsUseTemperature(const Influences *influences)
{
    bool uses = false;
    for (int i = 0; i < influences->nVariables; i++)
        uses |= usesTemperature(&influences->variables[i].property);
    return uses;
}

// Only a table of nu says beforehand how far it goes.
bool mayBecomeIncompressible(const Influences *influences)
{
    bool may = false;
    for (const Variable *v = influences->variables;
         v < influences->variables + influences->nVariables; v++) {
        const char *key = v->property.entry->key;
        const Table *table = same(key, "nu") ? plainTable(v->property.load.function) : NULL;
        for (int row = 0; table && row < table->nRows; row++)
            may |= table->values[row] > 0.41;
        may |= !table && isOneOf(key, "nu K bulkModulus lambda mu");
    }
    return may;
}

// Returns whether any has changed.
static bool setVariables(const Influences *influences, const Locality *at)
{
    bool changed = false;
    for (const Variable *v = influences->variables;
         v < influences->variables + influences->nVariables; v++) {
        const double value = propertyAt(&v->property, at);
        changed |= value != v->number->number;
        v->number->number = value;
    }
    return changed;
}

// Only the law knows how its constants make its parameters, so it reads them again.
static Law readAgain(const Influences *influences)
{
    Law law = *influences->law, *fresh = duplicate(&law, 1, sizeof law);
    fresh->stateSize = fresh->nInputs = 0;
    law.type->read(fresh, (Settings){influences->lawDict, law.type->info.keywords});
    law.parameters = fresh->parameters;
    law.hardening = fresh->hardening;
    law.bulkModulus = fmin(fresh->bulkModulus, influences->largestBulkModulus);
    return law;
}

Law lawAt(const Influences *influences, const Locality *at)
{
    if (influences->nVariables == 0 || !at)
        return *influences->law;
    setVariables(influences, at);
    return readAgain(influences);
}

double thermalStrain(const Influences *influences, const Locality *at)
{
    return at && influences->thermalDict ? propertyAt(&influences->expansion, at) *
                                               (at->temperature - influences->stressFreeTemperature)
                                         : 0;
}

Tensor lessThermalStrain(const Influences *influences, const Locality *at, Tensor gradient,
                         double *slope)
{
    const double strain = thermalStrain(influences, at);
    *slope = influences->law->finiteStrain ? 1 / (1 + strain) : 1;
    return tensorScale(*slope, addSpherical(gradient, -strain));
}

// P = θ² Pe, with θ the thermal stretch, leaves the Cauchy stress as the law gives it.
static void respondExpanded(const Influences *influences, const Law *law, LawBatch point)
{
    const Tensor lag = point.localities ? point.localities->lag : (Tensor){0};
    const bool turnsLag = law->finiteStrain && doubleDot(lag, lag) > 0;
    double slope = 1;
    Tensor elastic = lessThermalStrain(
        influences, point.localities,
        tensorAddScaled(*point.gradient, 1,
                        turnsLag ? product(deformation(*point.gradient), lag) : lag),
        &slope);
    point.gradient = &elastic;
    respond(responseOf(law), &point);
    *point.stress = tensorScale(1 / (slope * slope), *point.stress);
    for (int i = 0; point.tangent && (slope != 1 || turnsLag) && i < 27; i++) {
        double *row = &point.tangent->c[i / 3][3 * (i % 3)];
        memcpy(row, scale(1 / slope, apply(deformation(lag), loadVector(row))).c, sizeof(Vector));
    }
}

// The pressure acts on the deformed area, C = cof F, and ∂C_ij/∂F_kl = (C_ij C_kl − C_il C_kj)/J.
static void addPorePressure(const Influences *influences, const LawBatch *point)
{
    const bool isFinite = influences->law->finiteStrain;
    const double stress =
        -influences->biot * (point->localities->porePressure +
                             propertyAt(&influences->staticPressure, point->localities));
    const Tensor F = deformation(*point->gradient), C = isFinite ? cofactor(F) : spherical(1);
    *point->stress = tensorAddScaled(*point->stress, stress, C);
    const double factor = stress / determinant(F);
    for (int row = 0; isFinite && point->tangent && row < 9; row++)
        for (int column = 0; column < 9; column++)
            point->tangent->c[row][column] +=
                factor * (C.c[row / 3][row % 3] * C.c[column / 3][column % 3] -
                          C.c[row / 3][column % 3] * C.c[column / 3][row % 3]);
}

static void evaluate(const void *parameters, const LawBatch *batch)
{
    const Influences *influences = parameters;
    for (int i = 0; i < batch->count; i++) {
        const LawBatch point = partOfBatch(batch, i, 1, influences->law->stateSize);
        respondExpanded(influences, influences->present, point);
        if (influences->poreDict && point.localities)
            addPorePressure(influences, &point);
    }
}

Response influencedResponse(Influences *influences)
{
    influences->present = influences->law;
    return (Response){evaluate, influences};
}

typedef struct {
    Influences *influences;
    Response inner;
} Varying;

static void evaluateVarying(const void *parameters, const LawBatch *batch)
{
    const Varying *varying = parameters;
    Influences *influences = varying->influences;
    const MemoryMark mark = memoryMark();
    Law law = lawAt(influences, batch->localities);
    influences->present = &law;
    for (int i = 0; i < batch->count; i++) {
        const LawBatch point = partOfBatch(batch, i, 1, law.stateSize);
        if (i > 0 && point.localities && setVariables(influences, point.localities))
            law = readAgain(influences);
        respond(varying->inner, &point);
    }
    influences->present = influences->law;
    releaseSince(mark);
}

Response withVariables(Influences *influences, Response response)
{
    const Varying varying = {influences, response};
    return influences->nVariables == 0
               ? response
               : (Response){evaluateVarying, duplicate(&varying, 1, sizeof varying)};
}
