// A vector in one SIMD register, for the loops that the time goes in.
// Mark such a loop's function as a KERNEL, and it is compiled for each instruction set.
#pragma once

#include <string.h>

#include "core/tensor.h"

// Three components, and a spare. Arithmetic acts on all four at once.
typedef double Quad __attribute__((vector_size(4 * sizeof(double)), aligned(sizeof(double))));

enum { LANES = 8 };

typedef double Lanes __attribute__((vector_size(LANES * sizeof(double)), aligned(sizeof(double))));

// Compiles a function, with all that it calls, for each generation of processor. The loader picks.
// Without optimisation nothing is inlined, and the clones would pass Quads in other registers.
#if defined(__x86_64__) && defined(__OPTIMIZE__) && !defined(__clang__) &&                         \
    !defined(__SANITIZE_ADDRESS__)
#define KERNEL                                                                                     \
    __attribute__((flatten, target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define KERNEL __attribute__((flatten))
#endif

// Asks for memory that a kernel will soon need; the processor does not look far enough ahead.
static inline void prefetch(const void *start, size_t bytes)
{
#pragma GCC unroll 4
    for (size_t offset = 0; offset < bytes; offset += 64)
        __builtin_prefetch((const char *)start + offset);
}

static inline Quad quadAt(const double *c)
{
    return (Quad){c[0], c[1], c[2], 0};
}

static inline void storeQuad(double *c, Quad q)
{
    memcpy(c, &q, sizeof(Vector));
}

static inline void addQuad(double *c, Quad q)
{
    storeQuad(c, quadAt(c) + q);
}

static inline Vector vectorOf(Quad q)
{
    return (Vector){{q[0], q[1], q[2]}};
}

static inline double dotQuads(Quad a, Quad b)
{
    const Quad terms = a * b;
    return terms[0] + terms[1] + terms[2];
}

static inline Quad axisQuad(int axis)
{
    return (Quad){axis == 0, axis == 1, axis == 2, 0};
}

// Σ weights[i] quads[i]
static inline Quad combineQuads(const Quad *quads, const double *weights)
{
    return weights[0] * quads[0] + weights[1] * quads[1] + weights[2] * quads[2];
}

// A tensor. The spare lanes hold any finite number.
typedef struct {
    Quad r[3];
} Rows;

// A row that another follows is faster to move whole.
static inline Rows rowsAt(const Tensor *t)
{
    Rows rows = {.r[2] = quadAt(t->c[2])};
    memcpy(&rows.r[0], t, sizeof(Quad));
    memcpy(&rows.r[1], (const char *)t + sizeof(Vector), sizeof(Quad));
    return rows;
}

static inline void storeRows(Tensor *t, Rows rows)
{
    memcpy(t, &rows.r[0], sizeof(Quad));
    memcpy((char *)t + sizeof(Vector), &rows.r[1], sizeof(Quad));
    storeQuad(t->c[2], rows.r[2]);
}

static inline Rows addRows(Rows a, double s, Rows b)
{
    FOR_EACH_AXIS (i)
        a.r[i] += s * b.r[i];
    return a;
}

// t + a ⊗ b
static inline Rows addOuterRows(Rows t, Quad a, Quad b)
{
    FOR_EACH_AXIS (i)
        t.r[i] += a[i] * b;
    return t;
}

static inline Rows identityRows(void)
{
    return (Rows){{axisQuad(0), axisQuad(1), axisQuad(2)}};
}

static inline Rows transposeRows(Rows t)
{
    const Quad zero = {0}, even = __builtin_shufflevector(t.r[0], t.r[1], 0, 4, 2, 6),
               odd = __builtin_shufflevector(t.r[0], t.r[1], 1, 5, 3, 7),
               lastEven = __builtin_shufflevector(t.r[2], zero, 0, 4, 2, 6),
               lastOdd = __builtin_shufflevector(t.r[2], zero, 1, 5, 3, 7);
    return (Rows){{__builtin_shufflevector(even, lastEven, 0, 1, 4, 5),
                   __builtin_shufflevector(odd, lastOdd, 0, 1, 4, 5),
                   __builtin_shufflevector(even, lastEven, 2, 3, 6, 7)}};
}

// tᵀ a
static inline Quad combineRows(Rows t, Quad a)
{
    return a[0] * t.r[0] + a[1] * t.r[1] + a[2] * t.r[2];
}

// t a
static inline Quad applyRows(Rows t, Quad a)
{
    const Rows terms = transposeRows((Rows){{t.r[0] * a, t.r[1] * a, t.r[2] * a}});
    return terms.r[0] + terms.r[1] + terms.r[2];
}

static inline Quad crossQuads(Quad a, Quad b)
{
    const Quad turned = a * __builtin_shufflevector(b, b, 1, 2, 0, 3) -
                        b * __builtin_shufflevector(a, a, 1, 2, 0, 3);
    return __builtin_shufflevector(turned, turned, 1, 2, 0, 3);
}

static inline Rows cofactorRows(Rows t)
{
    return (Rows){
        {crossQuads(t.r[1], t.r[2]), crossQuads(t.r[2], t.r[0]), crossQuads(t.r[0], t.r[1])}};
}
