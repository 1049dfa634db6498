// Vectors and second-order tensors in three dimensions, passed by value.
// All are inline but the eigenvalues and the inverses that need them.
#pragma once

#include <math.h>

#define PI 3.14159265358979323846

// Unrolled early, so that tensors stay in registers and loops round them can be vectorised.
#define FOR_EACH_AXIS(i) _Pragma("GCC unroll 3") for (int(i) = 0; (i) < 3; (i)++)

typedef struct {
    double c[3];
} Vector;

// A gradient is stored as c[i][j] = ∂u_i/∂x_j.
typedef struct {
    double c[3][3];
} Tensor;

// In OpenFOAM's order: xx xy xz yy yz zz.
typedef struct {
    double c[6];
} SymmTensor;

static inline Vector addScaled(Vector a, double s, Vector b)
{
    return (Vector){{a.c[0] + s * b.c[0], a.c[1] + s * b.c[1], a.c[2] + s * b.c[2]}};
}

static inline Vector add(Vector a, Vector b)
{
    return addScaled(a, 1, b);
}

static inline Vector subtract(Vector a, Vector b)
{
    return addScaled(a, -1, b);
}

static inline Vector scale(double s, Vector a)
{
    return (Vector){{s * a.c[0], s * a.c[1], s * a.c[2]}};
}

static inline double dot(Vector a, Vector b)
{
    return a.c[0] * b.c[0] + a.c[1] * b.c[1] + a.c[2] * b.c[2];
}

static inline Vector cross(Vector a, Vector b)
{
    return (Vector){{a.c[1] * b.c[2] - a.c[2] * b.c[1], a.c[2] * b.c[0] - a.c[0] * b.c[2],
                     a.c[0] * b.c[1] - a.c[1] * b.c[0]}};
}

static inline double magnitude(Vector a)
{
    return sqrt(dot(a, a));
}

// The zero vector stays zero.
static inline Vector unit(Vector a)
{
    const double length = magnitude(a);
    return length > 0 ? scale(1 / length, a) : a;
}

static inline Vector axisVector(int axis)
{
    return (Vector){{axis == 0, axis == 1, axis == 2}};
}

static inline Tensor spherical(double s)
{
    return (Tensor){{{s, 0, 0}, {0, s, 0}, {0, 0, s}}};
}

static inline Vector rowOf(Tensor t, int i)
{
    return (Vector){{t.c[i][0], t.c[i][1], t.c[i][2]}};
}

static inline Tensor addOuter(Tensor t, Vector a, Vector b)
{
    FOR_EACH_AXIS (i)
        FOR_EACH_AXIS (j)
            t.c[i][j] += a.c[i] * b.c[j];
    return t;
}

static inline Tensor outer(Vector a, Vector b)
{
    return addOuter((Tensor){0}, a, b);
}

static inline Tensor tensorAddScaled(Tensor a, double s, Tensor b)
{
    FOR_EACH_AXIS (i)
        FOR_EACH_AXIS (j)
            a.c[i][j] += s * b.c[i][j];
    return a;
}

static inline Tensor tensorScale(double s, Tensor a)
{
    FOR_EACH_AXIS (i)
        FOR_EACH_AXIS (j)
            a.c[i][j] *= s;
    return a;
}

static inline Vector apply(Tensor t, Vector a)
{
    return (Vector){{dot(rowOf(t, 0), a), dot(rowOf(t, 1), a), dot(rowOf(t, 2), a)}};
}

static inline Tensor transpose(Tensor t)
{
    Tensor result;
    FOR_EACH_AXIS (i)
        FOR_EACH_AXIS (j)
            result.c[i][j] = t.c[j][i];
    return result;
}

static inline Tensor product(Tensor a, Tensor b)
{
    Tensor result;
    FOR_EACH_AXIS (i)
        FOR_EACH_AXIS (j)
            result.c[i][j] = a.c[i][0] * b.c[0][j] + a.c[i][1] * b.c[1][j] + a.c[i][2] * b.c[2][j];
    return result;
}

static inline double trace(Tensor t)
{
    return t.c[0][0] + t.c[1][1] + t.c[2][2];
}

static inline double doubleDot(Tensor a, Tensor b)
{
    return dot(rowOf(a, 0), rowOf(b, 0)) + dot(rowOf(a, 1), rowOf(b, 1)) +
           dot(rowOf(a, 2), rowOf(b, 2));
}

// t + s I
static inline Tensor addSpherical(Tensor t, double s)
{
    FOR_EACH_AXIS (i)
        t.c[i][i] += s;
    return t;
}

static inline Tensor deviator(Tensor t)
{
    return addSpherical(t, trace(t) * (-1.0 / 3));
}

// The projector on the plane normal to a unit vector.
static inline Tensor tangential(Vector n)
{
    return addOuter(spherical(1), scale(-1, n), n);
}

static inline double determinant(Tensor t)
{
    return dot(rowOf(t, 0), cross(rowOf(t, 1), rowOf(t, 2)));
}

// det(t) t⁻ᵀ, which maps areas as t maps lengths.
static inline Tensor cofactor(Tensor t)
{
    Tensor result;
    FOR_EACH_AXIS (i) {
        const Vector row = cross(rowOf(t, (i + 1) % 3), rowOf(t, (i + 2) % 3));
        FOR_EACH_AXIS (j)
            result.c[i][j] = row.c[j];
    }
    return result;
}

// F t Fᵀ
static inline Tensor pushForward(Tensor F, Tensor t)
{
    return product(product(F, t), transpose(F));
}

// F = I + G
static inline Tensor deformation(Tensor gradient)
{
    return addSpherical(gradient, 1);
}

// (FᵀF − I)/2, without losing the digits of a small strain.
static inline Tensor greenStrain(Tensor gradient)
{
    return tensorScale(0.5, tensorAddScaled(tensorAddScaled(gradient, 1, transpose(gradient)), 1,
                                            product(transpose(gradient), gradient)));
}

static inline SymmTensor symmetricPart(Tensor t)
{
    return (SymmTensor){{t.c[0][0], (t.c[0][1] + t.c[1][0]) / 2, (t.c[0][2] + t.c[2][0]) / 2,
                         t.c[1][1], (t.c[1][2] + t.c[2][1]) / 2, t.c[2][2]}};
}

static inline Tensor fullTensor(SymmTensor s)
{
    return (Tensor){{{s.c[0], s.c[1], s.c[2]}, {s.c[1], s.c[3], s.c[4]}, {s.c[2], s.c[4], s.c[5]}}};
}

static inline Tensor inverse(Tensor t)
{
    return tensorScale(1 / determinant(t), transpose(cofactor(t)));
}

// The inverse within the directions that `projector` keeps, and zero in the others.
Tensor inverseWithin(Tensor t, Tensor projector);
// (t² + εI)⁻¹t: the inverse of a symmetric tensor of order one, which falls to zero in the
// directions where the tensor does.
Tensor softInverse(Tensor t, double epsilon);
// A unit vector normal to the unit vector n; a coordinate axis where one serves.
Vector perpendicular(Vector n);
double vonMises(SymmTensor stress);
// Rising eigenvalues of a symmetric n × n matrix, n ≤ 6, whose rows become the eigenvectors.
void symmetricEigen(int n, double *matrix, double *values);
// Of a symmetric tensor.
double largestEigenvalue(Tensor t);
// The inverse of a symmetric tensor on the eigenvalues above `cutOff` times the largest.
Tensor pseudoInverse(Tensor t, double cutOff);
// "(x y z)"
const char *vectorText(Vector a);
