#include "solidModels/explicit/godunov/start.h"

// Over the cells that meet at a point.
typedef struct {
    Vector halfway, offset; // u + ½ G·d, and d
    Tensor gradient;
    double count;
} Sums;

// The mean of the cells' values, each carried to the point by the trapezoidal rule, which is exact
// for a quadratic. The point's own gradient is the mean of theirs.
static Quad *displacePoints(const Godunov *g)
{
    const Solid *solid = g->solid;
    Sums *sums = NEW(Sums, g->nPoints);
    for (int c = 0; c < solid->d->nCells; c++)
        for (int i = g->corners.start[c]; i < g->corners.start[c + 1]; i++) {
            const Vector offset = g->corners.shape[i].offset;
            Sums *sum = &sums[g->corners.point[i]];
            *sum = (Sums){
                add(sum->halfway, addScaled(solid->u[c], 0.5, apply(solid->gradients[c], offset))),
                add(sum->offset, offset), tensorAddScaled(sum->gradient, 1, solid->gradients[c]),
                sum->count + 1};
        }
    sumGhosts(g->corners.points.halo, (double *)sums, sizeof(Sums) / sizeof(double));
    Quad *u = NEW(Quad, g->nPoints);
    for (int p = 0; p < g->nPoints; p++) {
        const double count = fmax(sums[p].count, 1);
        const Vector total =
            addScaled(sums[p].halfway, 0.5 / count, apply(sums[p].gradient, sums[p].offset));
        u[p] = quadAt(total.c) / count;
    }
    release(sums);
    return u;
}

static Quad formulaAt(const Solid *solid, int site)
{
    const Space *space = &solid->mesh->space;
    const Vector inPlane = solid->mesh->cellCentre[0];
    Vector value;
    loadAt(solid->initialFormula, 0,
           add(inPlane, inSpace(space, subtract(sitePosition(solid->mesh, site), inPlane))), 0,
           value.c);
    return quadAt(inSpace(space, value).c);
}

// A face takes its mean, by a rule that is exact for a quadratic.
static Quad *evaluatePoints(const Godunov *g)
{
    const PolyMesh *poly = g->solid->mesh->poly;
    const double cornerShare = 1.0 / (g->solid->mesh->space.nDimensions + 1);
    Quad *u = NEW(Quad, g->nPoints);
    for (int site = 0; site < poly->nPoints + poly->nFaces; site++) {
        const int point = g->corners.points.slot[site], face = site - poly->nPoints;
        if (point < 0)
            continue;
        u[point] = (face < 0 ? 1 : 1 - cornerShare) * formulaAt(g->solid, site);
        for (int k = face < 0 ? 0 : poly->faceStart[face];
             face >= 0 && k < poly->faceStart[face + 1]; k++)
            u[point] += cornerShare / (poly->faceStart[face + 1] - poly->faceStart[face]) *
                        formulaAt(g->solid, poly->facePoints[k]);
    }
    updateGhosts(g->corners.points.halo, u, sizeof *u);
    return u;
}

// At a fresh start F is the gradient of the points' displacement, and so has no curl. Another
// model's F is kept, since its stress is what the run goes on from.
void startFromDisplacement(const Godunov *g)
{
    Solid *solid = g->solid;
    findNodeGradients(solid->d, solid->u, solid->gradients);
    Quad *u = solid->initialFormula && solid->old.when.step == 0 ? evaluatePoints(g)
                                                                 : displacePoints(g),
         *mismatch = NEW(Quad, g->nPoints);
    for (int i = 0; i < g->boundary.count; i++) {
        const BoundaryNode *r = &g->boundary.points[i];
        mismatch[r->point] = quadAt(r->target.c) - combineRows(rowsAt(&r->fixed), u[r->point]);
        u[r->point] += mismatch[r->point];
        g->boundary.motions[i] = (NodeMotion){.displacement = vectorOf(u[r->point])};
    }
    for (int c = 0; solid->old.when.step == 0 && c < solid->d->nCells; c++) {
        solid->gradients[c] = (Tensor){0};
        for (int i = g->corners.start[c]; i < g->corners.start[c + 1]; i++) {
            const int point = g->corners.point[i];
            solid->gradients[c] =
                addOuter(solid->gradients[c], vectorOf(u[point]), vectorOf(g->corners.weights[i]));
            addQuad(solid->u[c].c, g->corners.weights[i][3] * mismatch[point]);
        }
    }
    release(u);
    release(mismatch);
}
