#include "dictionary/units.h"

#include <ctype.h>
#include <stdlib.h>

#include "core/memory.h"
#include "core/text.h"

static const struct {
    const char *name;
    Dimensions dimensions;
} units[] = {{"kg", {{1}}},
             {"m", {{0, 1}}},
             {"s", {{0, 0, 1}}},
             {"K", {{0, 0, 0, 1}}},
             {"mol", {{0, 0, 0, 0, 1}}},
             {"A", {{0, 0, 0, 0, 0, 1}}},
             {"cd", {{0, 0, 0, 0, 0, 0, 1}}},
             {"N", {{1, 1, -2}}},
             {"Pa", {{1, -1, -2}}},
             {"J", {{1, 2, -2}}},
             {"W", {{1, 2, -3}}},
             {"Hz", {{0, 0, -1}}},
             {"1", {{0}}},
             {"deg", {{0}}}};

static bool parsePowers(const char *text, Dimensions *dimensions)
{
    int count = 0;
    for (char *end = NULL; count < 7; text = end, count++) {
        dimensions->power[count] = strtod(text, &end);
        if (end == text)
            break;
    }
    return (count == 5 || count == 7) && !text[strspn(text, " \t\r\n")];
}

static const Dimensions *findUnit(const char *name, size_t length)
{
    for (int i = 0; i < COUNT(units); i++)
        if (strlen(units[i].name) == length && strncmp(units[i].name, name, length) == 0)
            return &units[i].dimensions;
    return NULL;
}

// A slash divides by the one unit that follows it.
Dimensions parseDimensions(const char *text, Place place)
{
    Dimensions result = {0};
    if (parsePowers(text, &result))
        return result;
    result = (Dimensions){0};
    for (const char *c = text + strspn(text, " *"); *c; c += strspn(c, " *")) {
        double power = *c == '/' ? -1 : 1;
        c += *c == '/';
        c += strspn(c, " ");
        size_t length = 0;
        while (isalnum((unsigned char)c[length]))
            length++;
        const Dimensions *unit = findUnit(c, length);
        if (!unit)
            failAt(place,
                   "cannot read the dimensions [%.60s]. Give seven powers, or SI units with no "
                   "prefix, such as [kg/m^3]",
                   text);
        c += length;
        char *end = NULL;
        if (*c == '^')
            power *= strtod(c + 1, &end);
        if (end)
            c = end;
        for (int i = 0; i < 7; i++)
            result.power[i] += power * unit->power[i];
    }
    return result;
}

const char *dimensionsText(Dimensions dimensions)
{
    const double *p = dimensions.power;
    return format("[%g %g %g %g %g %g %g]", p[0], p[1], p[2], p[3], p[4], p[5], p[6]);
}

void checkDimensions(const char *typed, const char *unit, const char *key, Place place)
{
    const Dimensions found = parseDimensions(typed, place), wanted = parseDimensions(unit, place);
    for (int i = 0; i < 7; i++)
        if (found.power[i] != wanted.power[i])
            failAt(place, "'%s' has the wrong dimensions [%s]. They must be %s, %s", key, typed,
                   dimensionsText(wanted), *unit ? unit : "a pure number");
}
