#include "dictionary/units.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

#include "core/memory.h"
#include "core/tensor.h"
#include "core/text.h"

enum { DEEPEST_BRACKETS = 4 };

#define INCH 0.0254
#define POUND_FORCE 4.4482216152605

typedef struct {
    Dimensions dimensions;
    double size;           // in SI units, apart from its angles
    double angle, radians; // the power of angle, and the size of that part
    double zero;           // in K
} Unit;

typedef struct {
    const char *names;
    double size;
} Multiple;

static const struct {
    Dimensions dimensions;
    double angle;
    Multiple multiples[9];
} families[] = {
    {{{0}}, 0, {{"1 -", 1}, {"% percent", 0.01}, {"microstrain µε με", 1e-6}}},
    {{{0}}, 1, {{"rad", 1}, {"deg ° degrees", PI / 180}, {"rot rev", 2 * PI}}},
    {{{0, 0, -1}}, 1, {{"rpm", PI / 30}}},
    {{{1}}, 0, {{"kg", 1}, {"g", 1e-3}, {"tonne", 1e3}, {"lb", 0.45359237}}},
    {{{0, 1}},
     0,
     {{"m", 1},
      {"um µm μm", 1e-6},
      {"mm", 1e-3},
      {"cm", 1e-2},
      {"km", 1e3},
      {"in inch inches", INCH},
      {"ft", 12 * INCH}}},
    {{{0, 0, 1}},
     0,
     {{"s sec seconds", 1},
      {"ns", 1e-9},
      {"us µs μs", 1e-6},
      {"ms msec milliseconds", 1e-3},
      {"min minutes", 60},
      {"hr h hours", 3600},
      {"day days", 86400}}},
    {{{0, 0, 0, 1}}, 0, {{"K degC °C ºC ℃ C Celsius", 1}, {"degF °F ºF F Fahrenheit", 5.0 / 9}}},
    {{{0, 0, 0, 0, 1}}, 0, {{"kmol", 1}, {"mol", 1e-3}}},
    {{{0, 0, 0, 0, 0, 1}}, 0, {{"A", 1}}},
    {{{0, 0, 0, 0, 0, 0, 1}}, 0, {{"cd Cd", 1}}},
    {{{0, 0, -1}}, 0, {{"Hz", 1}, {"kHz", 1e3}, {"MHz", 1e6}}},
    {{{0, 3}}, 0, {{"l", 1e-3}, {"ml", 1e-6}}},
    {{{0, 2, -1}}, 0, {{"cSt", 1e-6}}},
    {{{1, -1, -1}}, 0, {{"cP", 1e-3}}},
    {{{1, 1, -2}},
     0,
     {{"N", 1}, {"kN", 1e3}, {"MN", 1e6}, {"lbf", POUND_FORCE}, {"kip", 1e3 * POUND_FORCE}}},
    {{{1, -1, -2}},
     0,
     {{"Pa", 1},
      {"hPa mbar", 100},
      {"kPa", 1e3},
      {"MPa", 1e6},
      {"GPa", 1e9},
      {"bar", 1e5},
      {"atm", 101325},
      {"psi", POUND_FORCE / INCH / INCH},
      {"ksi", 1e3 * POUND_FORCE / INCH / INCH}}},
    {{{1, 2, -2}}, 0, {{"J", 1}, {"kJ", 1e3}, {"MJ", 1e6}, {"cal", 4.184}, {"kcal", 4184}}},
    {{{1, 2, -3}}, 0, {{"W", 1}, {"kW", 1e3}, {"MW", 1e6}}}};

static const Unit pureNumber = {.size = 1, .radians = 1};

static bool findUnit(const char *name, Unit *unit)
{
    for (int f = 0; f < COUNT(families); f++)
        for (int i = 0; i < COUNT(families[f].multiples); i++) {
            const Multiple multiple = families[f].multiples[i];
            if (!multiple.names || !isOneOf(name, multiple.names))
                continue;
            const double angle = families[f].angle;
            *unit = (Unit){families[f].dimensions, angle != 0 ? 1 : multiple.size, angle,
                           angle != 0 ? multiple.size : 1, 0};
            if (unit->dimensions.power[3] != 0 && !same(name, "K"))
                unit->zero = multiple.size == 1 ? 273.15 : 459.67 * multiple.size;
            return true;
        }
    return false;
}

bool resemblesUnit(const char *word)
{
    const size_t length = strlen(word);
    for (int f = 0; f < COUNT(families); f++)
        for (int i = 0; i < COUNT(families[f].multiples); i++)
            for (const char *c = families[f].multiples[i].names; c && *c; c += strspn(c, " ")) {
                if (strcspn(c, " ") == length && strncasecmp(c, word, length) == 0)
                    return true;
                c += strcspn(c, " ");
            }
    return false;
}

static int takeNumbers(const char **text, double *numbers, int most)
{
    int count = 0;
    for (char *end = NULL; count < most; *text = end, count++) {
        const double number = strtod(*text, &end);
        if (end == *text)
            break;
        numbers[count] = number;
    }
    *text += strspn(*text, " \t\r\n");
    return count;
}

// OpenFOAM.org may add ": fraction angle : multiplier".
static bool parsePowers(const char *text, Unit *unit)
{
    *unit = pureNumber;
    double extra[2] = {0};
    const int count = takeNumbers(&text, unit->dimensions.power, 7);
    for (int part = 0; part < 2 && *text == ':'; part++) {
        text++;
        takeNumbers(&text, part == 0 ? extra : &unit->size, 2 - part);
    }
    unit->angle = extra[1];
    return (count == 5 || count == 7) && !*text;
}

static const char *skipProductSigns(const char *c)
{
    while ((*c && strchr(" \t\r\n*", *c)) || startsWith(c, "·"))
        c += startsWith(c, "·") ? strlen("·") : 1;
    return c;
}

static bool endsName(const char *c)
{
    return !*c || strchr(" \t\r\n*/^()-", *c) || isdigit((unsigned char)*c) || startsWith(c, "·") ||
           startsWith(c, "²") || startsWith(c, "³");
}

// As in m^2, m2, m² or s-1.
static double takePower(const char **text)
{
    const char *c = *text;
    if (startsWith(c, "²") || startsWith(c, "³")) {
        *text += strlen("²");
        return startsWith(c, "²") ? 2 : 3;
    }
    if (*c != '^' && !isdigit((unsigned char)c[*c == '-']))
        return 1;
    char *end = NULL;
    const double power = strtod(c + (*c == '^'), &end);
    *text = end;
    return end == c + (*c == '^') ? NAN : power;
}

static bool takeProduct(const char **text, int depth, Unit *product);

static bool takeFactor(const char **text, int depth, Unit *unit)
{
    const char *start = (*text)++;
    if (*start == '(')
        return depth < DEEPEST_BRACKETS && takeProduct(text, depth + 1, unit) && *(*text)++ == ')';
    if (!*start || (strchr("1-", *start) && isdigit((unsigned char)start[1])))
        return false;
    char name[16] = {*start};
    for (int i = 1; i < COUNT(name) - 1 && !endsName(*text); i++)
        name[i] = *(*text)++;
    return findUnit(name, unit);
}

// A slash divides by the one unit, or the bracket, that follows it.
static bool takeProduct(const char **text, int depth, Unit *product)
{
    *product = pureNumber;
    for (int count = 0; *(*text = skipProductSigns(*text)) && **text != ')'; count++) {
        const bool divides = **text == '/';
        *text = skipProductSigns(*text + divides);
        Unit unit;
        if (!takeFactor(text, depth, &unit))
            return false;
        const double power = (divides ? -1 : 1) * takePower(text);
        for (int i = 0; i < 7; i++)
            product->dimensions.power[i] += power * unit.dimensions.power[i];
        product->size *= pow(unit.size, power);
        product->angle += power * unit.angle;
        product->radians *= pow(unit.radians, power);
        product->zero = count == 0 && power == 1 ? unit.zero : 0;
        if (!isfinite(power))
            return false;
    }
    return true;
}

static bool parseUnit(const char *text, Unit *unit)
{
    return (parsePowers(text, unit) || (takeProduct(&text, 0, unit) && !*text)) &&
           isnormal(unit->size * unit->radians) && unit->size > 0;
}

static Unit requireUnit(const char *text, Place place)
{
    Unit unit;
    if (!parseUnit(text, &unit))
        failAt(place,
               "cannot read the dimensions [%.60s]. Give seven powers, or units such as [kg/m^3], "
               "[MPa] or [mm], minding the capitals",
               text);
    return unit;
}

Dimensions parseDimensions(const char *text, Place place)
{
    return requireUnit(text, place).dimensions;
}

const char *dimensionsText(Dimensions dimensions)
{
    const double *p = dimensions.power;
    return format("[%g %g %g %g %g %g %g]", p[0], p[1], p[2], p[3], p[4], p[5], p[6]);
}

// Dimensions that name no angle leave it in the keyword's own unit.
bool isUnitOf(const char *typed, const char *unit)
{
    Unit found, wanted;
    if (!parseUnit(typed, &found))
        return false;
    if (!unit)
        return true;
    bool matches = parseUnit(unit, &wanted) && (found.angle == 0 || found.angle == wanted.angle);
    for (int i = 0; i < 7; i++)
        matches = matches && found.dimensions.power[i] == wanted.dimensions.power[i];
    return matches;
}

Conversion conversionOf(const char *typed, const char *unit, const char *key, Place place)
{
    const Unit found = requireUnit(typed, place), wanted = requireUnit(unit ? unit : "", place);
    if (!isUnitOf(typed, unit))
        failAt(place, "'%s' has the wrong dimensions [%s]. They must be %s, %s", key, typed,
               dimensionsText(wanted.dimensions), unit && *unit ? unit : "a pure number");
    const double turn = found.angle == 0 ? 1 : found.radians / wanted.radians;
    return (Conversion){found.size / wanted.size * turn, found.zero};
}

double unitFactor(const char *typed, const char *unit, const char *key, Place place)
{
    const Conversion conversion = conversionOf(typed, unit, key, place);
    if (conversion.offset != 0)
        failAt(place, "'%s' in [%s] could be a temperature or a difference of two. Give it in [K]",
               key, typed);
    return conversion.factor;
}
