#include "solidModels/explicit/godunov/dissipation.h"

static void fitVelocity(const Godunov *g, int cell, Quad *slopes)
{
    for (const Neighbour *n = g->neighbours + g->neighbourStart[cell];
         n < g->neighbours + g->neighbourStart[cell + 1]; n++)
        FOR_EACH_AXIS (k)
            slopes[k] += n->weight.c[k] * (g->fields[n->cell].q[0] - g->fields[cell].q[0]);
}

// h² ∇²v, as the mean departure of the neighbours from the cell's linear fit.
KERNEL static void findLaplacians(const Godunov *g)
{
    for (int c = 0; c < g->solid->d->nCells; c++) {
        Quad slopes[3] = {0}, sum = {0};
        fitVelocity(g, c, slopes);
        for (const Neighbour *n = g->neighbours + g->neighbourStart[c];
             n < g->neighbours + g->neighbourStart[c + 1]; n++)
            sum +=
                g->fields[n->cell].q[0] - g->fields[c].q[0] - 2 * combineQuads(slopes, n->reach.c);
        g->laplacians[c] = 2.0 * g->solid->mesh->space.nDimensions /
                           fmax(g->neighbourStart[c + 1] - g->neighbourStart[c],
                                2 * g->solid->mesh->space.nDimensions) *
                           sum;
    }
}

// Jameson, Schmidt and Turkel's fourth difference: −α ρc |S| h² (∇²v_N − ∇²v_P).
void addCentralDissipation(const Godunov *g)
{
    const Discretisation *d = g->solid->d;
    findLaplacians(g);
    updateGhosts(d->halo, g->laplacians, sizeof(Quad));
    for (int i = 0; i < d->firstSurface; i++) {
        const FluxPoint *p = &d->flux[i];
        if (d->materialOf[p->left] != d->materialOf[p->right])
            continue;
        const double factor =
            g->centralDissipation * sqrt(waveModulusIn(g, p->left) * g->solid->density[p->left]);
        const Quad force =
            factor * magnitude(p->area) * (g->laplacians[p->left] - g->laplacians[p->right]);
        g->forces[p->left] += force;
        if (i < d->firstCoupled)
            g->forces[p->right] -= force;
    }
}

// slopes[k] is ∂G/∂x_k.
static inline void fitGradient(const Godunov *g, int cell, Tensor *slopes)
{
    const Tensor *G = g->solid->gradients;
    for (const Neighbour *n = g->neighbours + g->neighbourStart[cell];
         n < g->neighbours + g->neighbourStart[cell + 1]; n++)
        FOR_EACH_AXIS (k)
            slopes[k] = tensorAddScaled(slopes[k], n->weight.c[k],
                                        tensorAddScaled(G[n->cell], -1, G[cell]));
}

static inline Tensor along(Tensor gradient, const Tensor *slopes, Vector offset)
{
    FOR_EACH_AXIS (k)
        gradient = tensorAddScaled(gradient, offset.c[k], slopes[k]);
    return gradient;
}

Tensor gradientNear(const Godunov *g, int cell, Vector offset)
{
    Tensor slopes[3] = {0};
    fitGradient(g, cell, slopes);
    return along(g->solid->gradients[cell], slopes, offset);
}

// It must outweigh the stress, which is the negative stiffness of such turning, and is kept within
// what the step can bear.
static inline double smoothingModulus(const Godunov *g, int cell)
{
    const Material *material = materialAt(g->solid, cell);
    const double speed = g->integrator->waves[cell].speed, mu = material->shearModulus;
    double square = 0;
    for (int i = 4; isFiniteStrain(g->solid) && i < N_FIELDS; i++)
        square += g->fields[cell].c[i] * g->fields[cell].c[i];
    return fmin(0.25 * mu + 4 * sqrt(square),
                material->density * speed * speed * sqrt(mu / waveModulusIn(g, cell)));
}

// The fourth lane sums the modulus.
KERNEL static void sumGradientJumps(const Godunov *g, Quad *jumps)
{
    for (int c = 0; c < g->solid->d->nCells; c++) {
        Tensor slopes[3] = {0};
        fitGradient(g, c, slopes);
        const double modulus = smoothingModulus(g, c);
        for (int i = g->corners.start[c]; i < g->corners.start[c + 1]; i++) {
            const CornerShape *shape = &g->corners.shape[i];
            const Vector pull =
                apply(along(g->solid->gradients[c], slopes, shape->offset), shape->area);
            if (g->isSmoothed[g->corners.point[i]])
                jumps[g->corners.point[i]] += (Quad){pull.c[0], pull.c[1], pull.c[2], modulus / 2};
        }
    }
}

// Tetrahedra that meet only at their faces' centres can turn against each other with no strain, and
// would buckle so under stress. The jump in F moves the faces back.
void addFaceSmoothing(const Godunov *g)
{
    Quad *jumps = memset(g->pointSums, 0, (size_t)g->nPoints * sizeof(Quad));
    sumGradientJumps(g, jumps);
    sumGhosts(g->corners.points.halo, (double *)jumps, 4);
    for (int p = 0; p < g->nPoints; p++)
        g->drifts[p] -= jumps[p][3] * jumps[p];
}
