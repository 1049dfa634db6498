#include "solidModels/solid.h"

#include "core/memory.h"

Solid *newSolid(const Mesh *mesh)
{
    Discretisation *d = newDiscretisation(mesh);
    const int nLocal = localCount(d->halo);
    Solid *solid = NEW(Solid, 1);
    *solid = (Solid){.mesh = mesh,
                     .d = d,
                     .bodyLoad = {.width = 3},
                     .step = 1,
                     .loads = NEW(FaceLoad, d->nSurfaceFaces),
                     .bodyForce = NEW(Vector, d->nCells),
                     .mobility = NEW(Tensor, nLocal - d->nCells),
                     .u = NEW(Vector, nLocal),
                     .uOld = NEW(Vector, nLocal),
                     .gradients = NEW(Tensor, nLocal),
                     .surfaceForce = NEW(Vector, d->nSurfaceFaces),
                     .stiffness = NEW(double, d->nNodes)};
    solid->body = findBodies(mesh->poly, &solid->nBodies);
    solid->freeMotionStart = NEW(int, solid->nBodies + 1);
    solid->freeMotions = NEW(FreeMotion, 0);
    return solid;
}

void prepareSolid(Solid *solid)
{
    const Discretisation *d = solid->d;
    for (int i = 0; i < d->firstHoop; i++) {
        const double stiffness = solid->material.modulus * conductance(&d->flux[i]);
        solid->stiffness[d->flux[i].left] += stiffness;
        if (actsOnRight(d, i))
            solid->stiffness[d->flux[i].right] += stiffness;
    }
    solid->supportsChanged = true;
}

Vector unpackNode(const Solid *solid, const double *unknowns, int node)
{
    Vector value = {0};
    for (int i = 0; i < solid->mesh->space.nDimensions; i++)
        value =
            addScaled(value, unknowns[node * blockSize(solid) + i], solid->mesh->space.basis[i]);
    return value;
}

void packNode(const Solid *solid, Vector value, double *unknowns, int node)
{
    for (int i = 0; i < solid->mesh->space.nDimensions; i++)
        unknowns[node * blockSize(solid) + i] = dot(value, solid->mesh->space.basis[i]);
}

void moveSolid(Solid *solid, const Vector *start, double factor, const double *step)
{
    for (int node = 0; node < solid->d->nNodes; node++)
        solid->u[node] =
            addScaled(start[node], factor, keepFree(solid, node, unpackNode(solid, step, node)));
    updateGhosts(solid->d->halo, solid->u, sizeof(Vector));
}
