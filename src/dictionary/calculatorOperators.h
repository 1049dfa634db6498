// The algebra of scalars, vectors and tensors, with OpenFOAM's symbols.
// The calculator's grammar calls these for each symbol that it meets.
#pragma once

#include "dictionary/calculatorState.h"

extern const Layout operandLayouts[N_SHAPES];
// Fails unless it is a scalar, which `user` needs.
double scalarFor(const Calculator *calculator, const char *user, Operand a);
Operand scaledOperand(Operand a, double factor);
Operand applyOperator(Calculator *calculator, const char *symbol, Operand a, Operand b);
// a.name()
Operand applyMethod(const Calculator *calculator, const char *name, Operand a);
