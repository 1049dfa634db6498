// The force between loose twins, and on a symmetry plane that can open.
// Each residual and each Jacobian adds a constraint for each such face.
#pragma once

#include "physics/fracture/cohesiveLaw.h"

typedef struct {
    Solid *solid;
    const CohesiveLaw **faceLaws; // for each face of the mesh
    bool *isLooseFace;            // which are those that have one
    bool *breaksNow;              // each surface face
    bool *mayCrack;               // each face of the mesh; NULL if none may
    const CohesiveLaw *crackLaw;  // for those
    MemoryMark lastCut[2];        // round what insertCracks() last allocated
    bool leavesOutSoftening;      // from the Jacobian
} Fracture;

// NULL if the face has none.
const CohesiveLaw *cohesionAt(const Fracture *fracture, int surfaceFace);
// Collective. It sets the slaves' states too.
void addCohesiveConstraints(const Fracture *fracture, Constraints *constraints);
