// Shared by the calculator's grammar, operators and functions; not for other files.
// An Operand is a scalar, a vector or a tensor, and a Calculator holds the place for messages.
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
