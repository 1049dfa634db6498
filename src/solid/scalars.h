// The table of scalar fields on the solid's nodes.
//
// A scalar with an `equation` is an unknown of Newton's method, beside the displacement; a material
// has at most one of those. Any other is found by its physics for a whole step before the solid
// moves, and is interpolated over the substeps. A scalar with a `name` is also seen by the laws, is
// sampled, and is written. Whoever adds one gets its old time, its checkpoint and its output.
#pragma once

#include "boundaryConditions/condition.h"
#include "discretisation/blockRow.h"
#include "linearAlgebra/sparseMatrix.h"
#include "materialLaws/material.h"

typedef struct Scalar Scalar;
struct CellMatrix;

// Each function takes the scalar's `owner`. Rows are as in unknowns.h.
typedef struct {
    // These two may be NULL. The second is collective, and sets the values that conditions fix.
    bool (*isFree)(const void *owner, int node);
    void (*holdValues)(const void *owner);
    // Collective. Adds to its rows of `residual`, and returns a force whose round-off is in them.
    double (*addResidual)(const void *owner, double *residual);
    // Adds −∂ of a node's equation.
    void (*addRow)(const void *owner, const Incidence *incidence, int node, BlockRow *row);
    // Where the cells have polynomials, in place of that and the next: its rows and its columns.
    void (*addToCell)(const void *owner, const struct CellMatrix *m, const Tensor *gradients);
    // ∂stress/∂scalar, at a point with that deformation gradient. `point` may be NULL.
    Tensor (*stressDerivative)(const Material *material, Tensor F, const MaterialPoint *point);
    // For a segregated solver, either an estimate of a node's diagonal in the Schur complement; or
    // one of that whole matrix, and the forces of a change in the scalar over the local nodes.
    double (*diagonal)(const void *owner, int node);
    SparseMatrix (*schurMatrix)(const void *owner);
    void (*addForces)(const void *owner, const double *change, Vector *forces);
} ScalarEquation;

struct Scalar {
    const char *noun;        // such as "temperature". It names its blocks in a checkpoint
    const char *name, *unit; // of its field; or NULL
    const bool *isIn;        // each material
    bool isContinuous;       // between those
    const ScalarEquation *equation;
    void *owner;
    // If it is solved from a field's file, that and its conditions; else NULL.
    Dict *dict;
    const Condition *conditions;
    bool isInput; // its files in the time folders are the user's, and are not written

    // The table sets the rest.
    int slot;
    double *values;          // on local nodes
    double *old, *increment; // on owned nodes; the latter of an unknown, over the last step
    double *start, *end;     // of any other: on local nodes, over this whole step
};

typedef struct {
    Scalar slots[MOST_SCALARS]; // those with no noun are empty
    int nUnknowns;
    const Scalar **unknownOf; // for each material; or NULL
    bool *isBonded;           // each material, if its unknown is continuous
} Scalars;

// clang-format off
#define FOR_EACH_SCALAR_IF(s, scalars, test)                                                 \
    for (const Scalar *(s) = (scalars)->slots; (s) < (scalars)->slots + MOST_SCALARS; (s)++) \
        if ((s)->noun && (test))
// clang-format on
#define FOR_EACH_SCALAR(s, scalars) FOR_EACH_SCALAR_IF (s, scalars, true)
#define FOR_EACH_UNKNOWN(s, scalars) FOR_EACH_SCALAR_IF (s, scalars, (s)->equation)
#define FOR_EACH_STAGGERED(s, scalars) FOR_EACH_SCALAR_IF (s, scalars, !(s)->equation)
#define FOR_EACH_NAMED(s, scalars) FOR_EACH_SCALAR_IF (s, scalars, (s)->name)

Scalars newScalars(int nMaterials);
// Takes the first empty slot after the temperature's, or that one. `isIn` may be NULL, for all.
const Scalar *addScalar(Scalars *scalars, int nMaterials, Scalar scalar, bool isTemperature);
// Once the nodes are known.
void allocateScalars(Scalars *scalars, const Discretisation *d);
// NULL if there is none.
const Scalar *firstNamedScalar(const Scalars *scalars);
// Collective. Gives the ghosts, and the nodes that follow others, their values.
void shareScalar(const Scalar *scalar, const Discretisation *d, double *values);

// Of an owned cell. One that is solved for has values on all the nodes of a cell with a polynomial.
Vector slopeInCell(const Scalar *scalar, const Discretisation *d, int cell);

// The rest are for those that are not unknowns.
// Makes the present values those of both ends of the step.
void holdScalars(const Scalars *scalars, const Discretisation *d);
// Makes the present values those of its end, and goes back to its start. A ramped step starts free
// of stress.
void endScalarsHere(const Scalars *scalars, const Discretisation *d, const Material *materials,
                    bool isRamped);
void interpolateScalars(const Scalars *scalars, const Discretisation *d, double progress);
