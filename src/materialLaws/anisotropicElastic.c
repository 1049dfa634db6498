// Linear elasticity with a stiffness matrix in the material's own axes.
#include "materialLaws/laws.h"

typedef struct {
    double stiffness[6][6]; // in Voigt's order, for engineering shears
    int axes;               // offset of two directions in the state, or -1 for x and y
} Parameters;

static const int voigt[3][3] = {{0, 5, 4}, {5, 1, 3}, {4, 3, 2}};

// clang-format off
#define AXIS_KEYWORDS                                                                              \
    {"materialDirectionX", "", "", "axis 1, if not x: a vector, an expression, or `field`"},       \
    {"materialDirectionY", "", "", "axis 2, likewise. It is made normal to axis 1"}
// clang-format on

static const Keyword orthotropicKeywords[] = {
    {"E1", "Pa", NULL, "Young's modulus along axis 1"},
    {"E2", "Pa", NULL, "along axis 2"},
    {"E3", "Pa", NULL, "along axis 3"},
    {"nu12", "", NULL, "contraction along 2 under a pull along 1; νij/Ei = νji/Ej"},
    {"nu23", "", NULL, "likewise"},
    {"nu31", "", NULL, "likewise"},
    {"G12", "Pa", NULL, "shear modulus"},
    {"G23", "Pa", NULL, "likewise"},
    {"G31", "Pa", NULL, "likewise"},
    AXIS_KEYWORDS,
    {0}};

static const Keyword biotKeywords[] = {
    {"Ex", "Pa", NULL, "Young's modulus along x"},
    {"Ey", "Pa", NULL, "along y"},
    {"Ez", "Pa", NULL, "along z"},
    {"nuxy", "", NULL, "contraction along y under a pull along x"},
    {"nuyz", "", NULL, "likewise"},
    {"nuzx", "", NULL, "likewise"},
    {"Gxy", "Pa", NULL, "shear modulus"},
    {"Gyz", "Pa", NULL, "likewise"},
    {"Gzx", "Pa", NULL, "likewise"},
    AXIS_KEYWORDS,
    {0}};

static const Keyword anisotropicKeywords[] = {
    {"C", "Pa", NULL,
     "the 36 stiffnesses row by row, or the 21 on and above the diagonal, in the order 11 22 33 23 "
     "13 12, for engineering shear strains"},
    AXIS_KEYWORDS,
    {0}};

// Not a number, unless the entry is one vector.
static Vector constantAxis(Settings settings, const char *key, int fallback)
{
    const Entry *entry = findEntry(settings.dict, key);
    Vector axis = axisVector(fallback);
    if (entry && entry->nItems > 0 && entry->items[entry->nItems - 1].kind == ITEM_LIST &&
        !same(entry->items[0].text, "expression") && !same(entry->items[0].text, "nonuniform"))
        elementOf(entry, "", 3, axis.c);
    else if (entry)
        axis.c[0] = NAN;
    return axis;
}

// solids4foam's cases give all three, and the third follows from the others.
static void checkThirdAxis(Settings settings)
{
    const Entry *entry = findEntry(settings.dict, "materialDirectionZ");
    if (!entry)
        return;
    const Vector normal = unit(cross(constantAxis(settings, "materialDirectionX", 0),
                                     constantAxis(settings, "materialDirectionY", 1)));
    if (magnitude(cross(normal, unit(constantAxis(settings, entry->key, 2)))) > 0.01)
        failAt(entry->place, "axis 3 must be normal to materialDirectionX and materialDirectionY, "
                             "which are x and y unless given. Set those two");
}

static void finishReading(Law *law, Settings settings, Parameters *p)
{
    double copy[36], values[6];
    memcpy(copy, p->stiffness, sizeof copy);
    for (int i = 0; i < 36; i++)
        if (!isfinite(copy[i]))
            copy[i] = 0;
    symmetricEigen(6, copy, values);
    if (!(values[0] > 1e-12 * values[5]))
        failAt(settings.dict->place,
               "the stiffness of '%s' is not positive definite, so some strain would release "
               "energy. Check its constants",
               settings.dict->name);
    p->axes = -1;
    if (isSet(settings, "materialDirectionX") || isSet(settings, "materialDirectionY")) {
        p->axes = requestInput(law, "materialDirectionX", "", 3, true);
        requestInput(law, "materialDirectionY", "", 3, true);
    }
    checkThirdAxis(settings);
    law->keptVolume = 1;
    KEEP_PARAMETERS(law, *p);
}

static void readOrthotropic(Law *law, Settings settings)
{
    Parameters p = {0};
    Tensor compliance;
    for (int i = 0; i < 3; i++) {
        const int next = (i + 1) % 3, shear = voigt[i][next];
        const double E = positiveSetting(settings, settings.keywords[i].name);
        compliance.c[i][i] = 1 / E;
        compliance.c[i][next] = compliance.c[next][i] =
            -numberSetting(settings, settings.keywords[3 + i].name) / E;
        p.stiffness[shear][shear] = positiveSetting(settings, settings.keywords[6 + i].name);
    }
    const Tensor normal = inverse(compliance);
    for (int i = 0; i < 3; i++)
        memcpy(p.stiffness[i], normal.c[i], sizeof normal.c[i]);
    finishReading(law, settings, &p);
}

static void readAnisotropic(Law *law, Settings settings)
{
    Parameters p;
    Cursor cursor = cursorOn(setting(settings, "C"));
    int count = 0;
    const double *values = takeQuantities(&cursor, "Pa", 1, &count), *next = values;
    expectEnd(&cursor);
    if (count != 21 && count != 36)
        failAt(cursor.place, "'C' has %d numbers, but needs 21 or 36", count);
    for (int i = 0; i < 6; i++)
        for (int j = i; j < 6; j++) {
            p.stiffness[i][j] = p.stiffness[j][i] = count == 21 ? *next++ : values[6 * i + j];
            if (count == 36 && fabs(values[6 * i + j] - values[6 * j + i]) > 1e-6 * fabs(values[0]))
                failAt(cursor.place, "'C' is not symmetric in row %d, column %d", i + 1, j + 1);
        }
    finishReading(law, settings, &p);
}

// The columns of `axes` are the material's.
static Tensor stressInAxes(const Parameters *p, Tensor axes, Tensor gradient)
{
    const Tensor local = pushForward(transpose(axes), gradient);
    double strain[6] = {0};
    Tensor stress = {0};
    for (int i = 0; i < 9; i++)
        strain[voigt[i / 3][i % 3]] += local.c[i / 3][i % 3];
    for (int i = 0; i < 9; i++)
        for (int k = 0; k < 6; k++)
            stress.c[i / 3][i % 3] += p->stiffness[voigt[i / 3][i % 3]][k] * strain[k];
    return pushForward(axes, stress);
}

static Tensor stress(const void *parameters, const LawPoint *point)
{
    const Parameters *p = parameters;
    const Tensor axes = p->axes >= 0 ? axesFrom(point->state + p->axes) : spherical(1);
    for (int k = 0; point->tangent && k < 9; k++) {
        const Tensor column = stressInAxes(p, axes, outer(axisVector(k / 3), axisVector(k % 3)));
        for (int i = 0; i < 9; i++)
            point->tangent->c[i][k] = column.c[i / 3][i % 3];
    }
    return stressInAxes(p, axes, point->gradient);
}

const LawType orthotropicLinearElastic = {{"orthotropicLinearElastic",
                                           "Linear elasticity with three planes of symmetry.",
                                           orthotropicKeywords},
                                          LAW_HAS_TANGENT | LAW_LINEAR | LAW_ELASTIC,
                                          readOrthotropic,
                                          stress};

const LawType anisotropicLinearElastic = {{"anisotropicLinearElastic",
                                           "Linear elasticity with any stiffness matrix.",
                                           anisotropicKeywords},
                                          LAW_HAS_TANGENT | LAW_LINEAR | LAW_ELASTIC,
                                          readAnisotropic,
                                          stress};

const LawType anisotropicBiotElastic = {
    {"anisotropicBiotElastic",
     "orthotropicLinearElastic, with the keywords of solids4foam's soils.", biotKeywords},
    LAW_HAS_TANGENT | LAW_LINEAR | LAW_ELASTIC,
    readOrthotropic,
    stress};
