// Calls an Abaqus/Standard user material, as for a 3-D solid element.
#include <ctype.h>
#include <limits.h>

#include "core/libraries.h"
#include "materialLaws/abaqusRoutines.h"
#include "materialLaws/laws.h"

typedef void Umat(double *stress, double *statev, double *ddsdde, double *sse, double *spd,
                  double *scd, double *rpl, double *ddsddt, double *drplde, double *drpldt,
                  const double *stran, const double *dstran, const double *time,
                  const double *dtime, const double *temp, const double *dtemp,
                  const double *predef, const double *dpred, const char *cmname, const int *ndi,
                  const int *nshr, const int *ntens, const int *nstatv, const double *props,
                  const int *nprops, const double *coords, const double *drot, double *pnewdt,
                  const double *celent, const double *dfgrd0, const double *dfgrd1, const int *noel,
                  const int *npt, const int *layer, const int *kspt, const int *jstep,
                  const int *kinc, size_t nameLength);

enum { NAME_LENGTH = 80 };

typedef struct {
    Umat *umat;
    const char *symbol;
    Place place;
    char name[NAME_LENGTH];
    const double *properties;
    int nProperties, nVariables;
    bool finiteStrain;
} Parameters;

// After the UMAT's own variables.
enum {
    STRESS = 0,
    STRAIN = 6,
    GRADIENT = 12,
    ENERGIES = 21,
    INCREMENTS = 24,
    TIME,
    TEMPERATURE,
    STATE_SIZE
};

static const Keyword keywords[] = {
    {"properties", NULL, NULL, "the list PROPS"},
    {"nStateVariables", "", "0", "NSTATV. The first four are written as SDV1 to SDV4"},
    {"finiteStrain", NULL, "no", "as NLGEOM"},
    {"symbol", NULL, "umat_", "the routine's name in one of controlDict's `libs`"},
    {0}};

static void read(Law *law, Settings settings)
{
    const Entry *symbol = setting(settings, "symbol"),
                *variables = setting(settings, "nStateVariables");
    Parameters p = {.symbol = wordOf(symbol),
                    .place = settings.dict->place,
                    .nVariables = wholeNumberOf(variables, 0),
                    .finiteStrain = switchOf(setting(settings, "finiteStrain"))};
    if (p.nVariables > 10000)
        failAt(variables->place, "a UMAT may have at most 10000 state variables");
    const void *address = findLibrarySymbol(wordOf(symbol));
    if (!address)
        failAt(symbol->place,
               "no library in controlDict's 'libs' has the routine '%s'. Build one with: gfortran "
               "-shared -fPIC umat.f -o libumat.so",
               wordOf(symbol));
    memcpy(&p.umat, &address, sizeof address);
    Cursor cursor = cursorOn(setting(settings, "properties"));
    p.properties = takeElements(&cursor, 1, &p.nProperties);
    expectEnd(&cursor);
    memset(p.name, ' ', NAME_LENGTH);
    for (size_t i = 0; i < NAME_LENGTH && settings.dict->name[i]; i++)
        p.name[i] = (char)toupper((unsigned char)settings.dict->name[i]);
    KEEP_PARAMETERS(law, p);
    law->finiteStrain = p.finiteStrain;
    law->hasTangent = !p.finiteStrain;
    law->stateSize = p.nVariables + STATE_SIZE;
    law->memorySize = STATE_SIZE - INCREMENTS;
    for (int i = 0; i < p.nVariables && i < MOST_LAW_FIELDS; i++)
        law->fields[i] = format("SDV%d", i + 1);
}

static Tensor kirchhoffOf(const Parameters *p, Tensor cauchy, Tensor gradient)
{
    return tensorScale(p->finiteStrain ? determinant(deformation(gradient)) : 1, cauchy);
}

// Hughes and Winget's midpoint rule gives the step's strain, and its rotation.
static Tensor splitStep(const Parameters *p, Tensor before, Tensor after, Tensor *rotation)
{
    Tensor change = tensorAddScaled(after, -1, before);
    *rotation = spherical(1);
    if (!p->finiteStrain)
        return smallStrain(change);
    change = product(change, inverse(deformation(tensorAddScaled(before, 0.5, change))));
    const Tensor spin = tensorScale(0.25, tensorAddScaled(change, -1, transpose(change)));
    *rotation = product(inverse(deformation(tensorScale(-1, spin))), deformation(spin));
    return smallStrain(change);
}

// DDSDDE is stored by columns.
static void copyTangent(const double *ddsdde, Tangent *tangent)
{
    static const int component[9] = {0, 3, 4, 3, 1, 5, 4, 5, 2};
    for (int i = 0; i < 9; i++)
        for (int k = 0; k < 9; k++)
            tangent->c[i][k] = ddsdde[component[i] + 6 * component[k]];
}

// The arguments that say when and where.
typedef struct {
    double time[2], step, temperature, warming;
    Surroundings at;
    int increment;
} Occasion;

// Abaqus's time starts at 0, and is the sum of the increments that have been accepted.
static Occasion occasionOf(const LawPoint *point, const double *own)
{
    const Surroundings at = point->surroundings ? *point->surroundings : point->law->sample;
    const bool remembers = own[INCREMENTS] > 0,
               isReal = point->surroundings && point->step > NO_TIME;
    const double time = remembers       ? own[TIME]
                        : at.hasOldTime ? fmax(point->time - point->step, 0)
                                        : 0,
                 before = remembers ? own[TEMPERATURE]
                          : isReal  ? at.startTemperature
                                    : at.temperature;
    return (Occasion){{time, time}, point->step > NO_TIME ? point->step : point->law->probeStep,
                      before,       at.temperature - before,
                      at,           (int)fmin(fmax(own[INCREMENTS], at.hasOldTime) + 1, INT_MAX)};
}

// What the UMAT may change, besides its state.
typedef struct {
    double stress[6], tangent[36];
    double heat[14];  // RPL, DDSDDT, DRPLDE and DRPLDT
    double stepShare; // PNEWDT
} Answer;

// Fortran's matrices are the transposes of ours.
static void call(const Parameters *p, const LawPoint *point, const Occasion *o, Tensor before,
                 Answer *a)
{
    double *own = point->state + p->nVariables, stran[6], dstran[6], kept[ENERGIES];
    Tensor rotation;
    const Tensor increment = splitStep(p, before, point->gradient, &rotation),
                 strain = pushForward(rotation, loadSymmetric(own + STRAIN)),
                 drot = transpose(rotation), dfgrd0 = transpose(deformation(before)),
                 dfgrd1 = transpose(deformation(point->gradient));
    const double noField[1] = {0};
    const int three = 3, six = 6, one = 1, element = o->at.cell + 1,
              jstep[4] = {1, 1, p->finiteStrain, 0};
    toAbaqus(pushForward(rotation, loadSymmetric(own + STRESS)), 1, a->stress);
    toAbaqus(strain, 2, stran);
    toAbaqus(increment, 2, dstran);
    memcpy(kept, own, sizeof kept);
    enterUserCode(p->symbol);
    p->umat(a->stress, point->state, a->tangent, own + ENERGIES, own + ENERGIES + 1,
            own + ENERGIES + 2, a->heat, a->heat + 1, a->heat + 7, a->heat + 13, stran, dstran,
            o->time, &o->step, &o->temperature, &o->warming, noField, noField, p->name, &three,
            &three, &six, &p->nVariables, p->properties, &p->nProperties, o->at.position.c,
            (const double *)&drot, &a->stepShare, &o->at.length, (const double *)&dfgrd0,
            (const double *)&dfgrd1, &element, &one, &one, &one, jstep, &o->increment, NAME_LENGTH);
    leaveUserCode();
    for (int i = 0; i < ENERGIES; i++)
        if (own[i] != kept[i] && !isnan(kept[i]))
            failAt(p->place, "the UMAT writes STATEV(%d), but nStateVariables is %d. Raise that",
                   p->nVariables + i + 1, p->nVariables);
    if (o->at.solvesTemperature && fabs(a->heat[0]) > 0)
        failAt(p->place, "the UMAT makes heat, in RPL, but solidFoam finds the temperature before "
                         "the solid moves. Set RPL to 0 to neglect it");
    storeSymmetric(own + STRAIN, tensorAddScaled(strain, 1, increment));
}

static Tensor stress(const void *parameters, const LawPoint *point)
{
    const Parameters *p = parameters;
    double *own = point->state + p->nVariables;
    const Occasion occasion = occasionOf(point, own);
    Tensor before;
    memcpy(&before, own + GRADIENT, sizeof before);
    if (point->step <= NO_TIME && occasion.increment > 1)
        return recalledStress(point, kirchhoffOf(p, loadSymmetric(own + STRESS), before), before);
    Answer answer = {.stepShare = 1e36};
    call(p, point, &occasion, before, &answer);
    const Tensor sigma = fromAbaqus(answer.stress, 1, 3, 3);
    storeSymmetric(own + STRESS, sigma);
    memcpy(own + GRADIENT, &point->gradient, sizeof before);
    own[INCREMENTS] = occasion.increment;
    own[TIME] = occasion.time[1] + occasion.step;
    own[TEMPERATURE] = occasion.at.temperature;
    if (point->tangent)
        copyTangent(answer.tangent, point->tangent);
    return answer.stepShare < 1 ? tensorScale(NAN, sigma) : kirchhoffOf(p, sigma, point->gradient);
}

const LawType abaqusUmat = {
    {"abaqusUmat", "An Abaqus UMAT, from a library in controlDict's `libs`.", keywords},
    LAW_SEES_SURROUNDINGS,
    read,
    stress};
