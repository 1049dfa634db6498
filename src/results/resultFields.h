// Names the results, and writes them as fields.
// Function objects and the C interface find a quantity here by its name. Writing is collective.
#pragma once

#include "discretisation/nodeFields.h"
#include "results/results.h"

// D, sigma, sigmaEq, epsilon, U in dynamics, the laws' fields, and the named scalars; then an
// unnamed one.
Quantity *listQuantities(const Solid *solid);
// NULL if there is none.
const Quantity *findQuantity(const Results *results, const char *name);
const char *quantityNames(const Results *results);
void writeQuantity(const Results *results, const Quantity *quantity, Destination destination);
// All quantities, and pointD; and with a `stepStart` DD, which then has the conditions.
void writeResults(Results *results, const Vector *stepStart, Destination destination);
