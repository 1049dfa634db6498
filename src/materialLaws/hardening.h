// Isotropic hardening from a table of yield stress against equivalent plastic strain.
// The von Mises laws share its reader and its return to the yield surface.
#pragma once

#include "materialLaws/law.h"

typedef struct {
    double mu;
    const Table *hardening;
} Mises;

extern const Keyword misesKeywords[];

// For a von Mises law whose state is the equivalent plastic strain and a symmetric tensor.
void readMises(Law *law, Settings settings);
double yieldStress(const Table *hardening, double strain);
// Solves trial − stiffness·Δ = σy(strain + Δ) for Δ ≥ 0, and gives the slope of σy there.
double plasticIncrement(const Table *hardening, double strain, double trial, double stiffness,
                        double *slope);
