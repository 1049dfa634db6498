// The choices that make a variant of the finite volume method.
#pragma once

#include "core/session.h"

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

// Zero is plain cellCentred.
typedef struct {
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

static inline bool isOnVertices(const Method *method)
{
    return method->volumes == VERTEX_CENTRED || method->volumes == OVERLAPPING;
}

static inline bool tiesNodes(const Method *method)
{
    return isOnVertices(method) || method->volumes == STAGGERED;
}

static inline bool isPolynomial(const Method *method)
{
    return method->faceGradient >= QUADRATIC;
}
