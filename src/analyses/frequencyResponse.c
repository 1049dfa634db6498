#include "analyses/frequencyResponse.h"

static void applyCompliance(void *context, const double *in, double *out)
{
    FrequencyResponse *r = context;
    double *image = NEW(double, unknownCount(r->motions->solid));
    int count = r->space.count;
    solveForWeighed(r->motions, in, image);
    weigh(r->motions, image, out);
    APPEND(r->images, count, image);
}

FrequencyResponse *newFrequencyResponse(const SmallMotions *motions, const double *start)
{
    const int count = weighedCount(motions->solid);
    FrequencyResponse *r = NEW(FrequencyResponse, 1);
    double *weighed = NEW(double, count);
    weigh(motions, start, weighed);
    *r = (FrequencyResponse){
        motions, start,
        .space = startArnoldi((LinearOperator){count, r, .multiply = applyCompliance}, weighed)};
    release(weighed);
    return r;
}

void widenResponse(FrequencyResponse *r)
{
    const int wanted = r->space.count + 6 + r->space.count / 5;
    while (r->space.count < wanted && extendArnoldi(&r->space))
        continue;
    release(r->pairs.vectors.values);
    r->pairs = findRitzPairs(&r->space);
}

// Of Bu, along the space's vectors. It solves (I − distance H) w = |Bz| e₁.
static double complex *findCoordinates(const FrequencyResponse *r, double complex distance)
{
    const int count = r->space.count;
    double complex *w = NEW(double complex, count);
    for (int k = 0; k < count; k++) {
        const double *vector = entryOf(r->pairs.vectors, 0, k);
        const double complex amount =
            r->space.startSize * vector[0] / (1 - distance * r->pairs.values[k]);
        for (int i = 0; i < count; i++)
            w[i] += amount * vector[i];
    }
    return w;
}

double errorOfResponse(const FrequencyResponse *r, double complex distance)
{
    const int count = r->space.count;
    if (count == 0)
        return 0;
    double complex *w = findCoordinates(r, distance);
    double size = 0;
    for (int i = 0; i < count; i++)
        size = hypot(size, cabs(w[i]));
    const double error = cabs(distance * w[count - 1]) * r->pairs.remainder / size;
    release(w);
    return error;
}

void addResponse(const FrequencyResponse *r, double complex distance, double complex factor,
                 double *real, double *imaginary)
{
    double complex *w = findCoordinates(r, distance);
    for (int k = -1; r->space.startSize > 0 && k < r->space.count; k++) {
        const double complex amount = k < 0 ? factor : factor * distance * w[k];
        const double *motion = k < 0 ? r->start : r->images[k];
        for (int i = 0; i < unknownCount(r->motions->solid); i++) {
            real[i] += creal(amount) * motion[i];
            imaginary[i] += cimag(amount) * motion[i];
        }
    }
    release(w);
}

double shareOfMode(const FrequencyResponse *r, int pair)
{
    const double *vector = entryOf(r->pairs.vectors, 0, pair);
    return r->pairs.remainder * fabs(vector[r->space.count - 1]) <
                   1e-4 * fabs(r->pairs.values[pair])
               ? fabs(vector[0])
               : 0;
}
