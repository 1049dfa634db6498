#include "materialLaws/material.h"

#include "discretisation/discretisation.h"
#include "materialLaws/constantResponse.h"
#include "materialLaws/hardening.h"
#include "materialLaws/lawOptions.h"
#include "materialLaws/laws.h"
#include "materialLaws/planeStress.h"

extern const LawType linearElastic;

#define ROOM_TEMPERATURE 293.15

// Halvings of a step that a law refuses: down to a billionth of it.
enum { MOST_PROBE_CUTS = 30 };

const Keyword mechanicalKeywords[] = {
    {"mechanical", NULL, NULL,
     "the materials: `( NAME { type LAW; rho ...; ... } ... )`. If there are several, each fills "
     "the cell zone of its name"},
    {"planeStress", NULL, "", "`yes`, or `no` for plane strain. Required with empty patches"},
    {"rho", "kg/m^3", "",
     "a property: density, in the material's dictionary. Required with gravity or inertia"},
    {"sigma0", "Pa", "",
     "likewise: an initial stress (xx xy xz yy yz zz), or an expression; without it, the field "
     "sigma0 if there is one. For any law but a UMAT or a plugin with history"},
    {"alternatePressureDefinition", NULL, "no",
     "likewise: in finite strain the mean Kirchhoff stress is K (J − 1), and not K (J² − 1)/2"},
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
        if (dictOf(entry) && choiceOf(requireEntry(dictOf(entry), "type"), "uniform field") == 0) {
            entry = duplicate(requireEntry(dictOf(entry), "value"), 1, sizeof *entry);
            entry->key = constants[i];
        }
        APPEND(dict->entries, dict->nEntries, entry);
    }
    return dict;
}

static bool isInHostDialect(Dict *properties)
{
    return !findEntry(properties, "mechanical") && findEntry(properties, "E");
}

Dict **listMaterials(Dict *properties)
{
    if (isInHostDialect(properties))
        return duplicate((Dict *[]){hostDialect(properties), NULL}, 2, sizeof(Dict *));
    const Entry *list = requireEntry(properties, "mechanical");
    Dict **dicts = dictsOf(list);
    if (!dicts[0])
        failAt(list->place, "'mechanical' lists no material");
    return dicts;
}

static void requestInitialStress(Law *law, Dict *dict, bool hasField)
{
    if (!hasField && !findEntry(dict, "sigma0"))
        return;
    if (!(law->type->traits & (LAW_ELASTIC | LAW_VISCOELASTIC | LAW_TAKES_INITIAL_STRESS)))
        failAt(dict->place, "the law of '%s' cannot take an initial stress. Remove sigma0",
               dict->name);
    law->initialStress = requestInput(law, "sigma0", "Pa", 6, false);
}

static Law *readLaw(const Material *material, const LawType *type, MaterialContext context)
{
    Dict *dict = material->wrappers->lawDict;
    Law *law = NEW(Law, 1);
    *law = (Law){.type = type,
                 .finiteStrain = type->traits & LAW_FINITE_STRAIN,
                 .hasTangent = type->traits & LAW_HAS_TANGENT,
                 .bulkExponent = -2,
                 .initialStress = -1,
                 .probeStep = INSTANT};
    readWithMeans(material->varying, law, context.cells, context.nCells);
    readVolumetricLaw(law, (Settings){dict, mechanicalKeywords});
    FOR_EACH_WRAPPER (w, material->wrappers)
        if (w->type->extendLaw)
            w->type->extendLaw(w, law, dict->place);
    requestInitialStress(law, dict, context.hasInitialStressField);
    refuseIdlePhysics(law, material->wrappers);
    return law;
}

// Not a number, if the law will not take its `probeStep`.
static Tangent tangentWith(const Law *law, Response response, const double *state,
                           const MaterialPoint *at)
{
    double *spare = NEW(double, law->stateSize);
    Tensor gradient = {0}, stress;
    Tangent tangent;
    respond(response, &(LawBatch){.count = 1,
                                  .gradient = &gradient,
                                  .stress = &stress,
                                  .oldState = state,
                                  .newState = spare,
                                  .time = law->probeStep,
                                  .step = law->probeStep,
                                  .points = at,
                                  .tangent = &tangent});
    release(spare);
    if (isnan(doubleDot(stress, stress)))
        addToTangent(&tangent, NAN, stress, stress);
    return tangent;
}

// With its directions along the axes.
static Tangent unstrainedTangent(const Law *law, Response response)
{
    double *state = NEW(double, law->stateSize);
    for (int i = 0; i < law->nInputs; i++)
        if (law->inputs[i].isDirection)
            state[law->inputs[i].offset + i] = 1;
    const Tangent tangent = tangentWith(law, response, state, NULL);
    release(state);
    return tangent;
}

Tangent tangentAtRest(const Material *material, const double *state, const MaterialPoint *at)
{
    return (hasDirections(material->law) || material->varying->count > 0) &&
                   isfinite(material->law->bulkModulus)
               ? tangentWith(material->law, material->response, state, at)
               : material->elastic;
}

static Response inPlane(const Material *material, Response response, MaterialContext context)
{
    for (int i = 0; material->planeStress && i < context.nThin; i++)
        response = withPlaneStress(response, context.thin[i], material->law->finiteStrain);
    return response;
}

static Response responseIn(const Material *material, const Law *law, MaterialContext context)
{
    return inPlane(material, responseOf(law), context);
}

// Displacement alone is accurate up to about ν = 0.4, where K/μ is 4.7.
static void choosePressure(Material *material, MaterialContext context)
{
    const Law *law = material->law;
    // An explicit model takes p from the cell's volume, which changes nothing in small strain.
    const bool keepsVolume =
        law->bulkModulus > 5 * material->shearModulus || (law->type->traits & LAW_FLOWS);
    // Volumes that do not lock need it in small strain only against round-off.
    const bool isNeeded =
        (mayBecomeIncompressible(material->varying) ||
         (context.neverLocks && !law->finiteStrain ? law->bulkModulus > 1e6 * material->shearModulus
                                                   : keepsVolume)) &&
        (law->finiteStrain || !context.isExplicit);
    if (context.isExplicit && isinf(law->bulkModulus) && !material->planeStress)
        failAt(material->dict->place,
               "waves in an incompressible solid are infinitely fast, so an explicit model has no "
               "stable step. Give it a nu below 0.5, or use blockCoupled");
    const Wrapper *other = wrapperWithUnknown(material->wrappers);
    const bool isPossible =
        law->bulkModulus > 0 && !material->planeStress && context.nThin < 2 && !other;
    if (other && (material->planeStress || isinf(law->bulkModulus)))
        failAt(material->dict->place,
               "%s needs a skeleton with a nu below 0.5, and no plane stress",
               other->type->feature);
    if (context.pressure == PRESSURE_ALWAYS && !isPossible)
        failAt(material->dict->place, "pressure cannot be an unknown %s",
               other
                   ? format("beside %s", other->type->feature)
                   : "in plane stress, in 1-D, or with a law that has no bulk modulus of its own");
    material->hasPressure = isPossible && (context.pressure == PRESSURE_ALWAYS ||
                                           (context.pressure == PRESSURE_IF_NEEDED && isNeeded));
    if (isinf(law->bulkModulus) && !material->hasPressure && !material->planeStress)
        failAt(material->dict->place,
               "an incompressible solid needs pressure as an unknown, which only cellCentred and "
               "hybrid volumes have, and two or three dimensions or plane stress. Give it a nu "
               "below 0.5");
}

// With no mean stress of the solver's, and no active stress.
static Tangent shapeTangent(const Law *law, double step)
{
    Law bare = *law;
    bare.bulkModulus = bare.active.tension = 0;
    bare.probeStep = step;
    return unstrainedTangent(&bare, responseOf(&bare));
}

static double shearOf(const Tangent *tangent)
{
    return fmax(tangent->c[1][1], fmax(tangent->c[2][2], tangent->c[5][5]));
}

static double shearOver(const Law *law, double step)
{
    const Tangent tangent = shapeTangent(law, step);
    return shearOf(&tangent);
}

// A quarter of the time in which a wave crosses the smallest cell. A dashpot η adds η/Δt to the
// modulus, so that time depends on itself; it limits an explicit step as 2η/Δt would.
static double explicitProbeStep(const Law *law, double density)
{
    const double fastWave = 1e4; // m/s
    double step = 0.25 * law->sample.length / fastWave;
    for (int i = 0; i < 20; i++) {
        const Tangent t = shapeTangent(law, step);
        const double modulus = fmax(t.c[0][0], fmax(t.c[4][4], t.c[8][8])) + law->bulkModulus;
        if (!(modulus > 0 && isfinite(modulus)))
            break;
        step = 0.25 * law->sample.length * sqrt(density / modulus);
    }
    return step;
}

// A law's instant response sets the scales only if it is like that over a real step. A dashpot's is
// infinite, and a UMAT is never asked for one.
static void chooseProbe(const Material *material, MaterialContext context)
{
    Law *law = material->law;
    const bool isUmat = law->type->traits & LAW_SEES_SURROUNDINGS;
    if (!hasHistory(law) || !(context.step > 0))
        return;
    law->sample = context.sample;
    const Wrapper *warmed = wrapperOfSlot(material->wrappers, TEMPERATURE);
    law->sample.temperature = warmed ? warmed->reference : 0;
    double step = context.isExplicit && material->density > 0
                      ? explicitProbeStep(law, material->density)
                      : context.step;
    // The case's temperature is not yet known, and this UMAT may need one.
    if (isUmat && !warmed && !(shearOver(law, step) > 0) &&
        !(shearOver(law, ldexp(step, -MOST_PROBE_CUTS)) > 0))
        law->sample.temperature = ROOM_TEMPERATURE;
    for (int i = 0; i < MOST_PROBE_CUTS && isnan(shearOver(law, step)); i++)
        step /= 2;
    if (isUmat || !(shearOver(law, INSTANT) <= 10 * shearOver(law, step)))
        law->probeStep = step;
}

// About the stress of a point that flows. One near the shear modulus would lock the mesh, and is
// never reached: it comes from a steep table, or from a yield stress that switches flow off.
static double hourglassModulusOf(const Law *law, double shearModulus)
{
    for (int strain = 1; law->hardening && strain >= 0; strain--)
        if (yieldStress(law->hardening, strain) <= 0.25 * shearModulus)
            return 1.2 * yieldStress(law->hardening, strain);
    return 0.01 * shearModulus;
}

static void measureStiffness(Material *material, MaterialContext context)
{
    Law *law = material->law;
    chooseProbe(material, context);
    const Tangent shape = shapeTangent(law, law->probeStep);
    law->resting = duplicate(&shape, 1, sizeof shape);
    Law softened = *law;
    softened.active.tension = 0;
    material->shearModulus = shearOf(&shape);
    if (!(material->shearModulus > 0 && isfinite(material->shearModulus)))
        failAt(material->dict->place,
               "the law of '%s' has no shear stiffness when unstrained. Check its constants",
               material->name);
    choosePressure(material, context);
    if (law->finiteStrain && canYield(law))
        material->hourglassModulus = hourglassModulusOf(law, material->shearModulus);
    // In plane stress the thickness takes up the volume, and this changes the answer by 1e-6.
    if (material->planeStress)
        material->varying->largestBulkModulus = 1e6 * material->shearModulus;
    law->bulkModulus = fmin(law->bulkModulus, material->varying->largestBulkModulus);
    softened.bulkModulus = fmin(law->bulkModulus, 1e4 * material->shearModulus);
    material->elastic = unstrainedTangent(&softened, responseIn(material, &softened, context));
    const Tangent *stiffest = material->hasPressure ? &shape : &material->elastic;
    material->modulus = (material->hasPressure ? 1.5 : 1) *
                        fmax(stiffest->c[0][0], fmax(stiffest->c[4][4], stiffest->c[8][8]));
    if (!hasDirections(law))
        return;
    // Fibres lie differently at each point, so no one tangent of theirs would suit all.
    Law isotropic = {.type = &linearElastic,
                     .parameters = &material->shearModulus,
                     .hasTangent = true,
                     .initialStress = -1,
                     .bulkModulus =
                         law->bulkModulus > 0 ? softened.bulkModulus : 2 * material->shearModulus};
    material->elastic = unstrainedTangent(
        &isotropic, responseIn(&(Material){.law = &isotropic, .planeStress = material->planeStress},
                               &isotropic, context));
}

static bool readPlaneStress(Dict *properties, int nThin)
{
    const Entry *entry =
        nThin > 0 ? requireEntry(properties, "planeStress") : findEntry(properties, "planeStress");
    const bool planeStress = entry && switchOf(entry);
    if (planeStress && nThin == 0)
        failAt(entry->place, "plane stress needs a mesh with empty patches, and this one is 3-D or "
                             "a wedge. Set 'planeStress no'");
    return planeStress;
}

static Wrappers hostWrappers(Dict *dict, const Wrapper *wrapper)
{
    const int count = wrapper ? 1 : 0;
    return (Wrappers){duplicate(wrapper, (size_t)count, sizeof *wrapper), count, dict, NULL};
}

static void readDensity(Material *material, MaterialContext context)
{
    material->rho =
        propertySetting((Settings){material->dict, mechanicalKeywords}, "rho", context.fields);
    if (usesTemperature(&material->rho))
        failAt(material->rho.entry->place,
               "'rho' is mass over undeformed volume, so it cannot vary with T");
    for (int i = 0; i < context.nCells; i++)
        checkedPropertyAt(&material->rho, &context.cells[i], true);
    material->density = material->rho.entry && isVarying(material->rho.entry)
                            ? meanOfProperty(&material->rho, context.cells, context.nCells)
                            : material->rho.load.uniform[0];
}

// Scales are taken in the reference state: with mean constants, and with no free strain.
static void readLawOf(Material *material, bool isHosts, MaterialContext context)
{
    const Wrappers wrappers = isHosts ? hostWrappers(material->dict, context.hostWrapper)
                                      : readWrappers(material->dict, context.fields);
    material->wrappers = duplicate(&wrappers, 1, sizeof wrappers);
    const Entry *name = isHosts ? NULL : requireEntry(wrappers.lawDict, "type");
    material->lawName = name ? wordOf(name) : "linearElastic";
    const LawType *type =
        requireType(&materialLaws, material->lawName, name ? name->place : wrappers.lawDict->place);
    const Wrapper *warmed = wrapperOfSlot(&wrappers, TEMPERATURE);
    for (int i = 0; i < context.nCells; i++)
        context.cells[i].temperature = warmed ? warmed->reference : ROOM_TEMPERATURE;
    const VaryingConstants varying = findVaryingConstants(wrappers.lawDict, type, context.fields);
    material->varying = duplicate(&varying, 1, sizeof varying);
    material->varying->law = material->wrappers->law = material->law =
        readLaw(material, type, context);
}

Material readMaterial(Dict *properties, Dict *dict, MaterialContext context)
{
    const bool isHosts = isInHostDialect(properties);
    Material material = {.name = isHosts ? "solid" : dict->name, .dict = dict};
    readLawOf(&material, isHosts, context);
    material.isLinear = material.law->type->traits & LAW_LINEAR;
    readDensity(&material, context);
    material.planeStress = readPlaneStress(properties, context.nThin);
    measureStiffness(&material, context);
    const bool isPlain = !needsMaterialPoints(&material);
    material.response =
        inPlane(&material, isPlain ? responseOf(material.law) : wrappedResponse(material.wrappers),
                context);
    material.response = withVaryingConstants(material.varying, material.response);
    if (isPlain && material.isLinear && material.law->stateSize == 0 && !material.hasPressure)
        material.response = asMatrix(material.response);
    for (int i = 0; i < 2; i++)
        setAside(
            i == 0 ? dict : material.wrappers->lawDict,
            "solvePressureEqn pressureSmoothingScaleFactor smoothPressure updateBEbarConsistent "
            "tangentEps",
            context.tuning);
    return material;
}

// In finite strain, elastic laws differ from that by a share of about the strain.
bool hasLeftElasticity(const Material *material, Tensor gradient, Tensor stress)
{
    const bool isLarge = material->law->finiteStrain;
    const Tensor strain = isLarge ? greenStrain(gradient) : smallStrain(gradient),
                 own = isLarge ? product(inverse(deformation(gradient)), stress) : stress,
                 excess =
                     deviator(tensorAddScaled(own, -1, applyTangent(&material->elastic, strain)));
    return doubleDot(excess, excess) >
           (1e-12 + 16 * isLarge * doubleDot(strain, strain)) * doubleDot(own, own);
}
