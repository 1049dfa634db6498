// The force between loose twins, and on a symmetry plane that can open.
// Each residual and each Jacobian adds a constraint for each such face.
#pragma once

#include "physics/fracture/cohesiveLaw.h"

// A face with slopes follows its law at Gauss points, and any other at its centre.
enum { MOST_COHESIVE_POINTS = 4 };
typedef struct {
    Softening at[MOST_COHESIVE_POINTS];
} PointStates;
typedef struct {
    bool at[MOST_COHESIVE_POINTS];
} PointFlags;

typedef struct {
    Solid *solid;
    const CohesiveLaw **faceLaws;    // for each face of the mesh
    bool *isLooseFace;               // which are those that have one
    PointFlags *breaksNow;           // each surface face
    PointStates *points, *oldPoints; // each surface face, if it has slopes; else NULL
    bool *mayCrack;                  // each face of the mesh; NULL if none may
    const CohesiveLaw *crackLaw;     // for those
    MemoryMark lastCut[2];           // round what insertCracks() last allocated
    bool leavesOutSoftening;         // from the Jacobian
} Fracture;

// NULL if the face has none.
const CohesiveLaw *cohesionAt(const Fracture *fracture, int surfaceFace);
// Collective. It sets the slaves' states too.
void addCohesiveConstraints(const Fracture *fracture, Constraints *constraints);

static inline Softening softeningBefore(const Fracture *fracture, int surfaceFace, int point)
{
    return fracture->points ? fracture->oldPoints[surfaceFace].at[point]
                            : fracture->solid->old.interfaces[surfaceFace].softening;
}
