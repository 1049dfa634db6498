// Calls an Abaqus/Standard user material, as for a 3-D solid element.
#include <ctype.h>

#include "core/libraries.h"
#include "materialLaws/law.h"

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
    char name[NAME_LENGTH];
    const double *properties;
    int nProperties, nVariables;
    bool finiteStrain;
} Parameters;

// After the UMAT's own variables.
enum { STRESS = 0, STRAIN = 6, GRADIENT = 12, ENERGIES = 21, STATE_SIZE = 24 };

static const int order[6][2] = {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}};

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
    Parameters p = {.nVariables = wholeNumberOf(variables, 0),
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
    for (int i = 0; i < p.nVariables && i < MOST_LAW_FIELDS; i++)
        law->fields[i] = format("SDV%d", i + 1);
}

// `shear` is 2 for engineering strains.
static void toComponents(Tensor t, double shear, double *components)
{
    for (int i = 0; i < 6; i++)
        components[i] = (i < 3 ? 1 : shear) * t.c[order[i][0]][order[i][1]];
}

static Tensor fromComponents(const double *components)
{
    Tensor t;
    for (int i = 0; i < 6; i++)
        t.c[order[i][0]][order[i][1]] = t.c[order[i][1]][order[i][0]] = components[i];
    return t;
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

static Tensor stress(const void *parameters, const LawPoint *point)
{
    const Parameters *p = parameters;
    double *own = point->state + p->nVariables;
    Tensor before, rotation;
    memcpy(&before, own + GRADIENT, sizeof before);
    const Tensor increment = splitStep(p, before, point->gradient, &rotation),
                 strain = pushForward(rotation, loadSymmetric(own + STRAIN));
    // Fortran's matrices are the transposes of ours.
    const Tensor drot = transpose(rotation), dfgrd0 = transpose(deformation(before)),
                 dfgrd1 = transpose(deformation(point->gradient));
    const double start = point->time - point->step, times[2] = {start, start}, zeros[3] = {0},
                 length = 1;
    const int three = 3, six = 6, ones[4] = {1, 1, p->finiteStrain, 0};
    double sigma[6], stran[6], dstran[6], ddsdde[36] = {0}, heat[14] = {0}, pnewdt = 1;
    toComponents(pushForward(rotation, loadSymmetric(own + STRESS)), 1, sigma);
    toComponents(strain, 2, stran);
    toComponents(increment, 2, dstran);
    p->umat(sigma, point->state, ddsdde, own + ENERGIES, own + ENERGIES + 1, own + ENERGIES + 2,
            heat, heat + 1, heat + 7, heat + 13, stran, dstran, times, &point->step, zeros, zeros,
            zeros, zeros, p->name, &three, &three, &six, &p->nVariables, p->properties,
            &p->nProperties, zeros, (const double *)&drot, &pnewdt, &length,
            (const double *)&dfgrd0, (const double *)&dfgrd1, ones, ones, ones, ones, ones, ones,
            NAME_LENGTH);
    storeSymmetric(own + STRESS, fromComponents(sigma));
    storeSymmetric(own + STRAIN, tensorAddScaled(strain, 1, increment));
    memcpy(own + GRADIENT, &point->gradient, sizeof before);
    if (point->tangent)
        copyTangent(ddsdde, point->tangent);
    return tensorScale(pnewdt < 1        ? NAN
                       : p->finiteStrain ? determinant(dfgrd1)
                                         : 1,
                       fromComponents(sigma));
}

const LawType abaqusUmat = {
    {"abaqusUmat", "An Abaqus UMAT, from a library in controlDict's `libs`.", keywords},
    0,
    read,
    stress};
