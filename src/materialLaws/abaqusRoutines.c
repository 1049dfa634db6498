#include "materialLaws/abaqusRoutines.h"

#include <string.h>

#include "core/libraries.h"

static const int order[6][2] = {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}};

void toAbaqus(Tensor t, double shear, double *components)
{
    for (int i = 0; i < 6; i++)
        components[i] = (i < 3 ? 1 : shear) * t.c[order[i][0]][order[i][1]];
}

Tensor fromAbaqus(const double *components, double shear, int nDirect, int nShear)
{
    Tensor t = {0};
    for (int i = 0; i < nDirect && i < 3; i++)
        t.c[i][i] = components[i];
    for (int i = 0; i < nShear && i < 3; i++) {
        const int *pair = order[3 + i];
        t.c[pair[0]][pair[1]] = t.c[pair[1]][pair[0]] = components[nDirect + i] / shear;
    }
    return t;
}

static double shearFactor(const int *kind)
{
    return *kind == 2 ? 2 : 1;
}

void xit_(void)
{
    const char *name = leaveUserCode();
    fail(SOLIDFOAM_NOT_CONVERGED,
         "'%s' called XIT, which ends the run. It may have printed why. The times that were "
         "written stand",
         name ? name : "a UMAT");
}

void sinv_(const double *stress, double *mean, double *mises, const int *ndi, const int *nshr)
{
    const Tensor t = fromAbaqus(stress, 1, *ndi, *nshr);
    *mean = trace(t) / 3;
    *mises = vonMises(symmetricPart(t));
}

// The greatest comes first. AN(k, i), at k + 3i, is component i of direction k.
static void findPrincipal(Tensor t, double *values, double *directions)
{
    double rising[3] = {NAN, NAN, NAN};
    if (isfinite(doubleDot(t, t)))
        symmetricEigen(3, (double *)&t, rising);
    for (int k = 0; k < 3; k++) {
        values[k] = rising[2 - k];
        for (int i = 0; i < 3; i++)
            directions[k + 3 * i] = t.c[2 - k][i];
    }
}

void sprinc_(const double *s, double *values, const int *kind, const int *ndi, const int *nshr)
{
    double directions[9];
    findPrincipal(fromAbaqus(s, shearFactor(kind), *ndi, *nshr), values, directions);
}

void sprind_(const double *s, double *values, double *directions, const int *kind, const int *ndi,
             const int *nshr)
{
    findPrincipal(fromAbaqus(s, shearFactor(kind), *ndi, *nshr), values, directions);
}

// R S Rᵀ, with R stored by columns. `rotated` may be `s`.
void rotsig_(const double *s, const double *rotation, double *rotated, const int *kind,
             const int *ndi, const int *nshr)
{
    Tensor transposed;
    double all[6];
    memcpy(&transposed, rotation, sizeof transposed);
    toAbaqus(pushForward(transpose(transposed), fromAbaqus(s, shearFactor(kind), *ndi, *nshr)),
             shearFactor(kind), all);
    for (int i = 0; i < *ndi && i < 3; i++)
        rotated[i] = all[i];
    for (int i = 0; i < *nshr && i < 3; i++)
        rotated[*ndi + i] = all[3 + i];
}
