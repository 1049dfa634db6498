// The choices that make a variant of the finite volume method, and what each variant offers.
//
// Only this folder looks at the choices. The rest of the program asks the `traits`, so a new
// variant is a builder here and a row in the table of method.c.
#pragma once

#include "dictionary/values.h"

typedef enum {
    CELL_CENTRED,
    VERTEX_CENTRED,
    OVERLAPPING,
    STAGGERED,
    FACE_AVERAGED,
    HYBRID
} Volumes;
typedef enum {
    DAMPED,
    INTERPOLATED,
    COMPACT,
    FACE_GAUSS,
    EXTRAPOLATED,
    QUADRATIC,
    CUBIC
} FaceGradient;
typedef enum { LEAST_SQUARES, GAUSS } CellGradient;
typedef enum { UNSTABILISED, RHIE_CHOW, JAMESON, UPWIND } Stabilisation;

typedef struct {
    const char *name, *meshes;
    Stabilisation needed; // by default; other volumes than the cells take no other

    // What it can be combined with.
    bool takesGauss, takesExplicit, takesMacroStrain;
    bool takesScalarUnknown; // beside the displacement, in each cell and surface face
    bool takesInterfaces, takesLooseFaces;

    // How it behaves.
    bool tiesNodes;          // cells or surface faces follow the nodes that it adds
    bool hasPointNodes;      // at the mesh points, each with a mass
    bool hasCellPolynomials; // see CellOperations
    bool averagesLoads;      // since their values at the centres would lower its order
    bool lagsAtSurface;      // a surface point takes most of its gradient from its cell
    bool mayLock;            // in a solid that keeps its volume

    const char *addedNodeName;  // in checkpoints; NULL if it adds none
    const char *whySmallStrain; // NULL if it takes finite strain
} VariantTraits;

typedef struct {
    const VariantTraits *traits;
    Volumes volumes;
    FaceGradient faceGradient;
    CellGradient cellGradient;
    Stabilisation stabilisation;
    double scaleFactor;
    bool joinsMaterials; // by itself, so that the mesh is not cut between them
    bool isProvisional;  // may yet give way to hybrid, so it refuses no mesh that hybrid takes
    const char *name;    // of the volumes or, if they are the cells, of the face gradient
    Place place;         // to blame for a mesh that it cannot take
} Method;

// What the solid model asks of the method.
typedef struct {
    const char *volumes; // for a case that leaves them open; NULL for cellCentred
    bool readsStabilisation, isExplicit;
    const char *ownReconstruction; // the name of a model that needs only the cells; or NULL
} MethodUse;

// `settings` are solidProperties'.
Method readMethod(Settings settings, MethodUse use);
bool leavesVolumesOpen(Settings settings);
// The option of cellCentred that the case has chosen, such as "a faceGradient"; or NULL.
const char *findChosenOption(const Method *method, Settings settings);
// The entries of `stabilisation`, flat or under `momentum`. NULL if there are none.
Dict *momentumStabilisation(const Entry *entry);
const char *describeMethod(const Method *method);
void listVariants(void);
// For a feature that the traits rule out. `place` is where the case asks for it.
_Noreturn void refuseFeature(const Method *method, Place place, const char *feature);
// The name in checkpoints of the nodes that the named volumes add.
const char *addedNodeNameOf(const char *volumes);
