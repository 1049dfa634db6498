// The exact derivative of the residual, row by row.
#include "solidModels/jacobian.h"

#include "solidModels/pores.h"

// How a follower load changes with the face's own gradient, and with the flux point's.
typedef struct {
    ForceSlope alongSurface;
    PointSlope acrossMesh;
} LoadSlope;

struct Slopes {
    Incidence incidence;
    PointSlope *points;
    Vector *byPressure; // if the solid has that
    LoadSlope *loads;   // in finite strain
};

// With a = cof(F) S, δa = (F⁻ᵀ:δF) a − F⁻ᵀ δFᵀ a.
static LoadSlope loadSlope(const Solid *solid, int k, Tensor pointGradient, const Tensor *thinning)
{
    const Discretisation *d = solid->d;
    const Space *space = &d->mesh->space;
    const Tensor F = surfaceDeformation(solid, k, pointGradient), inverseF = inverse(F);
    const Vector area = apply(cofactor(F), d->flux[d->firstSurface + k].area),
                 across = space->basis[2];
    Tensor byArea;
    surfaceLoad(solid, k, area, &byArea);
    LoadSlope slope;
    for (int l = 0; l < 3; l++)
        slope.alongSurface.byColumn[l] = product(
            byArea, addOuter(outer(area, rowOf(inverseF, l)), scale(-1, rowOf(inverseF, l)), area));
    const Vector byStretch = apply(slopeAlong(&slope.alongSurface, across), across);
    const Tensor stretchSlope =
        solid->material.planeStress ? *thinning : outer(scale(space->axisymmetric, across), across);
    ForceSlope viaPoint;
    for (int l = 0; l < 3; l++)
        viaPoint.byColumn[l] = outer(byStretch, rowOf(transpose(stretchSlope), l));
    slope.acrossMesh = pointSlope(d, d->firstSurface + k, solid->u, solid->gradients, &viaPoint);
    return slope;
}

// The hourglass force acts on G − Ḡ.
KERNEL static PointSlope slopeAtPoint(const Solid *solid, int point, const Tangent *tangent)
{
    const Discretisation *d = solid->d;
    const Vector hourglass = scale(
        resistsHourglassing(solid, point) ? materialOfPoint(solid, point)->hourglassModulus : 0,
        d->flux[point].area);
    ForceSlope slope = forceSlope(d, point, (const double *)tangent);
    for (int l = 0; l < 3; l++)
        slope.byColumn[l] = tensorAddScaled(slope.byColumn[l], hourglass.c[l], spherical(1));
    PointSlope result = pointSlope(d, point, solid->u, solid->gradients, &slope);
    for (int l = 0; l < 3; l++)
        result.byMean.byColumn[l] =
            tensorAddScaled(result.byMean.byColumn[l], -hourglass.c[l], spherical(1));
    if (d->flux[point].axis == 0)
        return result;
    const Tensor kept = axisProjector(d, d->flux[point].axis);
    for (int l = 0; l < 3; l++)
        result.byMean.byColumn[l] = product(kept, result.byMean.byColumn[l]);
    result.byJump = product(kept, result.byJump);
    return result;
}

// A mean stress is the law's own, and so acts on the gradient that the law sees.
static Vector forceByPressure(const Solid *solid, int point, const Workspace *work, int i)
{
    const Material *material = materialOfPoint(solid, point);
    Tensor F = isFinite(solid) ? deformation(work->gradients[i]) : spherical(1);
    if (isFinite(solid) && material->hasPressure && solid->isInfluenced)
        F = product(F, deformation(work->localities[i].lag));
    const Tensor stress =
        tensorScale(material->hasPressure ? 1 : -material->influences->biot, cofactor(F));
    return forceAtPoint(solid->d, point, &stress);
}

static const Slopes *findSlopes(const Solid *solid)
{
    const Discretisation *d = solid->d;
    const Slopes slopes = {findIncidence(d), NEW(PointSlope, d->nFlux),
                           solid->pressure ? NEW(Vector, d->nFlux) : NULL,
                           isFinite(solid) ? NEW(LoadSlope, d->nSurfaceFaces) : NULL};
    double *spareState = NEW(double, BATCH_SIZE * solid->stateSize);
    Tangent tangents[BATCH_SIZE];
    Workspace work;
    for (int first = 0; first < d->nFlux; first += BATCH_SIZE) {
        respondAtPoints(solid, first, solid->step, spareState, tangents, &work);
        for (int i = 0, point = first; i < work.batch.count; i++, point++) {
            slopes.points[point] = slopeAtPoint(solid, point, &tangents[i]);
            if (slopes.byPressure)
                slopes.byPressure[point] = forceByPressure(solid, point, &work, i);
            if (slopes.loads && point >= d->firstSurface && point < d->firstHoop)
                slopes.loads[point - d->firstSurface] =
                    loadSlope(solid, point - d->firstSurface, work.gradients[i], &work.thinning[i]);
        }
    }
    return duplicate(&slopes, 1, sizeof slopes);
}

static void addFluxPoint(const Solid *solid, const Slopes *slopes, int point, double factor,
                         BlockRow *row)
{
    const FluxPoint *p = &solid->d->flux[point];
    if (p->axis != NO_STRESS_FORCE)
        addForceDerivatives(solid->d, point, &slopes->points[point], factor, row);
    if (solid->d->method.stabilisation)
        addStabiliserDerivatives(solid->d, point, factor * stabilisingModulus(solid, point), row);
    if (!slopes->byPressure)
        return;
    for (int side = 0; side < 2; side++) {
        Block *block = blockOf(row, side == 0 ? p->left : p->right);
        block->up = addScaled(block->up, factor * (side == 0 ? p->leftWeight : 1 - p->leftWeight),
                              slopes->byPressure[point]);
    }
    if (materialOfPoint(solid, point)->hasPressure)
        addSmoothingDerivatives(solid, point, factor, row);
}

static void addOwnTerms(const Solid *solid, const Slopes *slopes, int node, BlockRow *row)
{
    const Discretisation *d = solid->d;
    const int k = node - d->nCells;
    addToRow(row, node, massStiffness(solid, node),
             axisProjector(d, d->nodeAxis ? d->nodeAxis[node] : 0));
    if (k < 0 || k >= d->firstInterface)
        return;
    addToRow(row, node, 1, supportStiffness(solid, k));
    if (!slopes->loads)
        return;
    addGradientDerivatives(d, node, &slopes->loads[k].alongSurface, -1, row);
    addForceDerivatives(d, d->firstSurface + k, &slopes->loads[k].acrossMesh, -1, row);
}

static void addPins(const Solid *solid, int cell, BlockRow *row)
{
    const int body = solid->body[cell];
    if (heldCellStiffness(solid, cell) > 0)
        addToRow(row, cell, heldCellStiffness(solid, cell), solid->mesh->space.projector);
    for (int k = solid->freeMotionStart[body]; k < solid->freeMotionStart[body + 1]; k++) {
        const Vector direction = solid->mesh->space.basis[solid->freeMotions[k].pinnedComponent];
        if (solid->freeMotions[k].pinnedNode == cell)
            addToRow(row, cell, solid->stiffness[cell], outer(direction, direction));
    }
}

void addNodeRow(const Solid *solid, const Slopes *slopes, int node, BlockRow *row)
{
    const Discretisation *d = solid->d;
    if (node < d->nCells && materialAt(solid, node)->hasPressure)
        addVolumeDerivatives(solid, node, row);
    if (solid->pores && conductsAt(solid->pores->diffusion, node))
        addPoreDerivatives(solid, node, row);
    for (int i = slopes->incidence.start[node]; i < slopes->incidence.start[node + 1]; i++) {
        const int point = slopes->incidence.points[i];
        addFluxPoint(solid, slopes, point < 0 ? ~point : point, point < 0 ? 1 : -1, row);
    }
    if (node < d->nNodes)
        addOwnTerms(solid, slopes, node, row);
    if (node < d->nCells)
        addPins(solid, node, row);
}

KERNEL void constrainColumns(const Solid *solid, BlockRow *row)
{
    const int nCells = solid->d->nCells;
    for (int i = 0; i < row->count; i++) {
        Block *block = &row->blocks[i];
        if (row->nodes[i] >= nCells)
            *block = (Block){product(block->uu, solid->mobility[row->nodes[i] - nCells]), block->up,
                             keepFree(solid, row->nodes[i], block->pu), block->pp};
    }
}

static void constrainRow(const Solid *solid, int node, BlockRow *row)
{
    const int k = node - solid->d->nCells;
    const Tensor mobility = isLed(solid->d, node) ? (Tensor){0} : solid->mobility[k];
    for (Block *block = row->blocks; block < row->blocks + row->count; block++)
        *block =
            (Block){product(mobility, block->uu), apply(mobility, block->up), block->pu, block->pp};
    addToRow(row, node, solid->stiffness[node],
             tensorAddScaled(solid->mesh->space.projector, -1, mobility));
}

// Into the space's basis, and the pressure's unit.
KERNEL static void intoUnknowns(const Solid *solid, BlockRow *row)
{
    const Space *space = &solid->mesh->space;
    Tensor basis;
    memcpy(&basis, space->basis, sizeof basis);
    const double unit = pressureUnit(solid);
    const bool isTurned = space->nDimensions < 3 && trace(basis) < 3;
    for (Block *block = row->blocks;
         (isTurned || solid->hasPressure) && block < row->blocks + row->count; block++) {
        if (isTurned)
            *block = (Block){pushForward(basis, block->uu), apply(basis, block->up),
                             apply(basis, block->pu), block->pp};
        block->up = scale(unit, block->up);
        block->pp *= unit;
    }
}

// In a linear problem on a mesh along the axes, most entries are zero but for round-off, and are
// left out. A nonlinear one keeps them, so that a direct solver can keep its ordering.
static void emitRows(const Solid *solid, const Halo *halo, int node, BlockRow *row,
                     SparseMatrix *matrix)
{
    const int size = blockSize(solid), n = solid->mesh->space.nDimensions;
    const double negligible = solid->isLinear ? 1e-14 * solid->stiffness[node] : -1;
    sortNodes(row->nodes, row->count);
    for (int i = 0; i < size; i++) {
        for (int k = 0; k < row->count; k++) {
            const int column = row->nodes[k];
            const Block *block = &row->blocks[row->slot[column] - 1];
            for (int j = 0; j < size; j++) {
                const double value = i < n   ? (j < n ? block->uu.c[i][j] : block->up.c[i])
                                     : j < n ? block->pu.c[j]
                                             : block->pp;
                const bool isAbsent = (i < n) != (j < n) && dot(i < n ? block->up : block->pu,
                                                                i < n ? block->up : block->pu) == 0;
                if ((fabs(value) > negligible && !isAbsent) || (column == node && i == j))
                    addMatrixEntry(matrix, halo, column, j, value);
            }
        }
        endMatrixRow(matrix, node * size + i);
    }
    clearRow(row);
}

typedef struct {
    const Solid *solid;
    const Slopes *slopes;
    SharedRows *shared; // these two may be NULL
    BondedRows *bonds;
} Assembly;

static void addPlainRow(const void *context, int node, BlockRow *row)
{
    const Assembly *assembly = context;
    addNodeRow(assembly->solid, assembly->slopes, node, row);
    constrainColumns(assembly->solid, row);
}

static void addWholeRow(const void *context, int node, BlockRow *row)
{
    const Assembly *assembly = context;
    if (assembly->shared)
        addSharedRow(assembly->shared, node, row);
    else if (assembly->bonds)
        addBondedRow(assembly->bonds, node, row);
    else
        addPlainRow(assembly, node, row);
}

KERNEL static void emitBlocks(const Solid *solid, int node, BlockRow *row, BlockMatrix *matrix)
{
    const int n = solid->mesh->space.nDimensions;
    for (int k = 0; k < row->count; k++) {
        const Block *block = &row->blocks[k];
        double columns[4][4];
        FOR_EACH_AXIS (i) {
            FOR_EACH_AXIS (j)
                columns[j][i] = block->uu.c[i][j];
        }
        for (int i = 0; solid->hasPressure && i < n; i++) {
            columns[n][i] = block->up.c[i];
            columns[i][n] = block->pu.c[i];
        }
        columns[n][n] = block->pp;
        addMatrixBlock(matrix, node, row->nodes[k], columns[0], 4);
    }
    endBlockRow(matrix, node);
    clearRow(row);
}

// Into one of the two.
static void assemble(const Solid *solid, SparseMatrix *entries, BlockMatrix *blocks)
{
    const Discretisation *d = solid->d;
    const MemoryMark mark = memoryMark();
    Assembly assembly = {solid, .slopes = findSlopes(solid)};
    if (d->actsOnGhosts)
        assembly.shared = shareRows(solid, assembly.slopes);
    if (bondsDisplacement(d))
        assembly.bonds = bondRows(d, (RowMaker){addPlainRow, &assembly}, solid->isPorous);
    const Halo *halo = assembly.shared  ? haloOfRows(assembly.shared)
                       : assembly.bonds ? haloOfBonds(assembly.bonds)
                                        : d->halo;
    JointRows *joined =
        solid->joints ? joinRows(solid, (RowMaker){addWholeRow, &assembly}, halo) : NULL;
    halo = joined ? haloOfJoints(joined) : halo;
    if (blocks)
        *blocks = newBlockMatrix(halo, blockSize(solid));
    BlockRow row = {.slot = NEW(int, localCount(halo))};
    for (int node = 0; node < d->nNodes; node++) {
        if (joined)
            addJoinedRow(joined, node, &row);
        else
            addWholeRow(&assembly, node, &row);
        if (solid->pressure && !isFreePressure(solid, node))
            blockOf(&row, node)->pp += solid->stiffness[node] / pressureUnit(solid);
        if (node >= d->nCells || isTied(d, node))
            constrainRow(solid, node, &row);
        intoUnknowns(solid, &row);
        if (blocks)
            emitBlocks(solid, node, &row, blocks);
        else
            emitRows(solid, halo, node, &row, entries);
    }
    releaseSince(mark);
}

SparseMatrix findJacobian(const Solid *solid)
{
    SparseMatrix matrix =
        newSparseMatrix(solid->d->nNodes, blockSize(solid), solid->d->halo, blockSize(solid));
    assemble(solid, &matrix, NULL);
    return matrix;
}

BlockMatrix findJacobianBlocks(const Solid *solid)
{
    BlockMatrix matrix;
    assemble(solid, NULL, &matrix);
    return matrix;
}
