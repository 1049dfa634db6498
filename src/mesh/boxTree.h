// Finds which of many boxes meet a given one, in logarithmic time.
// Build it once from the boxes, and search it as often as needed.
#pragma once

#include "core/tensor.h"

typedef struct {
    Vector low, high;
} Box;

#define EMPTY_BOX ((Box){{{INFINITY, INFINITY, INFINITY}}, {{-INFINITY, -INFINITY, -INFINITY}}})
// Large enough for a ball of that radius round the point too.
Box boxWith(Box box, Vector point, double radius);

typedef struct BoxTree BoxTree;

// Copies the boxes. Free it with release().
BoxTree *newBoxTree(const Box *boxes, int count);
// Appends the numbers of those that meet `box` to a list made with APPEND().
void findBoxes(const BoxTree *tree, Box box, int **found, int *count);
