#include "results/functionObjects/outputTable.h"
#include "results/resultFields.h"

enum { N_MECHANICAL = 4, MOST_FIELDS = N_MECHANICAL + MOST_SCALARS, NORMS = 4 };

typedef struct {
    const Quantity *fields[MOST_FIELDS];
    Load exact[MOST_FIELDS];
    int count;
    OutputTable *table;
} State;

static const Keyword keywords[] = {
    {"D", "m", "",
     "the exact displacement: `expression (\"...\" \"...\" \"...\")`, or any other load"},
    {"sigma", "Pa", "", "the exact stress: xx xy xz yy yz zz"},
    {"epsilon", "", "", "the exact strain"},
    {"U", "m/s", "", "the exact velocity, in dynamics"},
    {"T", "K", "", "the exact temperature. Any other scalar field, such as `p`, is given likewise"},
    {"p", "Pa", "", "see `T`"},
    {0}};

// Those above, and the solid's other scalars.
static const Keyword *listFields(const Solid *solid)
{
    int count = COUNT(keywords) - 1;
    Keyword *all = duplicate(keywords, (size_t)count, sizeof *all);
    FOR_EACH_NAMED (s, &solid->scalars)
        if (!isOneOf(s->name, "T p"))
            APPEND(all, count, (Keyword){s->name, s->unit, "", ""});
    APPEND(all, count, (Keyword){0});
    return all;
}

static void read(FunctionObject *object, Settings settings)
{
    settings.keywords = listFields(object->solid);
    State *state = object->state = NEW(State, 1);
    Text columns = {0};
    for (const Keyword *keyword = settings.keywords; keyword->name; keyword++) {
        const char *name = keyword->name;
        if (!isSet(settings, name))
            continue;
        const Quantity *field = state->fields[state->count] =
            findQuantity(object->observers->results, name);
        if (!field)
            failAt(setting(settings, name)->place, "this run has no field '%s'", name);
        state->exact[state->count++] =
            loadSetting(settings, name, field->width, object->solid->mesh->poly->cellSites);
        textAddWord(&columns, format("%s_L1 %s_L2 %s_Linf %s_exactL2", name, name, name, name));
    }
    if (state->count == 0)
        requireEntry(settings.dict, "D");
    state->table = newHistory(object, format("errorNorms_%s", object->name), textOf(&columns));
}

// A symmetric tensor's off-diagonal components count twice.
static double sizeSquared(const double *value, int width)
{
    double sum = 0;
    for (int i = 0; i < width; i++)
        sum += (width == 6 && (i == 1 || i == 2 || i == 4) ? 2 : 1) * value[i] * value[i];
    return sum;
}

static void measure(const FunctionObject *object, const Quantity *field, const Load *exact,
                    double *norms)
{
    const Mesh *mesh = object->solid->mesh;
    double sums[4] = {0}, largest = 0;
    for (int c = 0; c < mesh->poly->nCells; c++) {
        const Sample sample = sampleAtNode(object->observers->results, c);
        double error[9], expected[9];
        field->extract(field->parameters, &sample, mesh->cellCentre[c], error);
        loadAt(exact, c, mesh->cellCentre[c], object->observers->clock->time, expected);
        for (int i = 0; i < field->width; i++)
            error[i] -= expected[i];
        const double size = sqrt(sizeSquared(error, field->width)),
                     terms[4] = {size, size * size, sizeSquared(expected, field->width), 1};
        for (int i = 0; i < 4; i++)
            sums[i] += mesh->volume[c] * terms[i];
        largest = fmax(largest, size);
    }
    sumOverRanks(sums, 4);
    const double found[NORMS] = {sums[0] / sums[3], sqrt(sums[1] / sums[3]), globalMax(largest),
                                 sqrt(sums[2] / sums[3])};
    memcpy(norms, found, sizeof found);
}

static void report(const FunctionObject *object)
{
    const State *state = object->state;
    double row[MOST_FIELDS][NORMS];
    for (int f = 0; f < state->count; f++)
        measure(object, state->fields[f], &state->exact[f], row[f]);
    addRow(state->table, (const double *)row, state->count * NORMS, 1);
}

const FunctionType errorNorms = {
    {"errorNorms",
     "The volume-weighted mean, root mean square and largest error at the cell centres, and the "
     "root mean square of the exact field, in `errorNorms_NAME.dat`.",
     keywords},
    read,
    report,
    NULL,
    false};
