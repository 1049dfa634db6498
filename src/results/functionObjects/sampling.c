// OpenFOAM's `probes` and `sets`: fields at given positions, and along lines.
#include "results/functionObjects/outputTable.h"
#include "results/resultFields.h"

enum { MOST_POINTS = 100000 };

typedef struct {
    const char *name;
    const Vector *positions;
    const Probe *probes;
    int count;
} Set;

typedef struct {
    const Quantity **fields;
    int nFields;
    Set *sets;
    int nSets;
    OutputTable **tables; // of probes, for each field
} State;

static const Keyword probeKeywords[] = {
    {"fields", NULL, NULL, "a list of the cell fields that the run writes, but for errorEstimate"},
    {"probeLocations", "m", NULL, "a list of positions in the undeformed mesh"},
    {0}};

static const Keyword setKeywords[] = {
    {"fields", NULL, NULL, "a list of the cell fields that the run writes, but for errorEstimate"},
    {"sets", NULL, NULL,
     "`( NAME { type uniform; start (...); end (...); nPoints N; "
     "} )`, or `type cloud` with `points (...)`"},
    {0}};

static State *readFields(FunctionObject *object, Settings settings)
{
    State *state = object->state = NEW(State, 1);
    const Entry *entry = setting(settings, "fields");
    for (const char **name = wordsOf(entry); *name; name++) {
        const Quantity *field = findQuantity(object->observers->results, *name);
        if (field)
            APPEND(state->fields, state->nFields, field);
        else
            warnAt(entry->place, "there is no field '%s' to sample.%s", *name,
                   suggestion(*name, quantityNames(object->observers->results)));
    }
    const Entry *layout = findEntry(settings.dict, "setFormat");
    if (layout && !same(wordOf(layout), "raw"))
        warnAt(layout->place, "sets are written as raw columns, not as %s", wordOf(layout));
    setAside(settings.dict, "interpolationScheme fixedLocations", NULL);
    return state;
}

static Set listedPositions(const Entry *entry)
{
    Cursor cursor = cursorOn(entry);
    Set set = {0};
    set.positions = (const Vector *)takeElements(&cursor, 3, &set.count);
    expectEnd(&cursor);
    return set;
}

static void readProbes(FunctionObject *object, Settings settings)
{
    State *state = readFields(object, settings);
    const Entry *entry = setting(settings, "probeLocations");
    Set set = listedPositions(entry);
    set.probes = locateProbes(object->solid->d, set.positions, set.count);
    APPEND(state->sets, state->nSets, set);
    Text header = {0}, columns = {0};
    for (int i = 0; i < set.count; i++) {
        const char *line = format("# Probe %d %s\n", i, vectorText(set.positions[i]));
        textAdd(&header, line, strlen(line));
        textAddWord(&columns, format("%d", i));
        if (!set.probes[i].isInside)
            warnAt(entry->place, "the probe at %s is outside the mesh, so it reads nan",
                   vectorText(set.positions[i]));
    }
    state->tables = NEW(OutputTable *, state->nFields);
    for (int f = 0; f < state->nFields; f++) {
        state->tables[f] = newOutputTable(
            object,
            format("%s/%s/%s", object->name, object->observers->startName, state->fields[f]->name),
            format("%s# Time %s\n", textOf(&header), textOf(&columns)));
        APPEND(object->observers->tables, object->observers->nTables, state->tables[f]);
    }
}

static void sampleField(const FunctionObject *object, const Quantity *field, const Probe *probe,
                        double *value)
{
    const Sample sample = sampleProbe(object->observers->results, probe);
    field->extract(field->parameters, &sample, probe->position, value);
    for (int i = 0; !probe->isInside && i < field->width; i++)
        value[i] = NAN;
}

static void reportProbes(const FunctionObject *object)
{
    const State *state = object->state;
    for (int f = 0; f < state->nFields; f++) {
        const int width = state->fields[f]->width, count = state->sets->count;
        double *row = NEW(double, count *width);
        for (int i = 0; i < count; i++)
            sampleField(object, state->fields[f], &state->sets->probes[i], &row[i * width]);
        addRow(state->tables[f], row, count * width, width);
        release(row);
    }
}

static Set positionsOnLine(Dict *dict)
{
    Vector start, end;
    elementOf(requireEntry(dict, "start"), "m", 3, start.c);
    elementOf(requireEntry(dict, "end"), "m", 3, end.c);
    const Entry *entry = findEntry(dict, "nPoints");
    if (!entry)
        warnAt(dict->place, "'%s' has no nPoints, so it is sampled at 101 even points", dict->name);
    const int count = entry ? wholeNumberOf(entry, 2) : 101;
    if (entry && count > MOST_POINTS)
        failAt(entry->place, "a line may have at most %d points", MOST_POINTS);
    Vector *positions = NEW(Vector, count);
    for (int i = 0; i < count; i++)
        positions[i] = addScaled(start, i / (count - 1.0), subtract(end, start));
    return (Set){.positions = positions, .count = count};
}

static void readSets(FunctionObject *object, Settings settings)
{
    State *state = readFields(object, settings);
    for (Dict **dict = dictsOf(setting(settings, "sets")); *dict; dict++) {
        const bool isCloud =
            choiceOf(requireEntry(*dict, "type"), "cloud points uniform lineUniform midPoint "
                                                  "midPointAndFace face lineCell lineFace") < 2;
        Set set = isCloud ? listedPositions(requireEntry(*dict, "points")) : positionsOnLine(*dict);
        set.name = asFileName((*dict)->name, (*dict)->place);
        set.probes = locateProbes(object->solid->d, set.positions, set.count);
        int nOutside = 0;
        for (int i = 0; i < set.count; i++)
            nOutside += !set.probes[i].isInside;
        if (nOutside > 0)
            warnAt((*dict)->place,
                   "%d of the %d points of '%s' are outside the mesh, and are left out", nOutside,
                   set.count, set.name);
        setAside(*dict, "axis ordered", NULL);
        APPEND(state->sets, state->nSets, set);
    }
}

static const char *columnNames(const Quantity *field)
{
    static const char *const vector[] = {"x", "y", "z"}, *const tensor[] = {"xx", "xy", "xz",
                                                                            "yy", "yz", "zz"};
    Text names = {0};
    for (int i = 0; i < field->width; i++)
        textAddWord(&names, field->width == 1 ? field->name
                                              : format("%s_%s", field->name,
                                                       field->width == 3 ? vector[i] : tensor[i]));
    return textOf(&names);
}

static void writeSet(const FunctionObject *object, const Set *set, const Quantity *field)
{
    OutputTable *table =
        newOutputTable(object,
                       format("%s/%s/%s_%s.xy", object->name, object->observers->clock->name,
                              set->name, field->name),
                       format("# distance x y z %s\n", columnNames(field)));
    for (int i = 0; i < set->count; i++) {
        const Vector x = set->positions[i];
        double row[4 + 6] = {magnitude(subtract(x, set->positions[0])), x.c[0], x.c[1], x.c[2]};
        sampleField(object, field, &set->probes[i], row + 4);
        if (set->probes[i].isInside)
            addBareRow(table, row, 4 + field->width);
    }
}

static void writeSets(const FunctionObject *object, Destination destination)
{
    (void)destination;
    const State *state = object->state;
    const MemoryMark mark = memoryMark();
    for (int s = 0; s < state->nSets; s++)
        for (int f = 0; f < state->nFields; f++)
            writeSet(object, &state->sets[s], state->fields[f]);
    releaseSince(mark);
}

const FunctionType probes = {
    {"probes", "Fields at given positions, to second order, in `postProcessing/NAME/START/FIELD`.",
     probeKeywords},
    readProbes,
    reportProbes,
    NULL,
    true};

const FunctionType sets = {
    {"sets", "Fields along lines, at each write, in `postProcessing/NAME/TIME/LINE_FIELD.xy`.",
     setKeywords},
    readSets,
    NULL,
    writeSets,
    true};
