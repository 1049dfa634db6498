// Isotropic hardening from a table of yield stress against equivalent plastic strain.
// The von Mises laws share its reader and its return to the yield surface.
#pragma once

#include "materialLaws/elasticConstants.h"

typedef struct {
    double mu;
    const Table *hardening;
} Mises;

// clang-format off
#define MISES_KEYWORDS                                                                            \
    ELASTIC_KEYWORDS,                                                                             \
    {"file", NULL, "",                                                                            \
     "holds `( (plasticStrain yieldStress) ... )`, or those columns as a spreadsheet saves "      \
     "them; also spelt `fileName`"},                                                              \
    {"values", "Pa", "",                                                                          \
     "the same table, in place. Two rows that rise are a line without end; any other table "      \
     "holds its last stress"},                                                                    \
    {"yieldScale", "", "", "multiplies the table's stresses: a way to make them vary"}
// clang-format on

extern const Keyword misesKeywords[];

// For a von Mises law whose state is the equivalent plastic strain and a symmetric tensor.
void readMises(Law *law, Settings settings);
double yieldStress(const Table *hardening, double strain);
// Solves trial − stiffness·Δ = σy(strain + Δ) for Δ ≥ 0, and gives the slope of σy there.
double plasticIncrement(const Table *hardening, double strain, double trial, double stiffness,
                        double *slope);
// In small strain: the deviatoric stress if the point does not flow, with the initial stress. It
// fills the point's tangent.
Tensor trialShearStress(double mu, const LawPoint *point, const double *inelasticStrain);
// In small strain, for a state that starts as readMises has it: the stress after a plastic strain
// Δ, at which σy has that slope. It updates the state and the tangent.
Tensor returnRadially(double mu, const LawPoint *point, Tensor trial, double increment,
                      double slope);
