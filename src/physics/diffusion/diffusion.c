#include "physics/diffusion/diffusion.h"

#include <float.h>

#include "discretisation/reconstruction.h"
#include "discretisation/ties.h"
#include "physics/diffusion/cellDiffusion.h"
#include "physics/diffusion/interfaceLinks.h"
#include "solid/timeSchemes.h"

Diffusion *newDiffusion(const Discretisation *d, const Condition *conditions, int order,
                        const bool *conducts)
{
    d = hasCellPolynomials(d) ? d : d->plain;
    Diffusion diffusion = {d,
                           conducts ? conducts
                                    : memset(NEW(bool, d->nMaterials), true, (size_t)d->nMaterials),
                           conditions,
                           order,
                           findIncidence(d),
                           .conductivity = NEW(double, d->nFacePoints + d->nCells),
                           .slopes = NEW(Vector, localCount(d->halo)),
                           .loads = NEW(ScalarLoad, d->nSurfaceFaces)};
    bool *isDry = NEW(bool, d->nCells);
    for (int c = 0; c < d->nCells; c++)
        isDry[c] = !conductsAt(&diffusion, c);
    diffusion.region = findBodies(d->mesh->poly, isDry, &diffusion.nRegions);
    release(isDry);
    diffusion.cells = hasCellPolynomials(d) ? newCellDiffusion(&diffusion) : NULL;
    return duplicate(&diffusion, 1, sizeof diffusion);
}

bool conductsAt(const Diffusion *diffusion, int node)
{
    return node < sampleCount(diffusion->d) && diffusion->conducts[diffusion->d->materialOf[node]];
}

bool beginDiffusionStep(Diffusion *diffusion, double time, double step, double stepBefore)
{
    const Discretisation *d = diffusion->d;
    const Rate rate = diffusion->order > 0
                          ? backwardDifference(step, diffusion->order > 1 ? stepBefore : 0)
                          : (Rate){0};
    const bool changed = fabs(rate.change - diffusion->rate) > 1e-12 * rate.change;
    diffusion->rate = rate.change;
    diffusion->memory = -rate.increment;
    for (int p = 0; p < d->mesh->poly->nCommonPatches; p++)
        for (int k = d->patchStart[p]; k < d->patchStart[p + 1]; k++)
            if (conductsAt(diffusion, d->nCells + k))
                diffusion->loads[k] = scalarConditionAt(
                    &diffusion->conditions[p], d->surfaceFace[k] - d->mesh->poly->patches[p].start,
                    nodePosition(d, d->nCells + k), time);
    return changed;
}

bool isFreeValue(const Diffusion *diffusion, int node)
{
    const Discretisation *d = diffusion->d;
    if (diffusion->cells && (node >= sampleCount(d) || isCopy(d, node)))
        return diffusion->cells->nConducting[node] > 0;
    return conductsAt(diffusion, node) &&
           (node < d->nCells || !diffusion->loads[node - d->nCells].isFixed) &&
           !(followsTwin(d, node) && isBondedTo(d, diffusion->conducts, node));
}

void holdFixedValues(const Diffusion *diffusion, double *values)
{
    for (int k = 0; k < diffusion->d->firstInterface; k++)
        if (diffusion->loads[k].isFixed)
            values[diffusion->d->nCells + k] = diffusion->loads[k].value;
    spreadScalar(diffusion->d, diffusion->conducts, values);
}

// What a side's slope is multiplied by. On the surface only the cell has one.
static Vector slopeShare(const Discretisation *d, int point, int side)
{
    const FluxPoint *p = &d->flux[point];
    const double left = point < d->firstSurface ? p->leftWeight : 1;
    return scale(side ? 1 - left : left, addScaled(p->area, -conductance(p), p->delta));
}

// Into its left node.
static double flowAt(const Diffusion *diffusion, const double *values, int point)
{
    const FluxPoint *p = &diffusion->d->flux[point];
    return diffusion->conductivity[point] *
           (conductance(p) * (values[p->right] - values[p->left]) +
            dot(slopeShare(diffusion->d, point, 0), diffusion->slopes[p->left]) +
            dot(slopeShare(diffusion->d, point, 1), diffusion->slopes[p->right]));
}

double flowFromOutside(const Diffusion *diffusion, int k, double value, double *derivative)
{
    const ScalarLoad *load = &diffusion->loads[k];
    const int point = diffusion->d->firstSurface + k;
    const double area = magnitude(diffusion->d->flux[point].area),
                 cube = fabs(value * value * value);
    *derivative = area * (load->transfer + 4 * load->radiance * cube);
    return area *
           (load->flux +
            diffusion->conductivity[diffusion->cells ? diffusion->d->flux[point].left : point] *
                load->gradient +
            load->transfer * (load->ambient - value) +
            load->radiance * (pow(load->ambient, 4) - cube * value));
}

static Flows findFaceFlows(const Diffusion *diffusion, const double *values, double *inflows)
{
    const Discretisation *d = diffusion->d;
    Flows flows = {0};
    for (int node = 0; node < localCount(d->halo); node++) {
        diffusion->slopes[node] = scalarSlope(d, values, node);
        inflows[node] = 0;
    }
    for (int point = 0; point < d->nFacePoints; point++) {
        const FluxPoint *p = &d->flux[point];
        const double flow = flowAt(diffusion, values, point);
        inflows[p->left] += flow;
        if (actsOnRight(d, point))
            inflows[p->right] -= flow;
        flows.roundOff += 4 * DBL_EPSILON * diffusion->conductivity[point] * conductance(p) *
                          fabs(values[p->left]);
        flows.carried += point >= d->firstSurface ? fabs(flow) : 0;
    }
    return flows;
}

Flows findInflows(const Diffusion *diffusion, const double *values, double *inflows)
{
    const Discretisation *d = diffusion->d;
    Flows flows = (diffusion->cells ? findCellFlows : findFaceFlows)(diffusion, values, inflows);
    if (diffusion->cells && diffusion->cells->links)
        addLinkFlows(diffusion->cells->links, values, inflows);
    for (int k = 0; k < d->firstInterface; k++) {
        double derivative = 0;
        inflows[d->nCells + k] += flowFromOutside(diffusion, k, values[d->nCells + k], &derivative);
        flows.roundOff += 4 * DBL_EPSILON * derivative * fabs(values[d->nCells + k]);
    }
    return flows;
}

void keepFreeImbalances(const Diffusion *diffusion, double *imbalances)
{
    if (!diffusion->cells)
        sumOverBonds(diffusion->d, diffusion->conducts, imbalances, 1);
    for (int node = 0; node < diffusion->d->nNodes; node++)
        if (!isFreeValue(diffusion, node))
            imbalances[node] = 0;
}

void addInflowDerivatives(const Diffusion *diffusion, const double *values, int node, double factor,
                          BlockRow *row)
{
    const Discretisation *d = diffusion->d;
    for (int i = diffusion->incidence.start[node]; i < diffusion->incidence.start[node + 1]; i++) {
        const int incident = diffusion->incidence.points[i],
                  point = incident < 0 ? ~incident : incident;
        if (point >= d->nFacePoints)
            continue;
        const FluxPoint *p = &d->flux[point];
        const double sign = incident < 0 ? factor : -factor,
                     k = sign * diffusion->conductivity[point];
        for (int side = 0; side < 2; side++)
            blockOf(row, side ? p->right : p->left)->pp +=
                (side ? 1 : -1) * conductance(p) *
                (diffusion->atEnds ? sign * diffusion->atEnds[2 * point + side] : k);
        for (int side = 0; side < 2; side++)
            if (magnitude(slopeShare(d, point, side)) > 1e-13 * magnitude(p->area))
                addSlopeDerivatives(d, side ? p->right : p->left,
                                    scale(k, slopeShare(d, point, side)), row);
    }
    double derivative = 0;
    if (node >= d->nCells)
        flowFromOutside(diffusion, node - d->nCells, values[node], &derivative);
    blockOf(row, node)->pp += factor * derivative;
}

SparseMatrix scalarMatrix(const Diffusion *diffusion, RowMaker maker)
{
    const Discretisation *d = diffusion->d;
    SparseMatrix matrix = newSparseMatrix(d->nNodes, 1, d->halo, 1);
    const MemoryMark mark = memoryMark();
    BondedRows *bonds = bondRows(d, maker, diffusion->conducts);
    BlockRow row = {.slot = NEW(int, localCount(haloOfBonds(bonds)))};
    for (int node = 0; node < d->nNodes; node++) {
        if (isFreeValue(diffusion, node))
            addBondedRow(bonds, node, &row);
        else
            blockOf(&row, node)->pp = 1;
        sortNodes(row.nodes, row.count);
        for (int i = 0; i < row.count; i++)
            addMatrixEntry(&matrix, haloOfBonds(bonds), row.nodes[i], 0,
                           blockOf(&row, row.nodes[i])->pp);
        endMatrixRow(&matrix, node);
        clearRow(&row);
    }
    releaseSince(mark);
    return matrix;
}

Least findUnanchored(const Diffusion *diffusion, const bool *stores)
{
    const Discretisation *d = diffusion->d;
    double *nAnchors = NEW(double, diffusion->nRegions);
    for (int node = 0; node < sampleCount(d); node++) {
        const ScalarLoad load =
            node < d->nCells ? (ScalarLoad){0} : diffusion->loads[node - d->nCells];
        if (conductsAt(diffusion, node))
            nAnchors[diffusion->region[cellOfNode(d, node)]] +=
                load.isFixed || load.transfer > 0 || load.radiance > 0 || (stores && stores[node]);
    }
    sumOverRanks(nAnchors, diffusion->nRegions);
    Least found = NONE_YET;
    for (int c = 0; c < d->nCells; c++)
        if (conductsAt(diffusion, c) && nAnchors[diffusion->region[c]] == 0)
            keepLeast(&found, 0, d->mesh->cellCentre[c]);
    release(nAnchors);
    return leastOfAll(found);
}

static double *findPatchInflows(const Diffusion *diffusion, const double *values)
{
    const Discretisation *d = diffusion->d;
    double *sums = NEW(double, d->mesh->poly->nCommonPatches),
           *inflows = NEW(double, localCount(d->halo));
    (diffusion->cells ? findCellFlows : findFaceFlows)(diffusion, values, inflows);
    for (int p = 0; p < d->mesh->poly->nCommonPatches; p++)
        for (int k = d->patchStart[p]; k < d->patchStart[p + 1]; k++)
            sums[p] -= inflows[d->nCells + k];
    sumOverRanks(sums, d->mesh->poly->nCommonPatches);
    release(inflows);
    return sums;
}

void logInflows(const Diffusion *diffusion, const double *values, const char *title)
{
    double *inflows = findPatchInflows(diffusion, values);
    logLine("%s", title);
    for (int p = 0; p < diffusion->d->mesh->poly->nCommonPatches; p++)
        if (diffusion->conditions[p].patch->kind == PATCH_ORDINARY &&
            (!same(diffusion->conditions[p].name, "zeroGradient") ||
             (diffusion->cells && diffusion->cells->links)))
            logLine("    %-20s %.6g", diffusion->conditions[p].patch->name, inflows[p]);
    release(inflows);
}

const char *describeRateScheme(const Diffusion *diffusion)
{
    static const char *const schemes[] = {"steady", "transient (Euler)", "transient (backward)"};
    return schemes[diffusion->order];
}
