// Shared by the calculator's grammar, operators and functions; not for other files.
#pragma once

#include "dictionary/calculator.h"

// Each kind of tensor includes those before it.
typedef enum { SCALAR, VECTOR, SPHERICAL_TENSOR, SYMM_TENSOR, TENSOR, N_SHAPES } Shape;

typedef struct {
    Shape shape;
    bool isInteger; // to C++
    double c[9];    // every kind of tensor in full, by rows; zero beyond a scalar or a vector
} Operand;

typedef struct {
    const char *name;
    int nComponents;
    int places[9]; // in Operand.c, of the components that OpenFOAM writes
} Layout;

extern const Layout operandLayouts[N_SHAPES];

typedef struct {
    const char *text, *at;
    Language language;
    Place place;
    bool hasVectors; // then ^ is the cross product, and otherwise a power
    bool hasTruncated;
    int depth;
} Calculator;

static inline Operand realOperand(double value)
{
    return (Operand){SCALAR, false, {value}};
}

static inline Operand integerOperand(double value)
{
    return (Operand){SCALAR, true, {value}};
}

_Noreturn void failToCalculate(const Calculator *calculator, const char *cause);
// Fails unless it is a scalar, which `user` needs.
double scalarFor(const Calculator *calculator, const char *user, Operand a);

Operand scaledOperand(Operand a, double factor);
Operand applyOperator(Calculator *calculator, const char *symbol, Operand a, Operand b);
// a.name()
Operand applyMethod(const Calculator *calculator, const char *name, Operand a);
Operand applyFunction(const Calculator *calculator, const char *name, const Operand *arguments,
                      int count);
// scope::name, where the scope may be empty.
Operand namedConstant(const Calculator *calculator, const char *scope, const char *name);
