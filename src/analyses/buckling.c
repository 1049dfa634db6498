// Linear buckling: (K + λ G) φ = 0, with G the stiffness that the stress and the follower loads
// cause, and K the rest. So φ is an eigenvector of −K⁻¹G, whose value is 1/λ.
#include "analyses/modes.h"
#include "linearAlgebra/eigenSolver.h"
#include "materialLaws/hardening.h"
#include "simulation/analysis.h"
#include "solid/cells/cellMatrices.h"
#include "solid/loads/freeMotions.h"
#include "solid/materialPoints.h"

static const Keyword keywords[] = {{"nModes", "", "6", "how many to find, from the lowest factor"},
                                   {0}};

static const char *const columns[] = {"load factor", "estimated error"};

// At a larger strain than this, a linear theory's factor means nothing.
static const double largestStrain = 0.3;

typedef struct {
    int count;
    const SmallMotions *motions;
    ElementMatrix geometric; // G
    double *in, *out;        // over its local nodes
} Request;

static void read(Simulation *simulation, Settings settings, Place place)
{
    readSmallMotions(simulation, place, false);
    const Request request = {
        .count = readModeCount((Settings){settings.dict, keywords}, simulation->solid)};
    simulation->analysisState = duplicate(&request, 1, sizeof request);
}

// As the difference of two matrices, which carries it through the supports and the interfaces.
// `share` is of G in that difference, and large enough to keep its digits.
static ElementMatrix findGeometricMatrix(Solid *solid, double share)
{
    const CellMatrices matrices = cellMatrices(solid);
    const ElementSource source = matrices.source;
    const ElementMatrix G = {matrices.halo, blockSize(solid), NEW(Element, source.count),
                             source.count};
    for (int e = 0; e < source.count; e++) {
        Element *element = &G.elements[e];
        element->count = source.listNodes(source.context, e, &element->nodes);
        const int size = G.size * element->count;
        element->values = newDense(size, size);
        for (int pass = 0; pass < 2; pass++) {
            solid->time.extraGeometric = pass * share;
            const Dense matrix = source.findMatrix(source.context, e);
            for (int i = 0; i < size * size; i++)
                element->values.values[i] +=
                    (pass ? 1 : -1) / share * *entryOf(matrix, i % size, i / size);
        }
    }
    return G;
}

static void applyRatio(void *context, const double *in, double *out)
{
    const Request *request = context;
    const SmallMotions *s = request->motions;
    const size_t bytes = (size_t)(s->solid->d->nNodes * blockSize(s->solid)) * sizeof *in;
    memcpy(request->in, in, bytes);
    memset(request->out, 0, bytes);
    addElementProducts(&request->geometric, -1, request->in, request->out);
    memset(s->right, 0, (size_t)unknownCount(s->solid) * sizeof *in);
    memcpy(s->right, request->out, bytes);
    solveMotion(s, s->right, out);
}

// The largest stress, over its modulus.
static double strainOfLoads(const Results *results)
{
    const Solid *solid = results->solid;
    double largest = 0;
    for (int node = 0; node < sampleCount(solid->d); node++) {
        const Tensor stress = fullTensor(sampleAtNode(results, node).stress);
        largest = fmax(largest, sqrt(doubleDot(stress, stress)) /
                                    (3 * materialAt(solid, node)->shearModulus));
    }
    return globalMax(largest);
}

// The factor at which a material with a table first yields.
static double factorOfYield(const Results *results)
{
    const Solid *solid = results->solid;
    double least = INFINITY;
    for (int node = 0; node < sampleCount(solid->d); node++) {
        const MemoryMark mark = memoryMark();
        const MaterialPoint at = materialPointOfNode(solid, node);
        const Material *material = materialAt(solid, node);
        if (material->law->hardening)
            least = fmin(least, yieldStress(lawAt(material->varying, &at).hardening, 0) /
                                    vonMises(sampleAtNode(results, node).stress));
        releaseSince(mark);
    }
    return globalMin(least);
}

static void refuseFreeRotations(const Solid *solid)
{
    for (int k = 0; k < freeMotionCount(solid); k++) {
        const FreeMotion *motion = &solid->bodies.freeMotions[k];
        if (magnitude(motion->rotation) * solid->mesh->size > 1e-6 * magnitude(motion->translation))
            failAt(solid->fieldPlace,
                   "the body centred at %s is free to %s, and any load would tip it. Add a support",
                   vectorText(motion->centre), describeMotion(motion));
    }
}

// The motions that no support holds are taken out.
static Modes *listModes(const SmallMotions *s, const Eigenpairs *pairs, double leastValue)
{
    Solid *solid = s->solid;
    int count = 0;
    while (count < pairs->count && pairs->values[count] > leastValue &&
           fabs(pairs->imaginaryParts[count]) < 1e-3 * pairs->values[count])
        count++;
    if (count < pairs->count && pairs->values[count] > leastValue)
        warnAt(solid->fieldPlace,
               "after %d modes the factors are complex: a follower load or friction would make the "
               "solid "
               "flutter, and not buckle. 'analysis frequencies' under a given load shows whether "
               "it does",
               count);
    Modes *modes = newModes(s, count, columns, COUNT(columns));
    for (int i = 0; i < count; i++) {
        rowOfMode(modes, i)[1] = 1 / pairs->values[i];
        memcpy(modes->shapes[i], entryOf(pairs->vectors, 0, i),
               (size_t)unknownCount(solid) * sizeof(double));
        for (int node = 0; node < solid->d->nNodes; node++)
            solid->u[node] = unpackNode(solid, modes->shapes[i], node);
        removeFreeMotions(solid);
        for (int node = 0; node < solid->d->nNodes; node++)
            packNode(solid, solid->u[node], modes->shapes[i], node);
    }
    return modes;
}

static Modes *findModes(Request *request, double strain)
{
    const SmallMotions *s = request->motions;
    request->geometric = findGeometricMatrix(s->solid, 1 / strain);
    request->in = newElementVector(&request->geometric);
    request->out = newElementVector(&request->geometric);
    factoriseShifted(s, 0, -isFiniteStrain(s->solid));
    const Eigenpairs pairs =
        findEigenpairs((LinearOperator){unknownCount(s->solid), request, .multiply = applyRatio},
                       request->count, LARGEST_REAL_PART, false);
    return listModes(s, &pairs, strain / largestStrain);
}

static void run(Simulation *simulation, bool dryRun)
{
    Request *request = simulation->analysisState;
    Solid *solid = simulation->solid;
    startSmallMotions(simulation);
    if (dryRun)
        return;
    const double strain = loadStatically(simulation) ? strainOfLoads(simulation->results) : 0;
    if (strain == 0)
        failAt(solid->fieldPlace,
               "the analysis buckling needs a load to buckle under, and at time %g nothing "
               "stresses the solid. Add one",
               solid->time.moment.time);
    refuseFreeRotations(solid);
    const double yields = factorOfYield(simulation->results);
    request->motions = takeBase(simulation);
    Modes *modes = findModes(request, strain);
    if (modes->count == 0)
        failAt(solid->fieldPlace,
               "the analysis buckling has found no factor on these loads that "
               "would buckle the solid at a small "
               "strain. Do they pull, where they should push? A follower load may make it flutter "
               "instead, which 'analysis frequencies' would show");
    writeModes(modes);
    reportModes(modes, "bucklingFactors.dat");
    if (modes->count < request->count)
        warnAt((Place){0}, "only %d of the %d modes were found at a small strain", modes->count,
               request->count);
    if (yields < rowOfMode(modes, 0)[1])
        warnAt((Place){0},
               "the material first yields at a factor of %.4g, before this elastic buckling, so "
               "the part may carry less. "
               "Follow it in finite strain, with an 'imperfection'",
               yields);
}

const AnalysisType bucklingAnalysis = {
    {"buckling", "The factors on the loads of endTime at which the solid buckles, and their modes.",
     keywords},
    .needsCellMatrices = true,
    .read = read,
    .run = run,
    .printResults = printModes,
    .argument = "mode"};
