#include "dictionary/calculatorOperators.h"

#include <math.h>

#include "dictionary/calculatorState.h"

const Layout operandLayouts[N_SHAPES] = {[SCALAR] = {"scalar", 1, {0}},
                                         [VECTOR] = {"vector", 3, {0, 1, 2}},
                                         [SPHERICAL_TENSOR] = {"sphericalTensor", 1, {0}},
                                         [SYMM_TENSOR] = {"symmTensor", 6, {0, 1, 2, 4, 5, 8}},
                                         [TENSOR] = {"tensor", 9, {0, 1, 2, 3, 4, 5, 6, 7, 8}}};

double scalarFor(const Calculator *calculator, const char *user, Operand a)
{
    if (a.shape != SCALAR)
        failToCalculate(calculator, format("'%s' takes a scalar, not a %s", user,
                                           operandLayouts[a.shape].name));
    return a.c[0];
}

static int storedSize(Operand a)
{
    return a.shape == SCALAR ? 1 : a.shape == VECTOR ? 3 : 9;
}

Operand scaledOperand(Operand a, double factor)
{
    for (int i = 0; i < storedSize(a); i++)
        a.c[i] *= factor;
    return a;
}

static Operand sum(Operand a, Operand b)
{
    a.shape = a.shape > b.shape ? a.shape : b.shape;
    for (int i = 0; i < storedSize(a); i++)
        a.c[i] += b.c[i];
    return a;
}

static Operand outerProduct(Operand a, Operand b)
{
    Operand product = {.shape = TENSOR};
    for (int i = 0; i < 9; i++)
        product.c[i] = a.c[i / 3] * b.c[i % 3];
    return product;
}

// A vector is a row on the left, and a column on the right.
static Operand innerProduct(Operand a, Operand b)
{
    const int nRows = storedSize(a) / 3, nColumns = storedSize(b) / 3;
    Operand product = {.shape = TENSOR};
    if (a.shape == VECTOR || b.shape == VECTOR)
        product.shape = a.shape == b.shape ? SCALAR : VECTOR;
    else if (a.shape == SPHERICAL_TENSOR || b.shape == SPHERICAL_TENSOR)
        product.shape = a.shape > b.shape ? a.shape : b.shape;
    for (int i = 0; i < nRows * nColumns; i++)
        for (int k = 0; k < 3; k++)
            product.c[i] += a.c[i / nColumns * 3 + k] * b.c[k * nColumns + i % nColumns];
    return product;
}

static Operand crossProduct(Operand a, Operand b)
{
    Operand product = {.shape = VECTOR};
    for (int i = 0; i < 3; i++)
        product.c[i] = a.c[(i + 1) % 3] * b.c[(i + 2) % 3] - a.c[(i + 2) % 3] * b.c[(i + 1) % 3];
    return product;
}

// #eval adds 1e-300 to a divisor, so 0/0 is 0. We keep 1/0 infinite, to refuse it.
static Operand quotient(Calculator *calculator, Operand a, Operand b)
{
    const bool isCalc = calculator->language == LANGUAGE_CALC;
    if (isCalc && a.isInteger && b.isInteger) {
        calculator->hasTruncated |= fabs(fmod(a.c[0], b.c[0])) > 0;
        return integerOperand(trunc(a.c[0] / b.c[0]));
    }
    for (int i = 0; i < storedSize(a); i++)
        a.c[i] /= !isCalc && a.c[i] == 0 && b.c[0] == 0 ? 1 : b.c[0];
    return a;
}

static bool areEqual(Operand a, Operand b)
{
    bool all = true;
    for (int i = 0; i < storedSize(a); i++)
        all &= a.c[i] == b.c[i];
    return all;
}

static Operand power(const Calculator *calculator, Operand a, Operand b)
{
    if (calculator->language == LANGUAGE_CALC && a.isInteger && b.isInteger)
        failToCalculate(calculator, "to C++, '^' between whole numbers is no power. Use pow(a, b)");
    return realOperand(pow(a.c[0], b.c[0]));
}

static bool holds(const char *symbol, double a, double b)
{
    if (*symbol == '&')
        return a != 0 && b != 0;
    if (*symbol == '|')
        return a != 0 || b != 0;
    return (*symbol == '<' ? a < b : a > b) || (symbol[1] == '=' && a == b);
}

static Operand arithmetic(Calculator *calculator, char symbol, Operand a, Operand b)
{
    const bool areScalars = a.shape == SCALAR && b.shape == SCALAR,
               areVectors = a.shape == VECTOR && b.shape == VECTOR;
    if (strchr("+-", symbol) && storedSize(a) == storedSize(b))
        return sum(a, symbol == '+' ? b : scaledOperand(b, -1));
    if (symbol == '*' && (a.shape == SCALAR || b.shape == SCALAR))
        return a.shape == SCALAR ? scaledOperand(b, a.c[0]) : scaledOperand(a, b.c[0]);
    if (strchr("*^", symbol) && areVectors)
        return symbol == '*' ? outerProduct(a, b) : crossProduct(a, b);
    if (symbol == '/' && b.shape == SCALAR)
        return quotient(calculator, a, b);
    if (symbol == '%' && areScalars)
        return realOperand(
            b.c[0] == 0 && calculator->language == LANGUAGE_EVAL ? 0 : fmod(a.c[0], b.c[0]));
    if (symbol == '&' && a.shape != SCALAR && b.shape != SCALAR)
        return innerProduct(a, b);
    failToCalculate(calculator,
                    format("'%c' does not join a %s and a %s%s", symbol,
                           operandLayouts[a.shape].name, operandLayouts[b.shape].name,
                           symbol == '^' ? ". Among vectors, write a power as pow(a, b)" : ""));
}

Operand applyOperator(Calculator *calculator, const char *symbol, Operand a, Operand b)
{
    if (isOneOf(symbol, "== !=") && a.shape == b.shape)
        return integerOperand(areEqual(a, b) == (*symbol == '='));
    if (isOneOf(symbol, "== != < <= > >= && ||"))
        return integerOperand(
            holds(symbol, scalarFor(calculator, symbol, a), scalarFor(calculator, symbol, b)));
    if (*symbol == '^' && !calculator->hasVectors)
        return power(calculator, a, b);
    Operand result = arithmetic(calculator, *symbol, a, b);
    result.isInteger = a.isInteger && b.isInteger;
    return result;
}

static Operand transposed(Operand a)
{
    Operand result = a;
    for (int i = 0; i < 9; i++)
        result.c[i] = a.c[i % 3 * 3 + i / 3];
    return result;
}

Operand applyMethod(const Calculator *calculator, const char *name, Operand a)
{
    static const char *const methods[N_SHAPES] = {"", "x y z", "ii T",
                                                  "xx xy xz yx yy yz zx zy zz diag T",
                                                  "xx xy xz yx yy yz zx zy zz diag T x y z"};
    if (!isOneOf(name, methods[a.shape]))
        failToCalculate(calculator,
                        format("a %s has no .%.40s()", operandLayouts[a.shape].name, name));
    if (same(name, "T"))
        return transposed(a);
    if (same(name, "diag"))
        return (Operand){VECTOR, false, {a.c[0], a.c[4], a.c[8]}};
    if (same(name, "ii"))
        return realOperand(a.c[0]);
    const size_t axis = (size_t)(*name - 'x');
    if (a.shape == VECTOR)
        return realOperand(a.c[axis]);
    const double *row = a.c + 3 * axis;
    return name[1] ? realOperand(row[name[1] - 'x'])
                   : (Operand){VECTOR, false, {row[0], row[1], row[2]}};
}
