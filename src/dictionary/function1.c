#include "dictionary/function1.h"

#include "core/memory.h"

enum { DEEPEST_FUNCTION = 8, MOST_PARTS = 4 };
enum { AMPLITUDE, SCALE, LEVEL, RATE }; // the parts of a wave

// Where a function's settings are: what follows its name, and a dictionary.
typedef struct {
    Cursor rest;
    const Item *units; // in front of its name
    Dict *dict;
    bool isShared; // the dictionary is the one that holds the function's own entry
    Signature signature;
} Definition;

typedef struct {
    const char *names;
    void (*read)(Function1 *function, Definition *definition);
    void (*evaluate)(const Function1 *function, double x, double *value);
    double (*shape)(const Function1 *function, double phase);
} Function1Type;

struct Function1 {
    const Function1Type *type;
    const char *name;
    Place place;
    int width;
    double constant[9];
    double start, duration; // a period too
    double markShare;       // of a square wave's period
    bool hasPeriod;         // and not a frequency
    Table *table;
    Function1 *parts[MOST_PARTS];
    int nTerms;
    double *coefficients, *exponents;
};

static Function1 *readPart(const Definition *definition, const char *key, Signature signature)
{
    const Entry *entry = requireEntry(definition->dict, key);
    if (definition->isShared && same(key, "value"))
        failAt(entry->place,
               "this 'value' cannot be told from a patch's own. Write: %s { type ...; value ...; }",
               definition->signature.key);
    if (++signature.depth > DEEPEST_FUNCTION)
        failAt(entry->place, "functions nest more than %d deep. Give '%s' a dictionary of its own",
               DEEPEST_FUNCTION, key);
    signature.key = key;
    return readFunction1(definition->dict, entry, signature);
}

static Signature factorOfWidth(Signature signature, int width)
{
    signature.width = width;
    signature.isFactor = true;
    return signature;
}

static Signature scalarIn(Signature signature, const char *unit)
{
    return (Signature){signature.key, signature.xUnit, unit, 1, signature.depth, false};
}

static double partAt(const Function1 *part, double x)
{
    double value[9] = {1};
    if (part)
        function1At(part, x, value);
    return value[0];
}

// Which of two keywords that exclude each other is there; the second if neither is.
static const char *eitherKey(Dict *dict, const char *first, const char *second)
{
    const Entry *entry = findEntry(dict, first);
    if (entry && findEntry(dict, second))
        failAt(entry->place, "give '%s' or '%s', not both", first, second);
    return entry ? first : second;
}

static double optionalNumber(Dict *dict, const char *key, const char *unit, double fallback)
{
    const Entry *entry = findEntry(dict, key);
    return entry ? numberOf(entry, unit) : fallback;
}

static double positiveNumber(Dict *dict, const char *key, const char *unit)
{
    const Entry *entry = requireEntry(dict, key);
    const double number = numberOf(entry, unit);
    if (number <= 0)
        failAt(entry->place, "'%s' must be positive, not %g", key, number);
    return number;
}

static void readConstant(Function1 *function, Definition *definition)
{
    if (atEnd(&definition->rest) && definition->isShared)
        failAt(function->place, "'%s' lacks a number", definition->signature.key);
    if (atEnd(&definition->rest))
        definition->rest = cursorOn(requireEntry(definition->dict, "value"));
    const char *unit = definition->signature.unit;
    for (const Item *item = definition->rest.at; item < definition->rest.end; item++)
        unit = item->kind == ITEM_UNITS ? wantedUnit(definition->signature, item->text) : unit;
    takeQuantity(&definition->rest, unit, function->width, function->constant);
}

static void readZeroOrOne(Function1 *function, Definition *definition)
{
    for (int i = 0; i < definition->signature.width; i++)
        function->constant[i] = same(function->name, "one");
}

static void constantAt(const Function1 *function, double x, double *value)
{
    (void)x;
    memcpy(value, function->constant, (size_t)function->width * sizeof *value);
}

// The options beside a property's rows in a plastic law are those of the hardening table.
static void readTabulated(Function1 *function, Definition *definition)
{
    Cursor *rest = &definition->rest;
    if (atEnd(rest) || nextIs(rest, ITEM_DICT)) {
        Dict *dict = atEnd(rest) ? definition->dict : takeItem(rest, "a table")->dict;
        function->table = readTable(dict, definition->signature, BOUNDS_CLAMP);
        return;
    }
    const bool isOthers = definition->isShared && !same(definition->signature.xUnit, "s") &&
                          holdsTable(definition->dict);
    Dict *options = isOthers ? NULL : definition->dict;
    function->table = takeTable(rest, definition->units, options, definition->signature);
    definition->units = NULL;
}

static void tabulatedAt(const Function1 *function, double x, double *value)
{
    tableAt(function->table, x, value);
}

// OpenFOAM.com pairs a coefficient with an exponent. OpenFOAM.org lists those of 1, x, x² and so
// on.
static void takeTerm(Cursor *terms, int width, int index, double *coefficient, double *exponent)
{
    const Item *term = terms->at;
    const bool isPair =
        term->kind == ITEM_LIST && (width == 1 || (term->count > 0 && term->items->items));
    if (!isPair) {
        takeElement(terms, width, coefficient);
        for (int i = 0; i < width; i++)
            exponent[i] = index;
        return;
    }
    Cursor pair = takeList(terms);
    takeElement(&pair, width, coefficient);
    takeElement(&pair, width, exponent);
    expectEnd(&pair);
}

static double polynomialFactor(const Definition *definition)
{
    const ColumnUnits units = readColumnUnits(definition->dict);
    const Signature s = definition->signature;
    if (!units.of[1])
        return 1;
    if (unitFactor(units.of[0], s.xUnit, "units", units.place) != 1)
        failAt(units.place, "the variable of a polynomial must be in [%s]", s.xUnit);
    return unitFactor(units.of[1], wantedUnit(s, units.of[1]), s.key, units.place);
}

static void readPolynomial(Function1 *function, Definition *definition)
{
    if (atEnd(&definition->rest))
        definition->rest = cursorOn(requireEntry(definition->dict, "coeffs"));
    Cursor terms = takeList(&definition->rest);
    const int width = function->width;
    if (atEnd(&terms))
        failAt(terms.place, "the polynomial of '%s' has no coefficients",
               definition->signature.key);
    function->coefficients = NEW(double, (terms.end - terms.at) * width);
    function->exponents = NEW(double, (terms.end - terms.at) * width);
    for (int i = 0; !atEnd(&terms); i = ++function->nTerms)
        takeTerm(&terms, width, i, &function->coefficients[i * width],
                 &function->exponents[i * width]);
    const double factor = polynomialFactor(definition);
    for (int i = 0; i < function->nTerms * width; i++)
        function->coefficients[i] *= factor;
}

static void polynomialAt(const Function1 *function, double x, double *value)
{
    memset(value, 0, (size_t)function->width * sizeof *value);
    for (int i = 0; i < function->nTerms * function->width; i++)
        value[i % function->width] += function->coefficients[i] * pow(x, function->exponents[i]);
}

static const char *frequencyUnit(Signature signature)
{
    return format("rot/%s", signature.xUnit);
}

// OpenFOAM.com has a scalar amplitude times a `scale`; OpenFOAM.org has just an amplitude.
static void readWave(Function1 *function, Definition *definition)
{
    Dict *dict = definition->dict;
    const Signature s = definition->signature;
    const bool hasScale = findEntry(dict, "scale");
    if (hasScale && findEntry(dict, "amplitude"))
        function->parts[AMPLITUDE] = readPart(definition, "amplitude", factorOfWidth(s, 1));
    function->parts[SCALE] = hasScale ? readPart(definition, "scale", factorOfWidth(s, s.width))
                                      : readPart(definition, "amplitude", s);
    function->parts[LEVEL] = readPart(definition, "level", s);
    const char *rate = eitherKey(dict, "period", "frequency");
    function->hasPeriod = same(rate, "period");
    function->parts[RATE] =
        readPart(definition, rate, scalarIn(s, function->hasPeriod ? s.xUnit : frequencyUnit(s)));
    function->start = optionalNumber(dict, eitherKey(dict, "t0", "start"), s.xUnit, 0);
}

static void readSquare(Function1 *function, Definition *definition)
{
    readWave(function, definition);
    Dict *dict = definition->dict;
    const double mark = optionalNumber(dict, eitherKey(dict, "mark", "markSpace"), "", 1),
                 space = optionalNumber(dict, "space", "", 1);
    if (mark < 0 || space < 0 || mark + space == 0)
        failAt(function->place,
               "the mark and space of a square wave cannot be negative, or both 0");
    function->markShare = mark / (mark + space);
}

static void waveAt(const Function1 *function, double x, double *value)
{
    const double rate = partAt(function->parts[RATE], x), elapsed = x - function->start;
    const double cycles = function->hasPeriod ? elapsed / rate : elapsed * rate;
    const double height =
        partAt(function->parts[AMPLITUDE], x) * function->type->shape(function, cycles);
    double level[9];
    function1At(function->parts[SCALE], x, value);
    function1At(function->parts[LEVEL], x, level);
    for (int i = 0; i < function->width; i++)
        value[i] = height * value[i] + level[i];
}

static void requireScalar(const Function1 *function, const char *key)
{
    if (function->width > 1)
        failAt(function->place,
               "'%s' gives one number, but '%s' needs %d. Write: %s { type scale; scale { type %s; "
               "... } value (...); }",
               function->name, key, function->width, key, function->name);
}

static void readRamp(Function1 *function, Definition *definition)
{
    requireScalar(function, definition->signature.key);
    function->start = optionalNumber(definition->dict, "start", definition->signature.xUnit, 0);
    function->duration = positiveNumber(definition->dict, "duration", definition->signature.xUnit);
}

static void rampAt(const Function1 *function, double x, double *value)
{
    const double share = (x - function->start) / function->duration;
    *value = function->type->shape(function, fmin(fmax(share, 0), 1));
}

// OpenFOAM.com's step includes its ends, and OpenFOAM.org's squarePulse does not.
static void pulseAt(const Function1 *function, double x, double *value)
{
    const double start = function->start, end = start + function->duration;
    *value = same(function->name, "step") ? start <= x && x <= end : start < x && x < end;
}

static void readReverseRamp(Function1 *function, Definition *definition)
{
    requireScalar(function, definition->signature.key);
    function->parts[0] = readPart(definition, "ramp", scalarIn(definition->signature, ""));
    setAside(definition->dict, "start duration", NULL);
}

static void reverseRampAt(const Function1 *function, double x, double *value)
{
    *value = 1 - partAt(function->parts[0], x);
}

static void readScale(Function1 *function, Definition *definition)
{
    const Signature s = definition->signature;
    function->parts[0] = readPart(definition, "value", factorOfWidth(s, s.width));
    function->parts[1] = readPart(definition, "scale", factorOfWidth(s, 1));
    if (findEntry(definition->dict, "xScale"))
        function->parts[2] = readPart(definition, "xScale", scalarIn(s, ""));
}

static void scaleAt(const Function1 *function, double x, double *value)
{
    x *= partAt(function->parts[2], x);
    const double factor = partAt(function->parts[1], x);
    function1At(function->parts[0], x, value);
    for (int i = 0; i < function->width; i++)
        value[i] *= factor;
}

static void readSum(Function1 *function, Definition *definition)
{
    function->parts[0] = readPart(definition, "value1", definition->signature);
    function->parts[1] = readPart(definition, "value2", definition->signature);
}

static void sumAt(const Function1 *function, double x, double *value)
{
    double other[9];
    function1At(function->parts[0], x, value);
    function1At(function->parts[1], x, other);
    for (int i = 0; i < function->width; i++)
        value[i] += other[i];
}

static void readShift(Function1 *function, Definition *definition)
{
    function->parts[0] = readPart(definition, "value", definition->signature);
    function->start =
        numberOf(requireEntry(definition->dict, "start"), definition->signature.xUnit);
}

static void readRepeat(Function1 *function, Definition *definition)
{
    Dict *dict = definition->dict;
    const Signature s = definition->signature;
    function->parts[0] = readPart(definition, "value", s);
    function->start = optionalNumber(dict, "start", s.xUnit, 0);
    function->duration = same(eitherKey(dict, "frequency", "period"), "period")
                             ? positiveNumber(dict, "period", s.xUnit)
                             : 1 / positiveNumber(dict, "frequency", frequencyUnit(s));
}

static void shiftedAt(const Function1 *function, double x, double *value)
{
    const double elapsed = x - function->start, period = function->duration;
    function1At(function->parts[0], elapsed - (period > 0 ? period * floor(elapsed / period) : 0),
                value);
}

// The shapes of waves, against the number of cycles, and of ramps, against the share of the way.
#define SHAPE(name, formula)                                                                       \
    static double name(const Function1 *function, double s)                                        \
    {                                                                                              \
        (void)function;                                                                            \
        return formula;                                                                            \
    }
SHAPE(sine, sin(2 * PI * s))
SHAPE(cosine, cos(2 * PI * s))
SHAPE(square, s - floor(s) < function->markShare ? 1 : -1)
SHAPE(linear, s)
SHAPE(quadratic, pow(s, 2))
SHAPE(halfCosine, (1 - cos(PI * s)) / 2)
SHAPE(quarterSine, sin(PI / 2 * s))
SHAPE(quarterCosine, 1 - cos(PI / 2 * s))
SHAPE(exponentialSquare, expm1(pow(s, 2)) / expm1(1))

static const Function1Type types[] = {{"constant uniform", readConstant, constantAt, NULL},
                                      {"table tableFile csvFile", readTabulated, tabulatedAt, NULL},
                                      {"zero one", readZeroOrOne, constantAt, NULL},
                                      {"polynomial", readPolynomial, polynomialAt, NULL},
                                      {"sine", readWave, waveAt, sine},
                                      {"cosine", readWave, waveAt, cosine},
                                      {"square", readSquare, waveAt, square},
                                      {"linearRamp", readRamp, rampAt, linear},
                                      {"quadraticRamp", readRamp, rampAt, quadratic},
                                      {"halfCosineRamp", readRamp, rampAt, halfCosine},
                                      {"quarterSineRamp", readRamp, rampAt, quarterSine},
                                      {"quarterCosineRamp", readRamp, rampAt, quarterCosine},
                                      {"exponentialSqrRamp", readRamp, rampAt, exponentialSquare},
                                      {"reverseRamp", readReverseRamp, reverseRampAt, NULL},
                                      {"step squarePulse", readRamp, pulseAt, NULL},
                                      {"scale", readScale, scaleAt, NULL},
                                      {"add", readSum, sumAt, NULL},
                                      {"shift", readShift, shiftedAt, NULL},
                                      {"repeat", readRepeat, shiftedAt, NULL}};

const char *function1Names(void)
{
    Text names = {0};
    for (int i = 0; i < COUNT(types); i++)
        textAddWord(&names, types[i].names);
    return names.chars;
}

static Function1 *newFunction1(const char *name, const char *key, Place place, int width)
{
    for (const Function1Type *type = types; type < types + COUNT(types); type++)
        if (isOneOf(name, type->names))
            return duplicate(&(Function1){type, name, place, .width = width}, 1, sizeof(Function1));
    failAt(place, "'%s' cannot be '%s'.%s It is a finite value, or one of the functions: %s", key,
           name, suggestion(name, format("%s nonuniform expression", function1Names())),
           function1Names());
}

// Its settings are in its own dictionary, in <key>Coeffs, or else beside it.
Function1 *readFunction1(Dict *dict, const Entry *entry, Signature signature)
{
    Definition definition = {.rest = {.key = entry->key, .place = entry->place},
                             .dict = dictOf(entry),
                             .signature = signature};
    const char *name = "constant";
    if (definition.dict) {
        const bool isTable = !findEntry(definition.dict, "type") && holdsTable(definition.dict);
        if (isTable)
            return functionOfTable(readTable(definition.dict, signature, BOUNDS_WARN));
        name = wordOf(requireEntry(definition.dict, "type"));
    } else {
        Cursor cursor = definition.rest = cursorOn(entry);
        const Item *units = takeUnits(&cursor);
        if (nextIs(&cursor, ITEM_WORD) && !isOneOf(cursor.at->text, types[0].names)) {
            name = takeWord(&cursor);
            definition.rest = cursor;
            definition.units = units;
        }
        Dict *coefficients = findDict(dict, format("%sCoeffs", signature.key));
        definition.dict = coefficients ? coefficients : dict;
        definition.isShared = !coefficients;
    }
    Function1 *function = newFunction1(name, signature.key, entry->place, signature.width);
    function->type->read(function, &definition);
    expectEnd(&definition.rest);
    requireOwnUnit(definition.units, signature.unit, signature.key);
    return function;
}

Function1 *functionOfTable(Table *table)
{
    Function1 *function = newFunction1("table", "", table->place, table->width);
    function->table = table;
    return function;
}

const Table *plainTable(const Function1 *function)
{
    const Table *table = function ? function->table : NULL;
    return table && table->interpolation == INTERPOLATE_LINEAR && table->outOfBounds <= BOUNDS_ERROR
               ? table
               : NULL;
}

void function1At(const Function1 *function, double x, double *value)
{
    function->type->evaluate(function, x, value);
    for (int i = 0; i < function->width && isfinite(x); i++)
        if (!isfinite(value[i]))
            failAt(function->place, "this %s has no finite value at %g", function->name, x);
}

// The ends say nothing of the range of a variable that repeats, or is scaled.
static void stopChecking(Function1 *function)
{
    if (function->table && function->table->outOfBounds <= BOUNDS_ERROR)
        function->table->outOfBounds = BOUNDS_CLAMP;
    if (same(function->name, "repeat") || (same(function->name, "scale") && function->parts[2]))
        return;
    for (int i = 0; i < MOST_PARTS; i++)
        if (function->parts[i])
            stopChecking(function->parts[i]);
}

void checkCovers(Function1 *function, double first, double last)
{
    partAt(function, first);
    if (!isfinite(last))
        return;
    partAt(function, last);
    stopChecking(function);
}
