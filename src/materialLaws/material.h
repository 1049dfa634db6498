// constant/mechanicalProperties, in solids4foam's dialect or OpenFOAM's.
// A Material is a law with its wrappers and its scales. The solid asks its `response` for stress.
#pragma once

#include "materialLaws/varyingConstants.h"
#include "materialLaws/wrappers.h"

typedef struct {
    const char *name, *lawName;
    Dict *dict;
    Law *law;
    Wrappers *wrappers;
    VaryingConstants *varying;
    Response response;
    Property rho;
    double density; // its mean, kg/m³; 0 if not given
    bool planeStress;
    bool hasPressure; // the mean stress is an unknown, so batches must supply it
    bool isLinear;
    int fieldSlots[MOST_LAW_FIELDS]; // of the law's fields, among those of all materials
    Tangent elastic;         // of the unstrained law, or an isotropic one like it; K is finite
    double shearModulus;     // its scale in shear, Pa
    double hourglassModulus; // Pa: resists the jump where the law itself may not
    double modulus;          // its 2μ + λ, or 2μ if the mean stress is an unknown
} Material;

typedef enum { PRESSURE_IF_NEEDED, PRESSURE_ALWAYS, PRESSURE_NEVER } PressureChoice;

// What a material needs to know of its case.
typedef struct {
    const Vector *thin; // unit vectors of the unsolved directions in which plane stress may apply
    int nThin;
    bool hasInitialStressField;
    PressureChoice pressure;
    bool isExplicit, neverLocks;
    double step;         // the case's deltaT
    Surroundings sample; // of the material's smallest cell
    Text *tuning;        // gains the keywords that only tune other programs
    FieldSource fields;
    MaterialPoint *cells; // this rank's of the material
    int nCells;
    const Wrapper *hostWrapper; // or NULL: round a law in OpenFOAM's dialect, which names none
} MaterialContext;

extern const Keyword mechanicalKeywords[];

// Those in the list `mechanical`, or the one of OpenFOAM's dialect; then NULL.
Dict **listMaterials(Dict *properties);
// Collective.
Material readMaterial(Dict *properties, Dict *dict, MaterialContext context);
// `elastic`; or for a law with directions or varying constants, its own tangent at that place.
Tangent tangentAtRest(const Material *material, const double *state, const MaterialPoint *at);

// For a law with no table to say so: whether its shear stress is no longer that of Hooke's law.
bool hasLeftElasticity(const Material *material, Tensor gradient, Tensor stress);

// Its response then depends on the material point.
static inline bool needsMaterialPoints(const Material *material)
{
    return material->varying->count > 0 || firstDrivenWrapper(material->wrappers);
}
