// OpenFOAM's Function1, in both forks' spellings: tables, waves, ramps and their combinations.
// A load holds one, and evaluates it against time or another variable.
#pragma once

#include "dictionary/tables/tableReader.h"

typedef struct Function1 Function1;

// Their names, separated by spaces.
const char *function1Names(void);
// `dict` holds the entry.
Function1 *readFunction1(Dict *dict, const Entry *entry, Signature signature);
Function1 *functionOfTable(Table *table);
// The table, if the function is just that, linear between its rows and held beyond; or NULL.
const Table *plainTable(const Function1 *function);
void function1At(const Function1 *function, double x, double *value);
// Warns or fails now if a table ends between `first` and `last`, and asks for that. Later look-ups
// outside, as by parts of a step, get the end values. `last` may be infinite.
void checkCovers(Function1 *function, double first, double last);
