// Long lists of numbers, ascii or binary: N(...), N{...} or (...).
// The parser and the mesh's reader take them straight from the source, with no item for each
// number.
#pragma once

#include "dictionary/lexer.h"

// Numbers in an element of type `name` (scalar, vector...), or 0 for any other word.
int widthOfType(const char *name);
const char *typeOfWidth(int width);

int toLabel(double value, Place place);
double *readNumberArray(Source *source, int width, int *count);
int *readLabelArray(Source *source, int *count);
// The size in front of a list, or -1 if it has none.
int readListSize(Source *source);
// N if the list at the cursor is N{...}, else 0.
int repeatAhead(Source source);
// Fails unless the list of `declared` items (-1: any number) had `found`.
void checkListSize(Place place, int declared, int found);
// Appends one list of labels to a longer array.
void appendLabelArray(Source *source, int **labels, int *count);
