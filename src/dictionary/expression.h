// Loads and properties that are typed as formulas, evaluated by muparser.
#pragma once

#include "core/session.h"
#include "core/tensor.h"

typedef struct Expression Expression;

// An expression in x, y, z and t.
Expression *compileExpression(const char *text, Place place);
// The same with T, which then takes the place of time below.
Expression *compileInTemperature(const char *text, Place place);
double expressionAt(Expression *expression, Vector position, double time);
bool usesTime(const Expression *expression);
void checkExpressionLength(const char *text, Place place);
