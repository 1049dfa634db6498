// The steady answer to loads that swing as cos ωt: (a K + (iωα − ω²) M) u = f, with a = 1 + iη +
// iωβ. Over a, that is (K − s M) u = f/a. A motion of the supports is not divided.
#include "analyses/cycles.h"
#include "analyses/frequencyResponse.h"
#include "analyses/shapeFolders.h"
#include "results/report/chart.h"
#include "results/report/picture.h"
#include "simulation/analysis.h"
#include "simulation/errorReport.h"
#include "simulation/report.h"
#include "simulation/steps.h"
#include "solid/physics.h"
#include "solidModels/newton.h"

static const Keyword keywords[] = {
    {"frequencyRange", "Hz", NULL, "`(low high)`"},
    {"nFrequencies", "", "50", "evenly spaced over that. A damped solid gets its resonances too"},
    {"stiffnessDamping", "s", "0", "β in Rayleigh's damping, αM + βK, whose α is `dampingCoeff`"},
    {"lossFactor", "", "0",
     "η of structural damping, which is twice the share of critical damping at any resonance"},
    {0}};

static const char *const columns[] = {"largest displacement, m", "largest von Mises stress, Pa"};

enum { OF_FORCES, OF_SUPPORTS, MOST_VECTORS = 500, MOST_PICTURES = 6 };
static const double tolerance = 1e-7;

typedef struct {
    double range[2], alpha, beta, eta;
    int nEven;
    double shift;
    FrequencyResponse *responses[2];
    double *frequencies;
    int count;
    Cycle cycle;
    History table;
} Sweep;

static bool movesByItself(const Dict *dict)
{
    const Entry *entry = findEntry((Dict *)dict, "displacement");
    return entry && !isZero(entry);
}

// NULL if there is nothing that would not answer in proportion, and in phase.
static const char *findNonlinearity(const Solid *solid)
{
    bool isMoved = false, isStressed = false;
    for (int i = 0; i < solid->supports.nConstraints; i++)
        isMoved |= movesByItself(solid->supports.constraints[i].dict);
    for (int i = 0; i < solid->supports.nHeldCells; i++)
        isMoved |= movesByItself(solid->supports.heldCells[i].dict);
    for (int i = 0; i < solid->d->nMaterials; i++)
        isStressed |= isStressedAtRest(solid->materials[i].law);
    return solid->physics                               ? solid->physics->type->feature
           : !solid->isLinear || solid->laws.hasHistory ? "a law that is not linear and elastic"
           : isStressed                                 ? "an initial stress"
           : isMoved                                    ? "a held point or cell that moves"
                                                        : NULL;
}

static void read(Simulation *simulation, Settings settings, Place place)
{
    Solid *solid = simulation->solid;
    const Settings own = {settings.dict, keywords};
    Sweep sweep = {.alpha = solid->time.massDamping,
                   nonNegativeSetting(own, "stiffnessDamping"),
                   nonNegativeSetting(own, "lossFactor"),
                   wholeNumberOf(setting(own, "nFrequencies"), 1)};
    readSmallMotions(simulation, place, true);
    const Entry *range = setting(own, "frequencyRange");
    elementOf(range, "Hz", 2, sweep.range);
    if (!(sweep.range[0] > 0 && sweep.range[1] >= sweep.range[0]))
        failAt(range->place, "the first frequency must be above zero, and the second no lower");
    const char *nonlinearity = isSet(settings, "rotation") ? "a rotation" : findNonlinearity(solid);
    if (nonlinearity)
        failAt(place,
               "the analysis harmonic cannot have %s. Remove that, or run the motion in time",
               nonlinearity);
    // It does not swing, and its sag adds to the motion without changing it.
    solid->loads.gravity = (Vector){0};
    sweep.nEven = sweep.range[1] > sweep.range[0] ? sweep.nEven : 1;
    simulation->analysisState = duplicate(&sweep, 1, sizeof sweep);
}

static void refuseDashpots(const Solid *solid)
{
    bool hasDashpot = false;
    for (int k = 0; k < solid->d->firstInterface; k++)
        hasDashpot |= trace(solid->loads.faces[k].dashpot) > 0;
    if (onAnyRank(hasDashpot))
        failAt(solid->fieldPlace, "the analysis harmonic cannot have a dashpot. Use lossFactor, "
                                  "dampingCoeff or stiffnessDamping");
}

static double complex stiffnessFactor(const Sweep *sweep, double frequency)
{
    return 1 + I * (sweep->eta + 2 * PI * frequency * sweep->beta);
}

static double complex distanceAt(const Sweep *sweep, double frequency)
{
    const double omega = 2 * PI * frequency;
    return omega * (omega - I * sweep->alpha) / stiffnessFactor(sweep, frequency) - sweep->shift;
}

static bool isDamped(const Sweep *sweep)
{
    return sweep->alpha + sweep->beta + sweep->eta > 0;
}

// The answer at the shift, to the supports' motion alone. `loads` is the residual at rest.
static double *followSupports(const SmallMotions *s, const double *loads, double shift)
{
    Solid *solid = s->solid;
    const int count = unknownCount(solid);
    double *held = NEW(double, count), *motion = NEW(double, count), *more = NEW(double, count),
           *weighed = NEW(double, weighedCount(solid));
    applyDirichletResidual(solid, 1);
    for (int node = 0; node < solid->d->nNodes; node++)
        packNode(solid, solid->u[node], held, node);
    findResidual(solid, more);
    for (int i = 0; i < count; i++)
        more[i] -= loads[i];
    solveMotion(s, more, motion);
    weigh(s, held, weighed);
    solveForWeighed(s, weighed, more);
    for (int i = 0; i < count; i++)
        motion[i] += held[i] + shift * more[i];
    release(held);
    release(more);
    release(weighed);
    return motion;
}

static void startResponses(Sweep *sweep, const SmallMotions *s)
{
    const int count = unknownCount(s->solid);
    double *loads = duplicate(s->right, (size_t)count, sizeof *loads), *forced = NEW(double, count);
    // A little below the middle, which may be the very resonance that is asked for.
    sweep->shift = 0.499 * (pow(2 * PI * sweep->range[0], 2) + pow(2 * PI * sweep->range[1], 2));
    factoriseShifted(s, -sweep->shift, 0);
    solveMotion(s, loads, forced);
    sweep->responses[OF_FORCES] = newFrequencyResponse(s, forced);
    sweep->responses[OF_SUPPORTS] = newFrequencyResponse(s, followSupports(s, loads, sweep->shift));
    release(loads);
    if (sweep->responses[OF_FORCES]->space.startSize +
            sweep->responses[OF_SUPPORTS]->space.startSize ==
        0)
        failAt(s->solid->fieldPlace,
               "the analysis harmonic takes the loads of time %g as amplitudes, and there are "
               "none. Add one",
               s->solid->time.moment.time);
}

// In rising order, and unless its folder would have the name of another's.
static void addFrequency(Sweep *sweep, double frequency)
{
    for (int i = 0; i < sweep->count; i++)
        if (fabs(sweep->frequencies[i] - frequency) < 1e-7 * frequency)
            return;
    APPEND(sweep->frequencies, sweep->count, frequency);
    double *place = sweep->frequencies + sweep->count - 1;
    for (; place > sweep->frequencies && place[-1] > frequency; place--)
        *place = place[-1];
    *place = frequency;
}

// Returns the lowest resonance in the range that the loads excite, or zero.
static double listFrequencies(Sweep *sweep)
{
    double lowest = 0;
    sweep->count = 0;
    for (int i = 0; i < sweep->nEven; i++)
        addFrequency(sweep, sweep->range[0] + i * (sweep->range[1] - sweep->range[0]) /
                                                  fmax(sweep->nEven - 1, 1));
    for (int part = 0; part < 2; part++) {
        const FrequencyResponse *r = sweep->responses[part];
        for (int k = 0; k < r->space.count; k++) {
            const double frequency =
                sqrt(fmax(sweep->shift + 1 / r->pairs.values[k], 0)) / (2 * PI);
            if (frequency < sweep->range[0] || frequency > sweep->range[1] ||
                shareOfMode(r, k) < 1e-7)
                continue;
            lowest = lowest > 0 ? fmin(lowest, frequency) : frequency;
            if (isDamped(sweep))
                addFrequency(sweep, frequency);
        }
    }
    return lowest;
}

// Between the frequencies too, so that no resonance is missed.
static bool isResolved(const Sweep *sweep, const FrequencyResponse *r)
{
    enum { SAMPLES = 20 };
    double error = 0;
    for (int i = 0; i < sweep->count; i++)
        error = fmax(error, errorOfResponse(r, distanceAt(sweep, sweep->frequencies[i])));
    for (int i = 0; i <= SAMPLES; i++)
        error = fmax(error,
                     errorOfResponse(r, distanceAt(sweep, sweep->range[0] *
                                                              pow(sweep->range[1] / sweep->range[0],
                                                                  1.0 * i / SAMPLES))));
    return !onAnyRank(!(error < tolerance));
}

static void resolveResponses(Sweep *sweep)
{
    double resonance = 0;
    for (int part = 0; part < 2; part++)
        do {
            if (sweep->responses[part]->space.count > MOST_VECTORS)
                fail(SOLIDFOAM_NOT_CONVERGED,
                     "the range of frequencies holds too many modes. Split it");
            widenResponse(sweep->responses[part]);
            resonance = listFrequencies(sweep);
        } while (!isResolved(sweep, sweep->responses[part]));
    if (resonance > 0 && !isDamped(sweep))
        warnAt((Place){0},
               "the solid has no damping, so its motion at the resonance of %.6g Hz has no bound, "
               "whatever the table shows. "
               "Set lossFactor",
               resonance);
}

static void findCycle(Sweep *sweep, int index, bool isObserved)
{
    Cycle *cycle = &sweep->cycle;
    const double frequency = sweep->frequencies[index];
    for (int part = 0; part < 2; part++)
        memset(cycle->parts[part], 0, (size_t)unknownCount(cycle->motions->solid) * sizeof(double));
    for (int part = 0; part < 2; part++)
        addResponse(sweep->responses[part], distanceAt(sweep, frequency),
                    part == OF_FORCES ? 1 / stiffnessFactor(sweep, frequency) : 1, cycle->parts[0],
                    cycle->parts[1]);
    nameShape(cycle->motions->simulation, format("%.9g", frequency), frequency);
    measureCycle(cycle, isObserved);
}

// Whether its displacement is above its neighbours'.
static bool isPeak(const Sweep *sweep, int index)
{
    const double *own = sweep->table.rows + 3 * index + 1;
    return (index == 0 || *own > own[-3]) && (index == sweep->count - 1 || *own >= own[3]);
}

static void writePeaks(Simulation *simulation, Sweep *sweep)
{
    double error = 0;
    logLine("%s", "");
    enterLogPart(simulation->report, LOG_OF_OUTCOME);
    logLine("Of %d frequencies, these have peaks and are written:\n    %-16s %-26s %s",
            sweep->count, "frequency, Hz", columns[0], columns[1]);
    for (int i = 0; i < sweep->count; i++) {
        if (!isPeak(sweep, i))
            continue;
        findCycle(sweep, i, false);
        writeCycle(&sweep->cycle);
        logLine("    %-16.6g %-26.6g %.6g", sweep->frequencies[i], sweep->cycle.displacement,
                sweep->cycle.stress);
        const ErrorEstimate *estimate = estimateError(simulation->results);
        if (estimate->error >= error)
            simulation->estimate = *estimate;
        error = fmax(error, estimate->error);
    }
    simulation->estimatedTime = simulation->clock.time;
    logError(simulation);
}

static void run(Simulation *simulation, bool dryRun)
{
    Sweep *sweep = simulation->analysisState;
    Solid *solid = simulation->solid;
    startSmallMotions(simulation);
    refuseDashpots(solid);
    if (dryRun)
        return;
    memset(solid->u, 0, (size_t)localCount(solid->d->halo) * sizeof(Vector));
    sweep->cycle = newCycle(takeBase(simulation));
    startResponses(sweep, sweep->cycle.motions);
    resolveResponses(sweep);
    releaseSolvers(&simulation->model);
    removeShapes(simulation);
    sweep->table = (History){"",   columns,        COUNT(columns), 0, NEW(double, 3 * sweep->count),
                             true, "frequency, Hz"};
    for (int i = 0; i < sweep->count && !isAskedToStop(simulation, 1.0 * i / sweep->count);
         i++, sweep->table.nRows++) {
        findCycle(sweep, i, true);
        memcpy(sweep->table.rows + 3 * i,
               (double[]){sweep->frequencies[i], sweep->cycle.displacement, sweep->cycle.stress},
               3 * sizeof(double));
    }
    sweep->count = sweep->table.nRows;
    writeColumns(simulation, "harmonic.dat", &sweep->table);
    writePeaks(simulation, sweep);
}

static void printResults(Simulation *simulation, Output *page)
{
    Sweep *sweep = simulation->analysisState;
    if (page)
        printElement(page, "h2", "Response");
    for (int i = 0; page && sweep->count > 1 && i < COUNT(columns); i++)
        printChart(page, &sweep->table, i, 1);
    for (int i = 0, nShown = 0; i < sweep->count && nShown < MOST_PICTURES; i++) {
        if (!isPeak(sweep, i))
            continue;
        if (page)
            printElement(page, "h3", format("At %.6g Hz", sweep->frequencies[i]));
        findCycle(sweep, i, false);
        showCycle(&sweep->cycle);
        printSurface(page, simulation->results);
        nShown++;
    }
}

const AnalysisType harmonicAnalysis = {{"harmonic",
                                        "The steady motion of a linear solid whose loads swing in "
                                        "phase, with those of endTime as their amplitudes.",
                                        keywords},
                                       .needsCellMatrices = true,
                                       .read = read,
                                       .run = run,
                                       .printResults = printResults,
                                       .argument = "frequency, Hz"};
