// Loads and properties that are typed as formulas, evaluated by muparser.
// Compile one when it is read, and evaluate it at any position and time.
#pragma once

#include "core/session.h"
#include "core/tensor.h"

typedef struct Expression Expression;

// An expression in x, y, z and t.
Expression *compileExpression(const char *text, Place place);
// The same with another variable, such as T, which then takes the place of time below.
Expression *compileWithVariable(const char *text, Place place, const char *variable);
double expressionAt(Expression *expression, Vector position, double time);
bool usesTime(const Expression *expression);
void checkExpressionLength(const char *text, Place place);
