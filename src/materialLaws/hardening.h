// Isotropic hardening from a table of yield stress against equivalent plastic strain.
#pragma once

#include "dictionary/table.h"

// clang-format off
#define HARDENING_KEYWORDS                                                                         \
    {"file", NULL, "", "holds `( (plasticStrain yieldStress) ... )`; also spelt `fileName`"},      \
    {"values", "Pa", "", "the same table, in place. One row is perfect plasticity, two rows a "    \
                         "line without end, and a longer table holds its last stress"}
// clang-format on

const Table *readHardening(Settings settings);
double yieldStress(const Table *hardening, double strain);
// Solves trial − stiffness·Δ = σy(strain + Δ) for Δ ≥ 0, and gives the slope of σy there.
double plasticIncrement(const Table *hardening, double strain, double trial, double stiffness,
                        double *slope);
