// The functions and constants of #eval, some more of C++ and OpenFOAM, and those that loads have.
// The calculator's grammar calls these for each name that it meets.
#pragma once

#include "dictionary/calculatorState.h"

Operand applyFunction(const Calculator *calculator, const char *name, const Operand *arguments,
                      int count);
// scope::name, where the scope may be empty.
Operand namedConstant(const Calculator *calculator, const char *scope, const char *name);
