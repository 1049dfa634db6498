#include "solid/jacobian.h"

#include "solid/interfaces/interfaceRows.h"
#include "solid/loads/heldCells.h"
#include "solid/loads/loads.h"
#include "solid/sharedRows.h"
#include "solid/stressForces.h"
#include "solid/timeSchemes.h"
#include "solid/unknowns.h"

// How a follower load changes with the face's own gradient, and with the flux point's.
typedef struct {
    ForceTangent alongSurface;
    PointTangent acrossMesh;
} LoadTangent;

struct Derivatives {
    Incidence incidence;
    PointTangent *points;
    Vector *byScalar;   // if the solid has that
    LoadTangent *loads; // in finite strain
};

// With a = cof(F) S, δa = (F⁻ᵀ:δF) a − F⁻ᵀ δFᵀ a.
static LoadTangent loadTangent(const Solid *solid, int k, Tensor pointGradient,
                               const Tensor *thinning)
{
    const Discretisation *d = solid->d;
    const Space *space = &d->mesh->space;
    const Tensor F = surfaceDeformation(solid, k, pointGradient), inverseF = inverse(F);
    const Vector area = apply(cofactor(F), d->flux[d->firstSurface + k].area),
                 across = space->basis[2];
    Tensor byArea;
    surfaceLoad(solid, k, area, &byArea);
    LoadTangent tangent;
    for (int l = 0; l < 3; l++)
        tangent.alongSurface.byColumn[l] = product(
            byArea, addOuter(outer(area, rowOf(inverseF, l)), scale(-1, rowOf(inverseF, l)), area));
    const Vector byStretch = apply(tangentAlong(&tangent.alongSurface, across), across);
    const Tensor stretchDerivative =
        solid->stiffest.planeStress ? *thinning : outer(space->hoop, space->hoop);
    ForceTangent viaPoint;
    for (int l = 0; l < 3; l++)
        viaPoint.byColumn[l] = outer(byStretch, rowOf(transpose(stretchDerivative), l));
    tangent.acrossMesh =
        pointTangent(d, d->firstSurface + k, solid->u, solid->gradients, &viaPoint);
    return tangent;
}

// The hourglass force acts on G − Ḡ.
KERNEL static PointTangent tangentAtPoint(const Solid *solid, int point, const Tangent *ofLaw)
{
    const Discretisation *d = solid->d;
    const Vector hourglass = scale(
        resistsHourglassing(solid, point) ? materialOfPoint(solid, point)->hourglassModulus : 0,
        d->flux[point].area);
    ForceTangent tangent = forceTangent(d, point, (const double *)ofLaw);
    for (int l = 0; l < 3; l++)
        tangent.byColumn[l] = tensorAddScaled(tangent.byColumn[l], hourglass.c[l], spherical(1));
    PointTangent result = pointTangent(d, point, solid->u, solid->gradients, &tangent);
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

static Vector forceByScalar(const Solid *solid, int point, const Workspace *work, int i)
{
    const Scalar *unknown = solid->scalars.unknownOf[materialIndexOfPoint(solid->d, point)];
    if (!unknown)
        return (Vector){0};
    const Tensor stress = unknown->equation->stressDerivative(
        materialOfPoint(solid, point),
        isFiniteStrain(solid) ? deformation(work->gradients[i]) : spherical(1),
        work->batch.points ? &work->points[i] : NULL);
    return forceAtPoint(solid->d, point, &stress);
}

static const Derivatives *findDerivatives(const Solid *solid)
{
    const Discretisation *d = solid->d;
    const Derivatives derivatives = {findIncidence(d), NEW(PointTangent, d->nFlux),
                                     hasScalarUnknowns(solid) ? NEW(Vector, d->nFlux) : NULL,
                                     isFiniteStrain(solid) ? NEW(LoadTangent, d->nSurfaceFaces)
                                                           : NULL};
    double *spareState = NEW(double, BATCH_SIZE * solid->laws.stateSize);
    Tangent tangents[BATCH_SIZE];
    Workspace work;
    for (int first = 0; first < d->nFlux; first += BATCH_SIZE) {
        respondAtPoints(solid, first, solid->time.step, spareState, tangents, &work);
        for (int i = 0, point = first; i < work.batch.count; i++, point++) {
            derivatives.points[point] = tangentAtPoint(solid, point, &tangents[i]);
            if (derivatives.byScalar)
                derivatives.byScalar[point] = forceByScalar(solid, point, &work, i);
            if (derivatives.loads && point >= d->firstSurface && point < d->nFacePoints)
                derivatives.loads[point - d->firstSurface] = loadTangent(
                    solid, point - d->firstSurface, work.gradients[i], &work.thinning[i]);
        }
    }
    return duplicate(&derivatives, 1, sizeof derivatives);
}

static void addFluxPoint(const Solid *solid, const Derivatives *derivatives, int point,
                         double factor, BlockRow *row)
{
    const FluxPoint *p = &solid->d->flux[point];
    if (p->axis != NO_STRESS_FORCE)
        addForceDerivatives(solid->d, point, &derivatives->points[point], factor, row);
    if (hasStabiliser(solid->d))
        addStabiliserDerivatives(solid->d, point, factor * stabilisingModulus(solid, point), row);
    if (!derivatives->byScalar)
        return;
    for (int side = 0; side < 2; side++) {
        Block *block = blockOf(row, side == 0 ? p->left : p->right);
        block->up = addScaled(block->up, factor * (side == 0 ? p->leftWeight : 1 - p->leftWeight),
                              derivatives->byScalar[point]);
    }
}

static void addOwnTerms(const Solid *solid, const Derivatives *derivatives, int node, BlockRow *row)
{
    const Discretisation *d = solid->d;
    const int k = node - d->nCells;
    addToRow(row, node, massStiffness(solid, node), massProjector(d, node));
    if (k < 0 || k >= d->firstInterface)
        return;
    addToRow(row, node, 1, supportStiffness(solid, k));
    if (!derivatives->loads)
        return;
    addGradientDerivatives(d, node, &derivatives->loads[k].alongSurface, -1, row);
    addForceDerivatives(d, d->firstSurface + k, &derivatives->loads[k].acrossMesh, -1, row);
}

static void addPins(const Solid *solid, int cell, BlockRow *row)
{
    const int body = solid->bodies.ofCell[cell];
    if (heldCellStiffness(solid, cell) > 0)
        addToRow(row, cell, heldCellStiffness(solid, cell), solid->mesh->space.projector);
    for (int k = solid->bodies.motionStart[body]; k < solid->bodies.motionStart[body + 1]; k++) {
        const Vector direction =
            solid->mesh->space.basis[solid->bodies.freeMotions[k].pinnedComponent];
        if (solid->bodies.freeMotions[k].pinnedNode == cell)
            addToRow(row, cell, solid->scales.stiffness[cell], outer(direction, direction));
    }
}

void addNodeRow(const Solid *solid, const Derivatives *derivatives, int node, BlockRow *row)
{
    const Discretisation *d = solid->d;
    const Scalar *unknown = unknownAt(solid, node);
    if (unknown)
        unknown->equation->addRow(unknown->owner, &derivatives->incidence, node, row);
    for (int i = derivatives->incidence.start[node]; i < derivatives->incidence.start[node + 1];
         i++) {
        const int point = derivatives->incidence.points[i];
        addFluxPoint(solid, derivatives, point < 0 ? ~point : point, point < 0 ? 1 : -1, row);
    }
    if (node < d->nNodes)
        addOwnTerms(solid, derivatives, node, row);
    if (node < d->nCells)
        addPins(solid, node, row);
}

KERNEL void constrainColumns(const Solid *solid, BlockRow *row)
{
    const int nCells = solid->d->nCells;
    for (int i = 0; i < row->count; i++) {
        Block *block = &row->blocks[i];
        if (row->nodes[i] >= nCells)
            *block = (Block){product(block->uu, solid->supports.mobility[row->nodes[i] - nCells]),
                             block->up, keepFree(solid, row->nodes[i], block->pu), block->pp};
    }
}

static void constrainRow(const Solid *solid, int node, BlockRow *row)
{
    const int k = node - solid->d->nCells;
    const Tensor mobility = isLed(solid->d, node) ? (Tensor){0} : solid->supports.mobility[k];
    for (Block *block = row->blocks; block < row->blocks + row->count; block++)
        *block =
            (Block){product(mobility, block->uu), apply(mobility, block->up), block->pu, block->pp};
    addToRow(row, node, solid->scales.stiffness[node],
             tensorAddScaled(solid->mesh->space.projector, -1, mobility));
}

// Into the space's basis, and the scalar's unit.
KERNEL static void intoUnknowns(const Solid *solid, BlockRow *row)
{
    const Space *space = &solid->mesh->space;
    Tensor basis;
    memcpy(&basis, space->basis, sizeof basis);
    const double unit = scalarUnit(solid);
    const bool isTurned = space->nDimensions < 3 && trace(basis) < 3;
    for (Block *block = row->blocks;
         (isTurned || hasScalarUnknowns(solid)) && block < row->blocks + row->count; block++) {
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
    const double negligible = solid->isLinear ? 1e-14 * solid->scales.stiffness[node] : -1;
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
    const Derivatives *derivatives;
    SharedRows *shared; // these two may be NULL
    BondedRows *bonds;
} Assembly;

static void addPlainRow(const void *context, int node, BlockRow *row)
{
    const Assembly *assembly = context;
    addNodeRow(assembly->solid, assembly->derivatives, node, row);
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
        for (int i = 0; hasScalarUnknowns(solid) && i < n; i++) {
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
    Assembly assembly = {solid, .derivatives = findDerivatives(solid)};
    if (d->actsOnGhosts)
        assembly.shared = shareRows(solid, assembly.derivatives);
    if (bondsDisplacement(d))
        assembly.bonds = bondRows(d, (RowMaker){addPlainRow, &assembly}, solid->scalars.isBonded);
    const Halo *halo = assembly.shared  ? haloOfRows(assembly.shared)
                       : assembly.bonds ? haloOfBonds(assembly.bonds)
                                        : d->halo;
    InterfaceRows *interfaceRows =
        solid->interfaces ? addInterfaceRows(solid, (RowMaker){addWholeRow, &assembly}, halo)
                          : NULL;
    halo = interfaceRows ? haloOfInterfaces(interfaceRows) : halo;
    if (blocks)
        *blocks = newBlockMatrix(halo, blockSize(solid));
    BlockRow row = {.slot = NEW(int, localCount(halo))};
    for (int node = 0; node < d->nNodes; node++) {
        if (interfaceRows)
            addInterfaceRow(interfaceRows, node, &row);
        else
            addWholeRow(&assembly, node, &row);
        if (hasScalarUnknowns(solid) && !isFreeScalar(solid, node))
            blockOf(&row, node)->pp += solid->scales.stiffness[node] / scalarUnit(solid);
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
