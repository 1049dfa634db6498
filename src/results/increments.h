// The results of a small motion about some state, such as a mode. They are the difference of two
// ordinary results, so they hold for any law, load and temperature.
#pragma once

#include "results/results.h"

// Of fresh results. Free it with release().
double *copyResults(const Results *results);
// Makes fresh results `factor` times their difference from that copy. The solid must then be given
// the same difference as its displacement.
void takeIncrement(Results *results, const double *base, double factor);

// With the solid's displacement.
void scaleIncrement(Results *results, Solid *solid, double factor);
