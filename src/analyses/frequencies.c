// Natural frequencies: (K − ω² M) φ = 0. With M = BᵀB and a shift s, y = Bφ is an eigenvector of
// B (K − s M)⁻¹ Bᵀ, whose value is 1/(ω² − s). That matrix is small, and the faces that have no
// mass do not appear in it.
#include "analyses/modes.h"
#include "analyses/solvedLoads.h"
#include "linearAlgebra/eigenSolver.h"
#include "simulation/analysis.h"
#include "solid/cells/cellInertia.h"

static const Keyword keywords[] = {
    {"nModes", "", "6", "how many to find, with any rigid motions"},
    {"nearFrequency", "Hz", "0", "they are those whose squares are nearest to this one's"},
    {0}};

enum { FREQUENCY = 1, EFFECTIVE_MASS, MODAL_MASS = EFFECTIVE_MASS + 3 };
static const char *const columns[] = {"frequency, Hz",        "effective mass x, kg",
                                      "effective mass y, kg", "effective mass z, kg",
                                      "modal mass, kg",       "estimated error"};

typedef struct {
    int count;
    double target; // ω²
} Request;

static void read(Simulation *simulation, Settings settings, Place place)
{
    const Settings own = {settings.dict, keywords};
    readSmallMotions(simulation, place, true);
    const Request request = {readModeCount(own, simulation->solid),
                             .target = pow(2 * PI * nonNegativeSetting(own, "nearFrequency"), 2)};
    simulation->analysisState = duplicate(&request, 1, sizeof request);
}

static void applyCompliance(void *context, const double *in, double *out)
{
    SolvedLoads *solved = context;
    weigh(solved->motions, solveAndKeep(solved, in), out);
}

// Of the order of the lowest ω² of a plate, (E/ρ) t²/L⁴, with the solid's mean thickness for t.
// Less that, the matrix of a free body is regular, and no mode is far from the shift.
static double lowSquare(const Solid *solid)
{
    double sums[2] = {0}, speed = INFINITY;
    for (int c = 0; c < solid->d->nCells; c++) {
        sums[0] += solid->mesh->volume[c];
        speed = fmin(speed, materialAt(solid, c)->shearModulus / solid->density[c]);
    }
    for (int k = 0; k < solid->d->firstInterface; k++)
        sums[1] += magnitude(solid->d->flux[solid->d->firstSurface + k].area);
    sumOverRanks(sums, 2);
    const double size = solid->mesh->size;
    return globalMin(speed) * pow(fmin(2 * sums[0] / sums[1], size) / (size * size), 2);
}

// The ω² that round-off in the stiffness can give a rigid motion.
static double roundOffSquare(const Solid *solid)
{
    double sums[2] = {0};
    for (int c = 0; c < solid->d->nCells; c++) {
        sums[0] += solid->scales.stiffness[c];
        sums[1] += solid->density[c] * solid->mesh->volume[c];
    }
    sumOverRanks(sums, 2);
    return 1e-14 * sums[0] / sums[1];
}

// A motion of the supports shakes it as it would so much mass: (∫ ρ φ dV)²/∫ ρ φ·φ dV. Returns the
// latter.
static double findMasses(const Solid *solid, const Vector *weighed, double *effective)
{
    double sums[4] = {0};
    for (int p = 0; p < solid->d->nPoints; p++) {
        FOR_EACH_AXIS (i)
            sums[i] += rootOfMass(solid, p) * weighed[p].c[i];
        sums[3] += dot(weighed[p], weighed[p]);
    }
    sumOverRanks(sums, 4);
    FOR_EACH_AXIS (i)
        effective[i] = sums[i] * sums[i] / sums[3];
    return sums[3];
}

static int *orderBySquare(const Eigenpairs *pairs)
{
    int *order = NEW(int, pairs->count);
    for (int i = 0; i < pairs->count; i++) {
        int place = i;
        for (; place > 0 && 1 / pairs->values[order[place - 1]] > 1 / pairs->values[i]; place--)
            order[place] = order[place - 1];
        order[place] = i;
    }
    return order;
}

static Modes *listModes(const SolvedLoads *solved, const Eigenpairs *pairs, double shift)
{
    const SmallMotions *s = solved->motions;
    Modes *modes = newModes(s, pairs->count, columns, COUNT(columns));
    const int *order = orderBySquare(pairs);
    const double noise = roundOffSquare(s->solid);
    modes->unit = " Hz";
    modes->errorPower = 0.5;
    for (int i = 0; i < pairs->count; i++) {
        const double value = pairs->values[order[i]], imaginary = pairs->imaginaryParts[order[i]],
                     square = shift + value / (value * value + imaginary * imaginary);
        double *row = rowOfMode(modes, i), *weighed = entryOf(pairs->vectors, 0, order[i]);
        row[FREQUENCY] = fabs(square) < noise + 1e-6 * fabs(shift)
                             ? 0
                             : copysign(sqrt(fabs(square)), square) / (2 * PI);
        solveByCombining(solved, weighed, modes->shapes[i]);
        weigh(s, modes->shapes[i], weighed);
        row[MODAL_MASS] = findMasses(s->solid, (const Vector *)weighed, row + EFFECTIVE_MASS);
        if (imaginary > 1e-3 * fabs(value))
            warnAt((Place){0},
                   "near %.4g Hz two modes have merged, and their motion grows: a follower load or "
                   "friction makes the solid flutter",
                   row[FREQUENCY]);
    }
    return modes;
}

static void logMasses(const Modes *modes)
{
    const Solid *solid = modes->motions->solid;
    Vector shares = {0};
    double mass = 0;
    for (int c = 0; c < solid->d->nCells; c++)
        mass += solid->density[c] * solid->mesh->volume[c];
    mass = globalSum(mass);
    for (int i = 0; i < modes->count; i++)
        shares = addScaled(shares, 100 / mass, loadVector(rowOfMode(modes, i) + EFFECTIVE_MASS));
    logLine("Their effective masses are %.1f%%, %.1f%% and %.1f%% of the whole, in x, y and z.",
            shares.c[0], shares.c[1], shares.c[2]);
}

static void run(Simulation *simulation, bool dryRun)
{
    const Request *request = simulation->analysisState;
    const Solid *solid = simulation->solid;
    startSmallMotions(simulation);
    if (dryRun)
        return;
    const bool isLoaded = loadStatically(simulation);
    const SmallMotions *s = takeBase(simulation);
    // A target that is a frequency already found would leave the matrix singular.
    const double shift = request->target > 0 ? 1.0001 * request->target : -lowSquare(solid);
    SolvedLoads solved = {s, .count = 0};
    factoriseShifted(s, -shift, isLoaded && !isFiniteStrain(solid));
    const int nBelow = simulation->model.nNegative;
    const Eigenpairs pairs =
        findEigenpairs((LinearOperator){weighedCount(solid), &solved, .multiply = applyCompliance},
                       request->count, LARGEST_IN_SIZE, nBelow >= 0);
    if (pairs.count < request->count)
        fail(SOLIDFOAM_NOT_CONVERGED,
             "only %d of the %d modes have converged. Ask for fewer, or set nearFrequency",
             pairs.count, request->count);
    Modes *modes = listModes(&solved, &pairs, shift);
    writeModes(modes);
    for (int i = 0; i < modes->count; i++)
        rowOfMode(modes, i)[MODAL_MASS] *= pow(modes->scales[i], 2);
    reportModes(modes, "frequencies.dat");
    logMasses(modes);
    if (rowOfMode(modes, 0)[FREQUENCY] < 0 || (shift < 0 && nBelow > 0))
        warnAt(solid->fieldPlace, "these loads are beyond the critical ones, so some modes grow "
                                  "and do not swing. A negative "
                                  "frequency is the rate of that growth, over 2π. 'analysis "
                                  "buckling' gives the critical loads");
}

const AnalysisType frequencyAnalysis = {
    {"frequencies",
     "Natural frequencies and modes, about the static state under the loads of endTime.", keywords},
    .needsCellMatrices = true,
    .read = read,
    .run = run,
    .printResults = printModes,
    .argument = "mode"};
