#include "discretisation/hybrid/nodes.h"

#include "core/memory.h"
#include "discretisation/faceCentred/faceNodes.h"
#include "discretisation/hybrid/hybrid.h"
#include "discretisation/hybrid/integrationPoints.h"

// Taking a face as flat puts an error of (warp/thickness of its cells)² into a uniform strain.
// Below this the error is round-off, and points that are written with six digits add few unknowns.
static const double largestIgnoredWarp = 1e-5;

typedef struct {
    Hybrid *hybrid;
    Lists cellFaces;
    bool *isOwned;    // each face's nodes, by this rank
    FaceNodes *edges; // of each cell, on the axis of a wedge
} Draft;

static bool isOnPatch(const Discretisation *d, FaceNodes face)
{
    return face.mean >= d->nCells && face.mean < d->nCells + d->firstInterface;
}

FaceRule ruleOfFace(const Discretisation *d, int face, QuadraturePoint *room)
{
    const FaceNodes nodes = ((const Hybrid *)d->data)->faces[face];
    FaceRule rule = findFaceRule(d->mesh, face, isOnPatch(d, nodes), room);
    rule.nFunctions = nodes.count;
    return rule;
}

static int functionCount(const Discretisation *d, int face, QuadraturePoint *room)
{
    const Mesh *mesh = d->mesh;
    const PolyMesh *poly = mesh->poly;
    const int n = mesh->space.nDimensions;
    if (isCollapsed(mesh, face))
        return 0;
    if (mesh->space.axisymmetric || poly->faceStart[face + 1] - poly->faceStart[face] == 3)
        return n;
    const FaceRule rule = findFaceRule(mesh, face, false, room);
    const double volume =
        fmin(mesh->volume[poly->owner[face]],
             face < poly->nInternalFaces ? mesh->volume[poly->neighbour[face]] : INFINITY);
    return n + (rule.warp > largestIgnoredWarp * volume / rule.area);
}

static int mostCorners(const PolyMesh *poly)
{
    int most = 0;
    for (int f = 0; f < poly->nFaces; f++)
        most = (int)fmax(most, poly->faceStart[f + 1] - poly->faceStart[f]);
    return most;
}

// The means come first, unless the face has its node already. Keys go up from `key`.
static void addFunctionNodes(Discretisation *d, AddedNode node, FaceNodes *face)
{
    const int key = node.key;
    if (face->mean < d->nCells)
        face->mean = addNode(d, node);
    face->firstMoment = d->nNodes;
    for (node.key = key + 1; node.key < key + face->count; node.key++)
        addNode(d, node);
}

static void addFaceFunctions(Discretisation *d, Draft *draft)
{
    const PolyMesh *poly = d->mesh->poly;
    FaceNodes *faces = draft->hybrid->faces;
    int *keys = claimInnerFaces(d->mesh), *counts = NEW(int, poly->nFaces);
    for (int k = 0; k < d->firstInterface; k++) {
        faces[d->surfaceFace[k]].mean = d->nCells + k;
        keys[d->surfaceFace[k]] = placeInFile(poly->faceSites, d->surfaceFace[k]);
    }
    for (int f = 0; f < poly->nFaces; f++)
        if (keys[f] != NOT_INNER)
            faces[f].count = counts[f] = functionCount(d, f, draft->hybrid->quadrature);
    swapWithTwins(poly, counts + poly->nInternalFaces, sizeof *counts);
    for (int f = 0; f < poly->nFaces; f++) {
        faces[f].count = counts[f] < faces[f].count ? counts[f] : faces[f].count;
        const bool isLooseFace = d->isLooseFace && d->isLooseFace[f];
        draft->isOwned[f] = (keys[f] >= 0 || isLooseFace) && faces[f].count > 0;
        if (draft->isOwned[f] && !isLooseFace)
            addFunctionNodes(
                d, (AddedNode){d->mesh->faceCentre[f], poly->owner[f], MOST_FACE_NODES * keys[f]},
                &faces[f]);
    }
    release(keys);
    release(counts);
}

// The keys of the side that looks forward come after those of all faces and cells.
static void addLooseFunctions(Discretisation *d, Hybrid *h)
{
    const PolyMesh *poly = d->mesh->poly;
    h->farSides = NEW(FaceNodes, poly->nFaces);
    for (int k = d->firstInterface; k < d->nSurfaceFaces; k++) {
        const int face = d->surfaceFace[k], cell = d->surfaceCell[k];
        if (!d->isLooseFace[face])
            continue;
        FaceNodes *side = poly->owner[face] == cell ? &h->faces[face] : &h->farSides[face];
        const bool isForward = compareAlongSkew(areaFrom(d->mesh, cell, face), (Vector){0}) > 0;
        *side = (FaceNodes){d->nCells + k, .count = h->faces[face].count};
        addFunctionNodes(d,
                         (AddedNode){d->mesh->faceCentre[face], cell,
                                     MOST_FACE_NODES * (placeInFile(poly->faceSites, face) +
                                                        isForward * (poly->faceSites.countInFile +
                                                                     poly->cellSites.countInFile))},
                         side);
    }
}

static FaceRule ruleOnAxis(const Discretisation *d, const Draft *draft, int cell,
                           QuadraturePoint *room)
{
    const int *start = draft->cellFaces.start + cell;
    FaceRule rule = findAxisRule(d->mesh, draft->cellFaces.items + *start, start[1] - *start, room);
    rule.nFunctions = rule.nPoints > 0 ? 2 : 0;
    return rule;
}

// The section of a wedge needs all of its edges, though the mesh has no face on the axis.
static void addAxisFunctions(Discretisation *d, Draft *draft)
{
    const PolyMesh *poly = d->mesh->poly;
    for (int c = 0; d->mesh->space.axisymmetric && c < d->nCells; c++) {
        const FaceRule rule = ruleOnAxis(d, draft, c, draft->hybrid->quadrature);
        draft->edges[c].count = rule.nFunctions;
        if (rule.nFunctions > 0)
            addFunctionNodes(d,
                             (AddedNode){centreOf(&rule), c,
                                         MOST_FACE_NODES * (poly->faceSites.countInFile +
                                                            placeInFile(poly->cellSites, c))},
                             &draft->edges[c]);
    }
}

// So that a cell's nodes have the same order in any partition.
static Lists listSortedFaces(const Mesh *mesh)
{
    const Lists faces = listCellFaces(mesh->poly);
    for (int c = 0; c < mesh->poly->nCells; c++)
        for (int i = faces.start[c] + 1; i < faces.start[c + 1]; i++) {
            const int face = faces.items[i];
            int *place = faces.items + i;
            for (; place > faces.items + faces.start[c] &&
                   compareAlongSkew(mesh->faceCentre[place[-1]], mesh->faceCentre[face]) > 0;
                 place--)
                *place = place[-1];
            *place = face;
        }
    return faces;
}

void *addHybridNodes(Discretisation *d)
{
    const PolyMesh *poly = d->mesh->poly;
    if (MOST_FACE_NODES * (2.0 * poly->faceSites.countInFile + poly->cellSites.countInFile) >
        INT32_MAX)
        failAt(d->method.place, "the mesh has too many faces for hybrid. Use decomposePar");
    const int room = quadratureRoom(mostCorners(poly));
    const Hybrid hybrid = {NEW(FaceNodes, poly->nFaces),
                           .frames = NEW(CellFrame, d->nCells),
                           .start = NEW(int, d->nCells + 1),
                           .quadrature = NEW(QuadraturePoint, room),
                           .surfacePoints = NEW(SurfacePoint, room),
                           .faceSlopes = NEW(FaceSlopes, d->nSurfaceFaces),
                           .room = NEW(double, 0),
                           .spare = NEW(Vector, 0)};
    Draft draft = {duplicate(&hybrid, 1, sizeof hybrid), listSortedFaces(d->mesh),
                   NEW(bool, poly->nFaces), NEW(FaceNodes, d->nCells)};
    addFaceFunctions(d, &draft);
    if (d->isLooseFace)
        addLooseFunctions(d, draft.hybrid);
    addAxisFunctions(d, &draft);
    return duplicate(&draft, 1, sizeof draft);
}

// A coupled face that has no nodes here takes its twin's.
static void joinTwins(Discretisation *d, const Draft *draft, const GlobalId *offsets)
{
    const PolyMesh *poly = d->mesh->poly;
    const int first = poly->nInternalFaces, count = poly->nFaces - first;
    FaceNodes *faces = draft->hybrid->faces + first;
    const bool *isOwned = draft->isOwned + first;
    GlobalId *twins = NEW(GlobalId, count), *wanted = NULL;
    int nWanted = 0;
    for (int i = 0; i < count; i++)
        twins[i] = isOwned[i] ? d->halo->first + faces[i].mean : -1;
    swapWithTwins(poly, twins, sizeof *twins);
    for (int i = 0; i < count; i++)
        for (int k = 0; !isOwned[i] && k < faces[i].count; k++)
            APPEND(wanted, nWanted, twins[i] + k);
    widenHalo(d, offsets, wanted, nWanted);
    for (int i = 0; i < count; i++)
        if (!isOwned[i] && faces[i].count > 0) {
            faces[i].mean = localIndex(d->halo, twins[i]);
            faces[i].firstMoment = faces[i].mean + 1;
        }
    release(twins);
    release(wanted);
}

// A loose face that is coupled finds the far side's nodes in its twin.
static void addTwinSlopes(Discretisation *d, Hybrid *h, const GlobalId *offsets)
{
    const PolyMesh *poly = d->mesh->poly;
    h->twinMoments = NEW(GlobalId, poly->nFaces);
    GlobalId *wanted = NULL;
    int nWanted = 0;
    for (int f = poly->nInternalFaces; f < poly->nFaces; f++)
        h->twinMoments[f] = d->halo->first + h->faces[f].firstMoment;
    swapWithTwins(poly, h->twinMoments + poly->nInternalFaces, sizeof(GlobalId));
    for (int f = poly->nInternalFaces; f < poly->nFaces; f++)
        for (int k = 1; d->isLooseFace[f] && k < h->faces[f].count; k++)
            APPEND(wanted, nWanted, h->twinMoments[f] + k - 1);
    widenHalo(d, offsets, wanted, nWanted);
    release(wanted);
}

// With room for one cell at a time.
typedef struct {
    CellSide *sides;
    QuadraturePoint *quadrature;
    int nSides, nNodes;
} Gathering;

static void addSide(Discretisation *d, Gathering *g, CellSide side, FaceNodes face, bool isOwned)
{
    Hybrid *h = d->data;
    APPEND(g->sides, g->nSides, side);
    for (int k = 0; k < face.count; k++) {
        const int node = nodeOfFunction(face, k);
        h->nodes[g->nNodes++] = node;
        if (isOwned)
            d->linearValues[node] =
                (LinearValue){k == 0, k == 0 ? centreOf(&side.rule) : armOf(&side.rule, k)};
    }
}

static int cornerCount(const PolyMesh *poly, const int *faces, int nFaces)
{
    int count = 0;
    for (int i = 0; i < nFaces; i++)
        count += poly->faceStart[faces[i] + 1] - poly->faceStart[faces[i]];
    return count;
}

static void gatherSides(Discretisation *d, const Draft *draft, int cell, Gathering *g)
{
    const PolyMesh *poly = d->mesh->poly;
    const int *faces = draft->cellFaces.items + draft->cellFaces.start[cell],
              nFaces = draft->cellFaces.start[cell + 1] - draft->cellFaces.start[cell];
    QuadraturePoint *room = g->quadrature = reserve(
        g->quadrature, (size_t)quadratureRoom(cornerCount(poly, faces, nFaces) + 1), sizeof *room);
    g->nSides = 0;
    for (const int *f = faces; f < faces + nFaces; f++) {
        if (draft->hybrid->faces[*f].count == 0)
            continue;
        const CellSide side = {ruleOfFace(d, *f, room), poly->owner[*f] == cell ? 1 : -1};
        const FaceNodes nodes = nodesOfSide(d, cell, *f);
        addSide(d, g, side, nodes,
                draft->isOwned[*f] && (side.sign > 0 || nodes.mean < sampleCount(d)));
        room += side.rule.nPoints;
    }
    if (draft->edges[cell].count > 0)
        addSide(d, g, (CellSide){ruleOnAxis(d, draft, cell, room), 1}, draft->edges[cell], true);
    draft->hybrid->nodes[g->nNodes++] = cell;
}

// Each face's mean takes the pyramid between it and the centroid. That keeps the centre of mass,
// and gives even a single cell a moment of inertia.
static void shareVolume(Discretisation *d, int index)
{
    const HybridCell cell = hybridCell(d, index);
    double total = 0;
    for (int pass = 0; pass < 2; pass++)
        for (int i = 0; i < cell.count - 1; i++) {
            const NodeShape *s = &cell.shapes[i];
            double pyramid = 0;
            for (int m = 0; m < d->mesh->space.nDimensions; m++) {
                const Vector slope = rowOf(cell.frame->axes, m);
                pyramid += s->mean * s->trace[m] * dot(s->gradient[0], slope) / dot(slope, slope);
            }
            if (pass == 0)
                total += fmax(pyramid, 0);
            else
                d->volume[cell.nodes[i]] += cell.frame->volume * fmax(pyramid, 0) / total;
        }
}

static void buildCell(Discretisation *d, const Draft *draft, int cell, Gathering *g)
{
    Hybrid *h = d->data;
    const int *faces = draft->cellFaces.items + draft->cellFaces.start[cell],
              nFaces = draft->cellFaces.start[cell + 1] - draft->cellFaces.start[cell];
    gatherSides(d, draft, cell, g);
    h->start[cell + 1] = g->nNodes;
    h->spare = reserve(h->spare, 3 * (size_t)(g->nNodes - h->start[cell]), sizeof(Vector));
    NodeShape *shapes = h->shapes + h->start[cell];
    h->frames[cell] = shapeCell(d->mesh, cell, g->sides, g->nSides, shapes);
    d->linearValues[cell] = (LinearValue){1, h->frames[cell].centroid};
    d->sites =
        reserve(d->sites, (size_t)d->nPoints + (size_t)cornerCount(d->mesh->poly, faces, nFaces),
                sizeof(Site));
    Site *sites = d->sites + d->nPoints;
    const int nSites =
        placeIntegrationPoints(d->mesh, cell, &h->frames[cell], faces, nFaces, sites);
    d->pointStart[cell + 1] = d->nPoints += nSites;
    if (d->mesh->space.axisymmetric)
        fitHoopStrain(&d->mesh->space, &h->frames[cell], sites, nSites, shapes,
                      h->start[cell + 1] - h->start[cell]);
    shareVolume(d, cell);
}

static size_t shapeCount(const Discretisation *d, const Draft *draft)
{
    size_t count = 0;
    for (int i = 0; i < draft->cellFaces.start[d->nCells]; i++)
        count += (size_t)draft->hybrid->faces[draft->cellFaces.items[i]].count;
    for (int c = 0; c < d->nCells; c++)
        count += (size_t)draft->edges[c].count + 1;
    if (count > INT32_MAX)
        fail(SOLIDFOAM_SYSTEM_FAILURE, "one rank's cells have over 2^31 nodes. Use more ranks");
    return count;
}

// The warp's function has no slope along the face as a whole.
static FaceSlopes findFaceSlopes(const Discretisation *d, int surfaceFace)
{
    const Hybrid *h = d->data;
    const int face = d->surfaceFace[surfaceFace];
    const FaceRule rule = ruleOfFace(d, face, h->quadrature);
    FaceSlopes slopes = {.count = d->mesh->space.nDimensions - 1};
    for (int i = 0; i < slopes.count; i++) {
        slopes.nodes[i] = nodeOfFunction(nodesOfSurfaceFace(d, surfaceFace), i + 1);
        slopes.weights[i] = rule.slopes[i + 1];
    }
    return slopes;
}

void buildHybrid(Discretisation *d, void *given, const GlobalId *offsets)
{
    Draft *draft = given;
    Hybrid *h = draft->hybrid;
    if (d->isLooseFace)
        addTwinSlopes(d, h, offsets);
    joinTwins(d, draft, offsets);
    d->plain = plainCopy(d);
    d->data = h;
    d->actsOnGhosts = true;
    h->nodes = NEW(int, shapeCount(d, draft));
    h->shapes = NEW(NodeShape, shapeCount(d, draft));
    d->pointStart = NEW(int, d->nCells + 1);
    d->sites = NEW(Site, 0);
    d->volume = NEW(double, localCount(d->halo));
    d->linearValues = NEW(LinearValue, localCount(d->halo));
    for (int node = d->nCells + d->firstInterface; node < sampleCount(d); node++)
        d->linearValues[node] = (LinearValue){1, nodePosition(d, node)};
    Gathering g = {0};
    for (int c = 0; c < d->nCells; c++)
        buildCell(d, draft, c, &g);
    for (int k = 0; k < d->nSurfaceFaces; k++)
        h->faceSlopes[k] = findFaceSlopes(d, k);
    sumGhosts(d->halo, d->volume, 1);
    updateGhosts(d->halo, d->linearValues, sizeof(LinearValue));
    void *spent[] = {
        g.sides,      g.quadrature, draft->cellFaces.start, draft->cellFaces.items, draft->isOwned,
        draft->edges, draft};
    for (int i = 0; i < COUNT(spent); i++)
        release(spent[i]);
}
