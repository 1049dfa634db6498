// The quadratic and cubic face gradients. Each cell fits a polynomial through its own value to the
// nodes round it. A face takes the mean of its two cells' gradients, integrated exactly, and
// stabilises the jump between their polynomials.
//
// Fit them once, which is collective, and then add each cell's and each face's forms.
#pragma once

#include "discretisation/variant.h"

typedef struct Polynomials Polynomials;

Polynomials *fitPolynomials(Variant *v);
void releasePolynomials(Polynomials *fits);
void addPolynomialCellGradient(Variant *v, const Polynomials *fits, int cell);
// One or three, each with a share of `stabiliser`.
void addPolynomialPoints(Variant *v, const Polynomials *fits, int point, Form stabiliser);
