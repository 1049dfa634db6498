// For shared libraries that add material laws and boundary conditions. A case loads one through
// `libs` in controlDict. It needs this header only, and links to nothing.
#ifndef SOLIDFOAM_PLUGIN_H
#define SOLIDFOAM_PLUGIN_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

// A later solidFoam may add members to the end of these structures, and still loads this version.
#define SOLIDFOAM_PLUGIN_VERSION 1

// One number in a dictionary. Their values arrive as `parameters`, in the order declared.
typedef struct {
    const char *name;
    const char *unit;     // such as "Pa" or "kg/m^3"; "" for a pure number; NULL for no check
    const char *fallback; // the default, as it would be typed; NULL if it is required
    const char *meaning;
} SolidFoamKeyword;

typedef struct {
    double gradient[3][3]; // ∂u_i/∂X_j, so F = I + gradient
    double time, step;     // at the end of the step, and its length
    double *state;         // the old state, which starts as zeros; make it the new one
} SolidFoamMaterialPoint;

typedef struct {
    const char *name, *summary;
    const SolidFoamKeyword *keywords; // ends with an unnamed one
    bool finiteStrain;
    int stateSize;
    // Kirchhoff's stress Jσ in finite strain, else σ. It must depend on its arguments alone.
    // Not a number asks for a shorter step.
    void (*stress)(const double *parameters, const SolidFoamMaterialPoint *point,
                   double stress[3][3]);
    // Optional. With it, `stress` gives only the deviator, and the modulus may be infinite.
    double (*bulkModulus)(const double *parameters);
    // Optional. Returns what is wrong with the parameters, or NULL.
    const char *(*check)(const double *parameters);
} SolidFoamLaw;

typedef struct {
    double position[3], normal[3]; // undeformed
    double time;
} SolidFoamFace;

// Starts as zero: a free surface.
typedef struct {
    double fixed[3][3]; // the projector on the directions in which `displacement` holds
    double displacement[3];
    double traction[3], pressure; // in the others, σ·n = traction − pressure n
} SolidFoamFaceLoad;

typedef struct {
    const char *name, *summary;
    const SolidFoamKeyword *keywords;
    void (*load)(const double *parameters, const SolidFoamFace *face, SolidFoamFaceLoad *load);
} SolidFoamCondition;

typedef struct {
    int version;                     // SOLIDFOAM_PLUGIN_VERSION
    const SolidFoamLaw *const *laws; // each list ends with NULL, or is NULL
    const SolidFoamCondition *const *conditions;
} SolidFoamPlugin;

// The library defines this.
extern const SolidFoamPlugin solidFoamPlugin;

#ifdef __cplusplus
}
#endif
#endif
