#include "dictionary/calculatorFunctions.h"

#include <math.h>

#include "core/memory.h"
#include "dictionary/calculatorOperators.h"
#include "dictionary/calculatorState.h"

typedef struct {
    const Calculator *calculator;
    const char *name;
    const Operand *arguments;
    int count;
} Call;

static const struct {
    const char *name;
    double (*ofOne)(double), (*ofTwo)(double, double);
} libraryFunctions[] = {
    {"exp", exp, NULL},     {"log", log, NULL},     {"ln", log, NULL},      {"log2", log2, NULL},
    {"log10", log10, NULL}, {"sqrt", sqrt, NULL},   {"cbrt", cbrt, NULL},   {"sin", sin, NULL},
    {"cos", cos, NULL},     {"tan", tan, NULL},     {"asin", asin, NULL},   {"acos", acos, NULL},
    {"atan", atan, NULL},   {"sinh", sinh, NULL},   {"cosh", cosh, NULL},   {"tanh", tanh, NULL},
    {"asinh", asinh, NULL}, {"acosh", acosh, NULL}, {"atanh", atanh, NULL}, {"erf", erf, NULL},
    {"floor", floor, NULL}, {"ceil", ceil, NULL},   {"round", round, NULL}, {"abs", fabs, NULL},
    {"fabs", fabs, NULL},   {"label", trunc, NULL}, {"int", trunc, NULL},   {"pow", NULL, pow},
    {"atan2", NULL, atan2}, {"hypot", NULL, hypot}, {"mod", NULL, fmod},    {"fmod", NULL, fmod}};

static void expectCount(Call call, int count)
{
    if (call.count != count)
        failToCalculate(call.calculator, format("'%s' takes %d argument%s, not %d", call.name,
                                                count, count == 1 ? "" : "s", call.count));
}

static double scalarArgument(Call call, int i)
{
    return scalarFor(call.calculator, call.name, call.arguments[i]);
}

static double onlyScalar(Call call)
{
    expectCount(call, 1);
    return scalarArgument(call, 0);
}

static Operand construct(Call call, Shape shape)
{
    const Layout *layout = &operandLayouts[shape];
    Operand a = {.shape = shape};
    expectCount(call, layout->nComponents);
    for (int i = 0; i < call.count; i++)
        a.c[layout->places[i]] = scalarArgument(call, i);
    if (shape == SPHERICAL_TENSOR)
        a.c[4] = a.c[8] = a.c[0];
    if (shape == SYMM_TENSOR) {
        a.c[3] = a.c[1];
        a.c[6] = a.c[2];
        a.c[7] = a.c[5];
    }
    return a;
}

static Operand magnitude(Call call)
{
    expectCount(call, 1);
    const Operand a = call.arguments[0];
    double squares = 0;
    for (int i = 0; i < 9; i++)
        squares += a.c[i] * a.c[i];
    if (same(call.name, "magSqr"))
        return realOperand(squares);
    return realOperand(a.shape == SCALAR ? fabs(a.c[0]) : sqrt(squares));
}

// Component by component.
static Operand reduce(Call call)
{
    if (call.count == 0)
        expectCount(call, 1);
    const bool isLeast = same(call.name, "min"), isMost = same(call.name, "max");
    Operand a = call.arguments[0];
    for (int k = 1; k < call.count; k++) {
        const Operand b = call.arguments[k];
        if (b.shape != a.shape)
            failToCalculate(call.calculator,
                            format("the arguments of '%s' differ in type", call.name));
        for (int i = 0; i < 9; i++)
            if (!isLeast && !isMost)
                a.c[i] += b.c[i];
            else if (isnan(b.c[i]) || (isLeast ? b.c[i] < a.c[i] : b.c[i] > a.c[i]))
                a.c[i] = b.c[i];
    }
    return isOneOf(call.name, "average avg") ? scaledOperand(a, 1.0 / call.count) : a;
}

static Operand convertAngle(Call call)
{
    const double factor = same(call.name, "degToRad") ? M_PI / 180 : 180 / M_PI;
    if (call.count == 0)
        return realOperand(factor);
    expectCount(call, 1);
    Operand a = call.arguments[0];
    const bool toRadians = factor < 1;
    for (int i = 0; i < 9; i++) // in this order, degToRad(180) is pi
        a.c[i] = toRadians ? a.c[i] * M_PI / 180 : a.c[i] * 180 / M_PI;
    return a;
}

// Those of one scalar that C lacks. Returns whether there is one of that name.
static bool findFormula(Call call, double *result)
{
    const double x = call.count > 0 ? call.arguments[0].c[0] : 0;
    const struct {
        const char *name;
        double value;
    } formulas[] = {{"sqr", x * x},
                    {"pow3", x * x * x},
                    {"pow4", x * x * x * x},
                    {"sign", x >= 0 ? 1 : -1},
                    {"pos", x > 0},
                    {"pos0", x >= 0},
                    {"neg", x < 0},
                    {"neg0", x <= 0},
                    {"rint", floor(x + 0.5)},
                    {"double", x},
                    {"bool", call.calculator->language == LANGUAGE_EVAL ? fabs(x) > 0.5 : x != 0}};
    for (int i = 0; i < COUNT(formulas); i++)
        if (same(call.name, formulas[i].name)) {
            *result = isnan(onlyScalar(call)) ? x : formulas[i].value;
            return true;
        }
    return false;
}

static double scalarFunction(Call call)
{
    for (int i = 0; i < COUNT(libraryFunctions); i++) {
        if (!same(call.name, libraryFunctions[i].name))
            continue;
        if (libraryFunctions[i].ofOne)
            return libraryFunctions[i].ofOne(onlyScalar(call));
        expectCount(call, 2);
        return libraryFunctions[i].ofTwo(scalarArgument(call, 0), scalarArgument(call, 1));
    }
    double result = M_PI;
    if (same(call.name, "pi"))
        expectCount(call, 0);
    else if (!findFormula(call, &result))
        failToCalculate(call.calculator,
                        format("solidFoam has no function '%.40s'. %s", call.name,
                               isOneOf(call.name, "time deltaT arg")
                                   ? "For a load that varies, write: expression \"2*t\""
                                   : "Write the value out"));
    return result;
}

static Operand dispatch(Call call)
{
    for (int shape = 0; shape < N_SHAPES; shape++)
        if (same(call.name, operandLayouts[shape].name))
            return construct(call, (Shape)shape);
    if (isOneOf(call.name, "mag magSqr"))
        return magnitude(call);
    if (isOneOf(call.name, "min max sum average avg"))
        return reduce(call);
    if (isOneOf(call.name, "degToRad radToDeg"))
        return convertAngle(call);
    return realOperand(scalarFunction(call));
}

Operand applyFunction(const Calculator *calculator, const char *name, const Operand *arguments,
                      int count)
{
    Operand result = dispatch((Call){calculator, name, arguments, count});
    bool keepsIntegers = isOneOf(name, "min max mag abs pow") && result.c[0] == trunc(result.c[0]);
    for (int i = 0; i < count; i++)
        keepsIntegers &= arguments[i].isInteger;
    result.isInteger = keepsIntegers || isOneOf(name, "label int bool");
    return result;
}

Operand namedConstant(const Calculator *calculator, const char *scope, const char *name)
{
    static const struct {
        const char *scope, *names; // any scope, if NULL
        Operand value;
    } constants[] = {{NULL, "pi M_PI _pi", {SCALAR, false, {M_PI}}},
                     {NULL, "twoPi", {SCALAR, false, {2 * M_PI}}},
                     {NULL, "piByTwo", {SCALAR, false, {M_PI / 2}}},
                     {NULL, "_e M_E", {SCALAR, false, {M_E}}},
                     {NULL, "true", {SCALAR, true, {1}}},
                     {NULL, "false Zero", {SCALAR, true, {0}}},
                     {"vector", "x", {VECTOR, false, {1, 0, 0}}},
                     {"vector", "y", {VECTOR, false, {0, 1, 0}}},
                     {"vector", "z", {VECTOR, false, {0, 0, 1}}},
                     {"vector", "zero", {VECTOR, false, {0, 0, 0}}},
                     {"vector", "one", {VECTOR, false, {1, 1, 1}}},
                     {"tensor", "I", {TENSOR, false, {1, 0, 0, 0, 1, 0, 0, 0, 1}}}};
    for (int i = 0; i < COUNT(constants); i++)
        if (isOneOf(name, constants[i].names) &&
            (!constants[i].scope || same(scope, constants[i].scope)))
            return constants[i].value;
    failToCalculate(
        calculator,
        format("solidFoam has no constant '%.40s'. For an entry, write $%.40s", name, name));
}
