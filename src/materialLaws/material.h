// constant/mechanicalProperties, in solids4foam's dialect or OpenFOAM's.
#pragma once

#include "materialLaws/law.h"

typedef struct {
    const char *name, *lawName;
    Law law;
    double density;  // kg/m³; 0 if not given
    Tangent elastic; // of the unstrained law
    double modulus;  // its 2μ + λ, in Pa: the scale of its stiffness
    bool planeStress;
    Place place;
} Material;

extern const Keyword mechanicalKeywords[];

// `thin` are the unit vectors of the directions that are not solved for, where plane stress may
// apply. Keywords that only tune other programs are added to `tuning`.
Material readMaterial(Dict *properties, const Vector *thin, int nThin, Text *tuning);
