#include "dictionary/tables/sheetHeader.h"

#include <ctype.h>

#include "core/memory.h"

enum { LONGEST_UNIT = 40 };

static const char cure[] = "or give 'units ([..] [..]);' beside the file's name";

static bool isWordCharacter(char c)
{
    return isalpha((unsigned char)c) || (unsigned char)c > '~' || c == '%';
}

// The next run of letters, or NULL. `isPlain` keeps to ASCII.
static const char *takeLetters(const char **text, bool isPlain)
{
    const char *start = *text;
    for (; **text; (*text)++) {
        if (isWordCharacter(**text) && !(isPlain && (unsigned char)**text > '~'))
            continue;
        if (*text > start)
            break;
        start++;
    }
    return *start ? copyChars(start, (size_t)(*text - start)) : NULL;
}

// A word that is a unit, in whatever capitals, and unlikely to be anything else.
static bool isUnitWord(const char *word)
{
    return (resemblesUnit(word) && (strlen(word) > 1 || *word == '%') &&
            !isOneOf(word, "in In IN min Min MIN us US rot Rot rev Rev")) ||
           endsWith(word, "kPa") || endsWith(word, "MPa") || endsWith(word, "GPa");
}

static const char *inBrackets(const char *label)
{
    const char *open = strchr(label, '[') ? strchr(label, '[') : strchr(label, '(');
    const char *close = open ? strrchr(open, *open == '[' ? ']' : ')') : NULL;
    return close ? copyChars(open + 1, (size_t)(close - open - 1)) : NULL;
}

// The longest end of the label that fits, as in "p/MPa", "p_MPa", "p in MPa" or "MPa".
static const char *fittingEnd(const char *label, const char *unit)
{
    const size_t length = strlen(label);
    for (const char *c = label + (length > LONGEST_UNIT ? length - LONGEST_UNIT : 0); *c; c++)
        if ((c == label || strchr(" _/,\n", c[-1])) && isWordCharacter(*c) && isUnitOf(c, unit))
            return c;
    return NULL;
}

// Whether a unit seems to be there, perhaps in another script after a comma or a slash.
static bool hintsAtUnit(const char *label)
{
    for (int isPlain = 0; isPlain < 2; isPlain++)
        for (const char *c = label, *word = NULL; (word = takeLetters(&c, isPlain));)
            if (isUnitWord(word))
                return true;
    for (const char *c = strpbrk(label, ",/"); c && *c; c++)
        if ((unsigned char)*c > '~')
            return true;
    return false;
}

// What the label offers as its unit, which may not be one; or NULL.
static const char *unitInLabel(const char *label, const char *unit)
{
    const char *found = inBrackets(label);
    found = found ? found : fittingEnd(label, unit ? unit : "");
    return found ? found : hintsAtUnit(label) ? "?" : NULL;
}

// A row above the numbers, without a leading '#', if it has a label for each column.
static SheetRow labelsOf(const SheetHeader *header, int index)
{
    if (index < 0)
        return (SheetRow){0};
    const SheetRow *rows = header->sheet->rows, *row = &rows[index];
    const bool isSpaced = header->sheet->separator == ' ';
    SheetRow labels = {.line = row->line};
    for (int i = isSpaced && isOneOf(row->cells[0], "# //"); i < row->nCells; i++) {
        const char *cell = row->cells[i],
                   *last = labels.nCells ? labels.cells[labels.nCells - 1] : "";
        if (isSpaced && *last && *cell && strchr("[(", *cell) && !strpbrk(last, "[("))
            labels.cells[labels.nCells - 1] = format("%s %s", last, cell);
        else
            APPEND(labels.cells, labels.nCells, cell);
    }
    const bool isTitle = isSpaced ? labels.nCells != rows[header->nRows].nCells : labels.nCells < 2;
    return isTitle ? (SheetRow){0} : labels;
}

void refuseSwappedColumns(const SheetHeader *header, Signature signature)
{
    const char *name = same(signature.xUnit, "s") ? "time" : *signature.xUnit ? "temp" : "strain";
    for (int r = header->nRows - 2; r < header->nRows && !same(signature.key, "deltaT"); r++) {
        const SheetRow labels = labelsOf(header, r);
        const char *first = cellAt(&labels, header->columns[0]),
                   *second = cellAt(&labels, header->columns[1]);
        if (strcasestr(second, name) && !strcasestr(first, name) && strlen(first) > 0)
            failAt((Place){header->sheet->path, labels.line},
                   "'%.60s' comes after '%.60s', but the variable of a table is its first column. "
                   "Give the order with 'columns (%d %d);'",
                   second, first, header->columns[1], header->columns[0]);
    }
}

static bool isSameSize(const char *typed, const char *other, const char *unit, Place place)
{
    const Conversion a = conversionOf(typed, unit, "units", place),
                     b = other ? conversionOf(other, unit, "units", place) : (Conversion){1, 0};
    return fabs(a.factor - b.factor) <= 1e-12 * a.factor && a.offset == b.offset;
}

static bool isScaled(const char *typed, const char *unit)
{
    return typed && isUnitOf(typed, unit) && !isSameSize(typed, NULL, unit, (Place){0});
}

// A unit in the text that would scale a column of `unit`, or NULL.
static const char *scaledUnitIn(const char *text, const char *unit)
{
    const char *found = inBrackets(text);
    if (isScaled(found, unit))
        return found;
    found = fittingEnd(text, unit);
    if (isScaled(found, unit) && strlen(found) > 1)
        return found;
    while ((found = takeLetters(&text, false)))
        if (isUnitWord(found) && isScaled(found, unit))
            return found;
    return NULL;
}

// A title may say "stresses in MPa" of columns that say nothing.
static void refuseStrayUnit(const SheetHeader *header, int nRows, const char *unit)
{
    for (const SheetRow *row = header->sheet->rows; row < header->sheet->rows + nRows; row++)
        for (int i = 0; i < row->nCells; i++) {
            const char *typed = scaledUnitIn(row->cells[i], unit);
            if (typed)
                failAt((Place){header->sheet->path, row->line},
                       "this line mentions '%s', but not as the unit of a column. Put it in "
                       "square brackets in the row just above the numbers, %s",
                       typed, cure);
        }
}

// `given` is the dictionary's unit, which settles any that cannot be read. Both may be NULL.
static const char *unitOfColumn(const char *label, bool inPercent, const char *given,
                                const char *unit, Place place)
{
    const char *found = inPercent ? "%" : unitInLabel(label, unit);
    const bool fits = found && isUnitOf(found, unit);
    if (found && !fits && (!given || isUnitOf(found, NULL)))
        failAt(place,
               "cannot take a unit of %s from the header '%.80s'. Check the order of the columns, "
               "and write the unit in square brackets%s%s",
               unit && *unit ? unit : "a pure number", inPercent ? "%" : label,
               isUnitOf(found, NULL) ? "" : ", ", isUnitOf(found, NULL) ? "" : cure);
    if (fits && given && !isSameSize(found, given, unit, place))
        failAt(place, "the header says [%s], but 'units' says [%s]. Make them agree", found, given);
    return given ? given : found;
}

void readHeaderUnits(const SheetHeader *header, Signature signature, ColumnUnits *units)
{
    const SheetRow labels = labelsOf(header, header->nRows - 1);
    const Place place = {header->sheet->path, labels.line};
    const ColumnUnits given = *units;
    units->place = given.of[1] ? given.place : place;
    for (int i = 0; i <= signature.width; i++) {
        const int side = i > 0;
        const char *label = cellAt(&labels, header->columns[i]), *offered = inBrackets(label);
        offered = given.of[side] ? given.of[side] : header->inPercent[side] ? "%" : offered;
        const char *unit = !side     ? signature.xUnit
                           : offered ? wantedUnit(signature, offered)
                                     : signature.unit;
        const char *found =
            unitOfColumn(label, header->inPercent[side], given.of[side], unit, place);
        const char *before = units->of[side];
        if (i > 1 && (found || before) &&
            !isSameSize(found ? found : before, found ? before : NULL, unit, place))
            failAt(place, "the components of '%s' have different units. Give all the same",
                   signature.key);
        if (!found && unit)
            refuseStrayUnit(header, header->nRows - (labels.nCells > 0), unit);
        // OpenFOAM passes over headers, so its users convert by the other factor.
        if (side && signature.isFactor && found && !given.of[1] &&
            !isSameSize(found, NULL, unit, place))
            failAt(place,
                   "the header says [%s], and '%s' is multiplied by a factor that may convert it "
                   "too. If it does not, add 'units ([%s] [%s]);' beside the file's name",
                   found, signature.key, units->of[0] ? units->of[0] : signature.xUnit, found);
        units->of[side] = found ? found : before;
    }
}
