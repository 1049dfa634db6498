// Values at scattered points and times, in constant/boundaryData.
#include "boundaryConditions/mappedValues.h"

#include "boundaryConditions/scatteredPoints.h"
#include "caseFiles/timeFolders.h"
#include "core/files.h"
#include "core/memory.h"
#include "dictionary/macros.h"
#include "dictionary/parser.h"

struct MappedValues {
    Case data;                 // the patch's folder, whose times are as a case's
    const char *sample, *name; // a folder in each time's, or ".", and the file in that
    Dict *scope;
    Instant *times;
    int nTimes, nPoints;
    Scatter *scatter;
    Sources *sources;  // for each face, once it is needed
    double *values[2]; // of an even and an odd time
    int held[2];       // which those are
};

// foam-extend puts an average before the list and its size.
static const double *readList(const char *path, Dict *scope, int width, int *count)
{
    FoamFile file = openFoamFile(path);
    const Entry *entry = parseValue(&file.source, scope, "values");
    Cursor cursor = cursorOn(entry);
    cursor.at += entry->nItems == 3;
    const double *values = takeElements(&cursor, width, count);
    expectEnd(&cursor);
    return values;
}

static void refuseOtherOptions(Settings settings, Text *tuning)
{
    static const char *const readers[] = {"sampleFormat", "sampleFile", "readerFormat",
                                          "readerFile", "readOptions"};
    if (switchOf(setting(settings, "setAverage")))
        failAt(setting(settings, "setAverage")->place,
               "solidFoam cannot scale the values to an average. Set 'setAverage off'");
    for (int i = 0; i < COUNT(readers); i++)
        if (findEntry(settings.dict, readers[i]))
            failAt(findEntry(settings.dict, readers[i])->place,
                   "solidFoam has no '%s'. Write the samples in the format boundaryData",
                   readers[i]);
    const Entry *radius = findEntry(settings.dict, "filterRadius"),
                *sweeps = findEntry(settings.dict, "filterSweeps");
    if (radius && sweeps && !isZero(radius) && !isZero(sweeps))
        failAt(sweeps->place, "solidFoam cannot smooth the values. Remove 'filterSweeps' and "
                              "'filterRadius', and smooth the files");
    setAside(settings.dict, "perturb", tuning);
}

static const char *nameOr(Settings settings, const char *key, const char *fallback)
{
    return isSet(settings, key) ? wordOf(setting(settings, key)) : fallback;
}

static const char *findFolder(const Condition *condition, Settings settings)
{
    const Case *foamCase = condition->dialect.foamCase;
    if (!foamCase)
        failAt(settings.dict->place, "%s needs a case folder", condition->name);
    const Entry *given = setting(settings, "dataDir");
    return given ? expandPath(settings.dict, wordOf(given), foamCase->folder, given->place)
                 : joinPath(casePath(foamCase, "constant", "boundaryData"), condition->patch->name);
}

MappedValues *readMappedValues(const Condition *condition, Settings settings)
{
    refuseOtherOptions(settings, condition->dialect.tuning);
    const char *folder = findFolder(condition, settings),
               *path = joinPath(folder, wordOf(setting(settings, "points")));
    const bool takesNearest =
        choiceOf(setting(settings, "mapMethod"), "nearest planar planarInterpolation") == 0;
    MappedValues *m = NEW(MappedValues, 1);
    *m = (MappedValues){{folder, condition->dialect.foamCase->absolute, "", folder, false},
                        nameOr(settings, "sample", "."),
                        nameOr(settings, "fieldTable", condition->dialect.fieldName),
                        settings.dict,
                        .sources = NEW(Sources, condition->patch->size),
                        .held = {-1, -1}};
    const Vector *points = (const Vector *)readList(path, m->scope, 3, &m->nPoints);
    m->times = listTimes(&m->data, &m->nTimes);
    if (m->nPoints == 0 || m->nTimes == 0)
        failAt((Place){folder, 0},
               "this folder needs some points, and a time folder with the file %s", m->name);
    for (int i = 0; i < 2; i++)
        m->values[i] = NEW(double, m->nPoints);
    m->scatter = newScatter(points, m->nPoints, takesNearest, (Place){path, 0});
    return m;
}

// OpenFOAM.org's sampled surfaces sort their files by type.
static const char *pathOfValues(const MappedValues *m, const char *time)
{
    const char *plain = dataPath(&m->data, time, joinPath(m->sample, m->name)),
               *sorted =
                   dataPath(&m->data, time, joinPath(m->sample, joinPath("scalarField", m->name)));
    return !fileExists(plain) && fileExists(sorted) ? sorted : plain;
}

static const double *valuesOf(MappedValues *m, int time)
{
    if (m->held[time % 2] == time)
        return m->values[time % 2];
    const MemoryMark mark = memoryMark();
    const char *path = pathOfValues(m, m->times[time].name);
    int count = 0;
    const double *values = readList(path, m->scope, 1, &count);
    if (count != m->nPoints)
        failAt((Place){path, 0}, "this file has %d values, for %d points", count, m->nPoints);
    memcpy(m->values[time % 2], values, (size_t)count * sizeof *values);
    m->held[time % 2] = time;
    releaseSince(mark);
    return m->values[time % 2];
}

double mappedValueAt(MappedValues *m, int index, Vector position, double time)
{
    Sources *fit = &m->sources[index];
    if (fit->count == 0)
        *fit = sourcesAt(m->scatter, position);
    if (time < m->times[0].value - 1e-9 * fabs(time))
        failAt((Place){m->data.folder, 0}, "these values start at time %s, but are needed at %g",
               m->times[0].name, time);
    int first = m->held[0] > 0 && m->times[m->held[0] - 1].value <= time ? m->held[0] - 1 : 0;
    while (first + 1 < m->nTimes && m->times[first + 1].value <= time)
        first++;
    const double share =
        first + 1 < m->nTimes
            ? (time - m->times[first].value) / (m->times[first + 1].value - m->times[first].value)
            : 0;
    double value = 0;
    for (int side = 0; side <= (share > 0); side++) {
        const double *values = valuesOf(m, first + side);
        for (int i = 0; i < fit->count; i++)
            value += (side ? share : 1 - share) * fit->weights[i] * values[fit->points[i]];
    }
    return value;
}
