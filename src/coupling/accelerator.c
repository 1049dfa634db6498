#include "coupling/accelerator.h"

#include "core/memory.h"

// A secant is left out if less than this share of it is new beside the later ones.
static const double filter = 1e-2;

static double inner(const Vector *a, const Vector *b, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += dot(a[i], b[i]);
    return sum;
}

static void addField(Vector *to, double factor, const Vector *from, int count)
{
    for (int i = 0; i < count; i++)
        to[i] = addScaled(to[i], factor, from[i]);
}

static void copyField(Vector *to, const Vector *from, size_t count)
{
    memmove(to, from, count * sizeof *to);
}

double distanceBetween(const Vector *a, const Vector *b, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++) {
        const Vector difference = b ? subtract(a[i], b[i]) : a[i];
        sum += dot(difference, difference) / count;
    }
    return sqrt(sum);
}

static size_t placeOfSecant(const Accelerator *a, int k)
{
    return (size_t)(N_OLD_MOTIONS + 2 * k) * (size_t)a->n;
}

static Vector *secant(const Accelerator *a, int k)
{
    return a->store + placeOfSecant(a, k);
}

Accelerator *newAccelerator(const CouplingSettings *settings, const Vector *points, int count)
{
    Accelerator *a = NEW(Accelerator, 1);
    *a = (Accelerator){.settings = settings,
                       .n = count,
                       .noise = 1e-15 * distanceBetween(points, NULL, count),
                       .known = {.nPoints = count, .relaxation = settings->relaxation},
                       .store = NEW(Vector, N_OLD_MOTIONS * count),
                       .guess = NEW(Vector, count),
                       .answer = NEW(Vector, count),
                       .lastGuess = NEW(Vector, count),
                       .lastAnswer = NEW(Vector, count)};
    for (int i = 0; i < count; i++)
        a->known.fingerprint += (i + 1.0) / count * magnitude(points[i]);
    return a;
}

static void pushOld(Accelerator *a, const Vector *motion, double time)
{
    CouplingHistory *known = &a->known;
    copyField(a->store + a->n, a->store, (size_t)(N_OLD_MOTIONS - 1) * (size_t)a->n);
    copyField(a->store, motion, (size_t)a->n);
    memmove(known->times + 1, known->times, (N_OLD_MOTIONS - 1) * sizeof(double));
    known->times[0] = time;
    known->nOld = fmin(known->nOld + 1, N_OLD_MOTIONS);
    known->largest = fmax(known->largest, distanceBetween(motion, NULL, a->n));
}

void beginHistory(Accelerator *a, double time)
{
    pushOld(a, a->answer, time);
}

static CheckpointBlock storeBlock(const Accelerator *a)
{
    const size_t nRows = placeOfSecant(a, (int)a->known.nSecants);
    int *keys = NEW(int, nRows);
    for (size_t i = 0; i < nRows; i++)
        keys[i] = (int)i;
    return (CheckpointBlock){"interface motions", (int)nRows, 3, keys, (double *)a->store};
}

static CheckpointBlock historyBlock(const CouplingHistory *known)
{
    static const int onlyKey[] = {0};
    return (CheckpointBlock){"interface experience", known->nPoints > 0,
                             sizeof *known / sizeof(double), onlyKey, (double *)known};
}

void listHistory(const Accelerator *a, CheckpointBlock *blocks)
{
    blocks[0] = historyBlock(&a->known);
    blocks[1] = storeBlock(a);
}

bool loadHistory(Accelerator *a, const Checkpoint *checkpoint)
{
    const CouplingHistory fresh = a->known;
    const CheckpointBlock head = historyBlock(&a->known);
    bool fits = readBlock(checkpoint, &head) && a->known.nPoints == a->n &&
                fabs(a->known.fingerprint - fresh.fingerprint) <= 1e-9 * fresh.fingerprint &&
                a->known.nSecants >= 0 && a->known.nSecants <= MOST_SECANTS && a->known.nOld >= 1 &&
                a->known.nOld <= N_OLD_MOTIONS;
    if (fits) {
        a->store = reserve(a->store, placeOfSecant(a, (int)a->known.nSecants), sizeof(Vector));
        const CheckpointBlock body = storeBlock(a);
        fits = readBlock(checkpoint, &body);
    }
    if (!fits)
        a->known = fresh;
    return fits;
}

// A parabola through the old times. Without iterations, that would lose stability to a line.
void predictMotion(Accelerator *a, double time)
{
    const CouplingHistory *known = &a->known;
    const int nUsed = (int)fmin(known->nOld, iterates(a->settings) ? N_OLD_MOTIONS : 2);
    a->time = time;
    a->relaxation = known->relaxation;
    a->nExchanges = a->nNewSecants = 0;
    memset(a->guess, 0, (size_t)a->n * sizeof(Vector));
    for (int i = 0; i < nUsed && a->settings->scheme != ONE_WAY; i++) {
        double weight = 1;
        for (int k = 0; k < nUsed; k++)
            weight *= k == i ? 1 : (time - known->times[k]) / (known->times[i] - known->times[k]);
        addField(a->guess, weight, a->store + (size_t)i * (size_t)a->n, a->n);
    }
}

// Where the solid comes to rest, a hundredth of its largest displacement stands in.
static double stepMotion(const Accelerator *a)
{
    return fmax(fmax(distanceBetween(a->answer, a->store, a->n), 0.01 * a->known.largest),
                a->noise / a->settings->tolerance);
}

double measureGap(const Accelerator *a)
{
    return a->n > 0 ? distanceBetween(a->answer, a->guess, a->n) / stepMotion(a) : 0;
}

static Vector *residualOf(const Vector *answer, const Vector *guess, int count)
{
    Vector *residual = duplicate(answer, (size_t)count, sizeof *answer);
    addField(residual, -1, guess, count);
    return residual;
}

static void addSecant(Accelerator *a, const Vector *residualChange)
{
    const int k = (int)a->known.nSecants + a->nNewSecants++;
    a->store = reserve(a->store, placeOfSecant(a, k + 1), sizeof(Vector));
    copyField(secant(a, k), residualChange, (size_t)a->n);
    copyField(secant(a, k) + a->n, a->answer, (size_t)a->n);
    addField(secant(a, k) + a->n, -1, a->lastAnswer, a->n);
}

void learnFromAnswer(Accelerator *a)
{
    Vector *before = residualOf(a->lastAnswer, a->lastGuess, a->n),
           *change = residualOf(a->answer, a->guess, a->n);
    addField(change, -1, before, a->n);
    // A change within the tolerance may be only the solvers' own errors.
    const bool teaches = a->nExchanges++ > 0 && distanceBetween(change, NULL, a->n) >
                                                    0.1 * a->settings->tolerance * stepMotion(a);
    if (teaches && a->settings->scheme == IQN_ILS)
        addSecant(a, change);
    if (teaches && a->settings->scheme == AITKEN)
        a->relaxation *= -inner(before, change, a->n) / inner(change, change, a->n);
    copyField(a->lastGuess, a->guess, (size_t)a->n);
    copyField(a->lastAnswer, a->answer, (size_t)a->n);
    release(change);
    release(before);
}

// Gram-Schmidt, twice, on the change of the residual, with the change of the answer in tow.
// Returns whether enough is left.
static bool orthonormalise(Vector *pair, Vector *const *basis, int count, int n)
{
    const double before = sqrt(inner(pair, pair, n));
    for (int k = 0; k < 2 * count; k++)
        addField(pair, -inner(basis[k % count], pair, n), basis[k % count], 2 * n);
    const double left = sqrt(inner(pair, pair, n));
    if (!(left > filter * before))
        return false;
    for (int i = 0; i < 2 * n; i++)
        pair[i] = scale(1 / left, pair[i]);
    return true;
}

// The answer, corrected by the mix of secants that cancels most of the residual.
static void takeQuasiNewtonStep(Accelerator *a, const Vector *residual)
{
    Vector *basis[MOST_SECANTS];
    int count = 0;
    copyField(a->guess, a->answer, (size_t)a->n);
    for (int k = (int)a->known.nSecants + a->nNewSecants; k-- > 0 && count < MOST_SECANTS;) {
        Vector *pair = duplicate(secant(a, k), 2 * (size_t)a->n, sizeof *pair);
        if (!orthonormalise(pair, basis, count, a->n))
            continue;
        basis[count++] = pair;
        addField(a->guess, -inner(pair, residual, a->n), pair + a->n, a->n);
    }
}

void improveGuess(Accelerator *a)
{
    const MemoryMark mark = memoryMark();
    const Vector *residual = residualOf(a->answer, a->guess, a->n);
    if (a->settings->scheme == IQN_ILS && a->known.nSecants + a->nNewSecants > 0)
        takeQuasiNewtonStep(a, residual);
    else
        addField(a->guess, a->settings->scheme == AITKEN ? a->relaxation : a->settings->relaxation,
                 residual, a->n);
    releaseSince(mark);
}

void retreatGuess(Accelerator *a)
{
    for (int i = 0; i < a->n; i++)
        a->guess[i] = scale(0.5, add(a->guess[i], a->lastGuess[i]));
}

static void ageSecants(Accelerator *a)
{
    CouplingHistory *known = &a->known;
    const int nOld = (int)known->nSecants, nAll = nOld + a->nNewSecants;
    int nKept = 0;
    for (int k = (int)fmax(nAll - MOST_SECANTS, 0); k < nAll; k++) {
        const double age = k < nOld ? known->ages[k] + (nAll > nOld) : 1;
        if (age > a->settings->nReusedSteps)
            continue;
        copyField(secant(a, nKept), secant(a, k), 2 * (size_t)a->n);
        known->ages[nKept++] = age;
    }
    known->nSecants = nKept;
    a->nNewSecants = 0;
}

void acceptMotion(Accelerator *a)
{
    // A gap above 1 is natural only where the motion turns, and such steps are soon forgotten.
    a->known.nUnstableSteps = fmax(a->known.nUnstableSteps + (measureGap(a) > 1 ? 1 : -0.25), 0);
    a->known.relaxation = fmax(fmin(a->relaxation, 1), 0.01 * a->settings->relaxation);
    ageSecants(a);
    pushOld(a, iterates(a->settings) ? a->guess : a->answer, a->time);
}
