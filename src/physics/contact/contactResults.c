#include "physics/contact/contactResults.h"

#include "physics/contact/contactCondition.h"
#include "physics/contact/coulombLaw.h"
#include "solid/interfaces/interfaces.h"

static double pressureAt(const Solid *solid, const Vector *areas, int k)
{
    const Vector area = areas[k];
    return 0 - dot(interfaceForce(solid, k), area) / dot(area, area);
}

// They are on the patches, and zero in the cells.
void writeContact(const Solid *solid, const Vector *areas, Destination destination)
{
    static const char *const names[][2] = {{"contactPressure", "Pa"},
                                           {"contactGap", "m"},
                                           {"contactStatus", ""},
                                           {"contactSlip", "m"}};
    const Discretisation *d = solid->d;
    double *values = NEW(double, sampleCount(d));
    for (int i = 0; i < COUNT(names); i++) {
        for (int k = 0; k < d->firstInterface; k++) {
            const InterfaceState *state = &solid->interfaces->states[k];
            const double all[] = {pressureAt(solid, areas, k), state->gap, state->status,
                                  state->slip};
            values[d->nCells + k] = contactOf(&solid->conditions[patchOf(d, k)]) ? all[i] : 0;
        }
        writeOnNodes(d, (Field){names[i][0], names[i][1], 1, .values = values}, destination);
    }
}

static void reviewContact(const Solid *solid, int patch)
{
    const Discretisation *d = solid->d;
    const PolyMesh *poly = d->mesh->poly;
    double sums[2] = {0}, slip = 0; // the last in heights of a cell
    for (int k = d->patchStart[patch]; k < d->patchStart[patch + 1]; k++) {
        sums[0] += solid->interfaces->states[k].facetingError;
        sums[1] += magnitude(solid->interfaces->states[k].force);
        slip = fmax(slip, solid->interfaces->states[k].slip /
                              (2 * magnitude(d->flux[d->firstSurface + k].delta)));
    }
    sumOverRanks(sums, 2);
    const Place place = solid->conditions[patch].dict->place;
    if (sums[0] > 0.2 * sums[1])
        warnAt(place, "the surfaces are curved or bent, and their flat faces do not match, so the "
                      "contact pressure is rough. Give both the same faces, or refine them");
    bool isPeriodic = false;
    for (int p = 0; p < poly->nCommonPatches; p++)
        isPeriodic |= poly->patches[p].kind == PATCH_CYCLIC;
    if (globalMax(slip) > 0.1 && isPeriodic && !contactOf(&solid->conditions[patch])->shape)
        warnAt(place, "contact does not wrap round cyclic patches. Faces that have slid across one "
                      "have lost their master, and the forces are then too small");
}

static void logPatch(const Solid *solid, const Vector *areas, int patch)
{
    enum { FACES, AREA, SLIDING_AREA, SIZE };
    const Discretisation *d = solid->d;
    double sums[SIZE] = {0}, peak = 0;
    for (int k = d->patchStart[patch]; k < d->patchStart[patch + 1]; k++) {
        const double pressure = pressureAt(solid, areas, k),
                     area = (pressure > 0) * magnitude(areas[k]);
        sums[FACES] += pressure > 0;
        sums[AREA] += area;
        sums[SLIDING_AREA] += area * (solid->interfaces->states[k].status == SLIDING);
        peak = fmax(peak, pressure);
    }
    sumOverRanks(sums, SIZE);
    logLine("Contact of %s: %.0f faces touch, over %.6g m^2, of which %.6g m^2 slides; the "
            "pressure is up to %.6g Pa",
            d->mesh->poly->patches[patch].name, sums[FACES], sums[AREA], sums[SLIDING_AREA],
            globalMax(peak));
}

void logContact(const Solid *solid, const Vector *areas)
{
    for (int p = 0; p < solid->mesh->poly->nCommonPatches; p++)
        if (isSlave(&solid->conditions[p])) {
            logPatch(solid, areas, p);
            reviewContact(solid, p);
        }
}
