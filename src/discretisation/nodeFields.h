// Between a field's file, which has cells and patches, and an array over the nodes. Both are
// collective.
#pragma once

#include "caseFiles/fields.h"
#include "discretisation/discretisation.h"

// Where a time's fields are being written.
typedef struct {
    const Case *foamCase;
    const char *instance;
    FileFormat format;
} Destination;

// Without `withSurface`, a patch's `value` is taken for a condition.
void readNodeScalars(const Discretisation *d, Dict *field, bool withSurface, double *values);
// Values on the cells and the patches' faces.
void writeOnNodes(const Discretisation *d, Field field, Destination destination);
