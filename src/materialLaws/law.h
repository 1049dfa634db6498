// A material law is a pure function of a point's displacement gradient and its old state. It knows
// no mesh, file or solver. response.h adds what is common to all laws.
#pragma once

#include "core/memory.h"
#include "dictionary/tables/table.h"

// c[3i + j][3k + l] = ∂stress[i][j]/∂gradient[k][l]
typedef struct {
    double c[9][9];
} Tangent;

static inline Tensor applyTangent(const Tangent *tangent, Tensor change)
{
    Tensor result = {0};
    for (int i = 0; i < 9; i++)
        for (int k = 0; k < 9; k++)
            result.c[i / 3][i % 3] += tangent->c[i][k] * change.c[k / 3][k % 3];
    return result;
}

static inline void addToTangent(Tangent *tangent, double factor, Tensor a, Tensor b)
{
    for (int i = 0; i < 9; i++)
        for (int k = 0; k < 9; k++)
            tangent->c[i][k] += factor * a.c[i / 3][i % 3] * b.c[k / 3][k % 3];
}

// Q a is the traction on n of the gradient a ⊗ n.
static inline Tensor acousticTensor(const Tangent *tangent, Vector n)
{
    Tensor result = {0};
    for (int i = 0; i < 9; i++)
        for (int k = 0; k < 9; k++)
            result.c[i / 3][k / 3] += n.c[i % 3] * tangent->c[i][k] * n.c[k % 3];
    return result;
}

// As a step, this asks for the stress that the last one left.
#define NO_TIME 1e-30
// A step too short for anything to relax in.
#define INSTANT 1e-29

// What a UMAT is told of its place.
typedef struct {
    Vector position;                      // displaced, in finite strain
    double length;                        // of the cell's side
    double temperature, startTemperature; // the latter counts only before the first step
    int cell;                             // in the mesh's files
    bool hasOldTime, solvesTemperature;
} Surroundings;

typedef struct Law Law;

typedef struct {
    Tensor gradient;   // of displacement: F − I
    double *state;     // holds the old state, which starts as zeros; the law makes it the new one
    double time, step; // at the end of the step, and its length
    Tangent *tangent;  // to fill, if not NULL; always NULL unless the law has a tangent
    const Law *law;
    const Surroundings *surroundings; // NULL while the law is being measured
} LawPoint;

// A property that varies from point to point, and is kept in the state.
typedef struct {
    const char *key; // of an entry, or else the name of a field
    const char *unit;
    int width, offset;
    bool isDirection;
} PointInput;

enum { MOST_INPUTS = 3, MOST_LAW_FIELDS = 4 };

typedef struct LawType LawType;

struct Law {
    const LawType *type;
    const void *parameters;
    bool finiteStrain, hasTangent;
    bool isLogarithmic; // a law for small strain, which is given the logarithmic strain
    int stateSize;
    const char *fields[MOST_LAW_FIELDS]; // names under which the first of the state are written
    PointInput inputs[MOST_INPUTS];
    int nInputs;
    // If this is positive the law gives only the stress that changes shape, and the mean stress is
    // K tr ε, or K (1 − J^−β)/(β J) in finite strain. It may be infinite.
    double bulkModulus, bulkExponent;
    // The share of a face jump's dilation that the law must see. One whose shear depends on its
    // volume would otherwise give the jump a negative stiffness; any other would lock with it.
    double keptVolume;
    const Table *hardening;      // of a von Mises law, against the first of its state
    const Table *typedHardening; // before it is scaled
    int initialStress;           // offset in the state, or -1
    struct {
        double tension, rampTime; // Pa, s
        int fibre;                // offset in the state
    } active;
    // For a law whose stress may depend on the rate, and which must therefore remember it.
    int memorySize;         // the part of `stateSize` that release 0.1.0 did not have
    double probeStep;       // over which its stiffness is measured
    Surroundings sample;    // and where
    const Tangent *resting; // of its own stress, as measured
};

enum {
    LAW_FINITE_STRAIN = 1,         // its stress is Kirchhoff's, τ = Jσ
    LAW_HAS_TANGENT = 2,           // otherwise the tangent is found by differences
    LAW_LINEAR = 4,                // in the gradient, with constant coefficients
    LAW_ELASTIC = 8,               // has no history, so an initial stress simply adds to it
    LAW_FLOWS = 16,                // at constant volume, so it needs pressure as an unknown
    LAW_TAKES_INITIAL_STRESS = 32, // by itself; with LAW_FLOWS, only its deviator
    LAW_VISCOELASTIC = 64,         // has history, but never yields
    LAW_SEES_SURROUNDINGS = 128
};

struct LawType {
    TypeInfo info;
    unsigned traits;
    void (*read)(Law *law, Settings settings);
    // Not a number, if the law cannot take this step.
    Tensor (*stress)(const void *parameters, const LawPoint *point);
};

static inline bool hasHistory(const Law *law)
{
    return law->stateSize > 0 && !(law->type->traits & LAW_ELASTIC);
}

static inline bool hasDirections(const Law *law)
{
    return law->nInputs > (law->initialStress >= 0);
}

// Such a law can do work that no load supplied.
static inline bool isStressedAtRest(const Law *law)
{
    return law->initialStress >= 0 || law->active.tension != 0;
}

static inline bool canYield(const Law *law)
{
    return !(law->type->traits & (LAW_ELASTIC | LAW_VISCOELASTIC));
}

#define KEEP_PARAMETERS(law, value) ((law)->parameters = duplicate(&(value), 1, sizeof(value)))

static inline Tensor loadSymmetric(const double *state)
{
    SymmTensor stored;
    memcpy(&stored, state, sizeof stored);
    return fullTensor(stored);
}

static inline void storeSymmetric(double *state, Tensor value)
{
    const SymmTensor stored = symmetricPart(value);
    memcpy(state, &stored, sizeof stored);
}

// Zero if the law has none.
static inline Tensor initialStressAt(const LawPoint *point)
{
    const int offset = point->law->initialStress;
    return offset < 0 ? (Tensor){0} : loadSymmetric(point->state + offset);
}

static inline Vector loadVector(const double *state)
{
    return (Vector){{state[0], state[1], state[2]}};
}

static inline Tensor smallStrain(Tensor gradient)
{
    return tensorScale(0.5, tensorAddScaled(gradient, 1, transpose(gradient)));
}

// J^(-1/3) F, which changes no volume.
static inline Tensor isochoricPart(Tensor gradient)
{
    const Tensor F = deformation(gradient);
    return tensorScale(1 / cbrt(determinant(F)), F);
}
