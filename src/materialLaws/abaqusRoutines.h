// Abaqus's order of components, and the utility routines that it gives a UMAT.
// The program and the library export them, for a UMAT's own library to find.
#pragma once

#include "core/tensor.h"

// `shear` is 2 for engineering strains, else 1. The order is 11 22 33 12 13 23.
void toAbaqus(Tensor t, double shear, double *components);
// From the first `nDirect` direct components, which the first `nShear` shears follow.
Tensor fromAbaqus(const double *components, double shear, int nDirect, int nShear);

// CMakeLists.txt, packaging/exports.map and core/libraries.c list these too. `kind` is LSTR: 1 for
// a stress, and 2 for a strain.
#pragma GCC visibility push(default)
_Noreturn void xit_(void);
void sinv_(const double *stress, double *mean, double *mises, const int *ndi, const int *nshr);
void sprinc_(const double *s, double *values, const int *kind, const int *ndi, const int *nshr);
void sprind_(const double *s, double *values, double *directions, const int *kind, const int *ndi,
             const int *nshr);
void rotsig_(const double *s, const double *rotation, double *rotated, const int *kind,
             const int *ndi, const int *nshr);
#pragma GCC visibility pop
