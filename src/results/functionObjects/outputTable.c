#include "results/functionObjects/outputTable.h"

#include "core/files.h"
#include "core/numerals.h"

enum { LEAST_DIGITS = 8 };

const char *asFileName(const char *name, Place place)
{
    bool isPlain = *name && *name != '.' && strlen(name) <= 200;
    for (const char *c = name; *c; c++)
        isPlain &= *c != '/' && (unsigned char)*c >= ' ';
    if (!isPlain)
        failAt(place, "'%.200s' names a file, so it cannot hold '/' or start with '.'", name);
    return name;
}

static void closeFile(void *table)
{
    if (((OutputTable *)table)->file)
        fclose(((OutputTable *)table)->file);
}

OutputTable *newOutputTable(const FunctionObject *object, const char *path, const char *header)
{
    const Case *foamCase = object->observers->foamCase;
    OutputTable *table = NEW(OutputTable, 1);
    *table = (OutputTable){
        joinPath(joinPath(joinPath(foamCase->folder, "postProcessing"), foamCase->region), path),
        header, .observers = object->observers};
    // Post-processing sees only the written times, so it must not replace the run's fuller history.
    if (object->observers->isPostProcessing && !endsWith(path, ".xy") && fileExists(table->path)) {
        const int stem = (int)strlen(table->path) - (endsWith(path, ".dat") ? 4 : 0);
        table->path = format("%.*s_postProcess%s", stem, table->path, table->path + stem);
    }
    onRelease(table, closeFile);
    return table;
}

// Two objects that measure the same patch would share a file, so the later one adds its name.
OutputTable *newHistory(const FunctionObject *object, const char *name, const char *columns)
{
    Observers *observers = object->observers;
    const char *header = format("# Time %s\n", columns);
    OutputTable *table =
        newOutputTable(object, format("%s/%s.dat", observers->startName, name), header);
    for (int i = 0; i < observers->nTables; i++)
        if (same(observers->tables[i]->path, table->path))
            table = newOutputTable(
                object, format("%s/%s_%s.dat", observers->startName, name, object->name), header);
    APPEND(observers->tables, observers->nTables, table);
    return table;
}

static void writeRow(OutputTable *table, const char *time, const double *values, int count,
                     int width)
{
    if (thisRank() != 0)
        return;
    if (!table->file) {
        makeFolders(folderOf(table->path));
        table->file = fopen(table->path, "w");
        if (!table->file)
            failOnFile("write", table->path);
        fputs(table->header, table->file);
    }
    fputs(time, table->file);
    const int digits = (int)fmax(table->observers->clock->fileFormat.precision, LEAST_DIGITS);
    for (int i = 0; i < count; i++) {
        char text[LONGEST_NUMERAL + 4], *end = stpcpy(text, i > 0 || *time ? " " : "");
        end =
            putNumber(stpcpy(end, width > 1 && i % width == 0 ? "(" : ""), values[i] + 0.0, digits);
        stpcpy(end, width > 1 && i % width == width - 1 ? ")" : "");
        fputs(text, table->file);
    }
    if (fputc('\n', table->file) == EOF || fflush(table->file) != 0)
        failOnFile("write", table->path);
}

double phaseOf(double a, double b)
{
    return atan2(b, a) * 180 / PI;
}

// Beside the table, with "Phase" after its name.
static OutputTable *newTableOfPhases(const OutputTable *table)
{
    const int stem = (int)strlen(table->path) - (endsWith(table->path, ".dat") ? 4 : 0);
    OutputTable *phases = NEW(OutputTable, 1);
    *phases = (OutputTable){format("%.*sPhase%s", stem, table->path, table->path + stem),
                            table->header, .observers = table->observers};
    onRelease(phases, closeFile);
    return phases;
}

static void addCycle(OutputTable *table, const double *imaginaryParts, int count, int width)
{
    double *amplitudes = NEW(double, count), *phases = table->realParts;
    for (int i = 0; i < count; i++) {
        amplitudes[i] = hypot(table->realParts[i], imaginaryParts[i]);
        phases[i] = phaseOf(table->realParts[i], imaginaryParts[i]);
    }
    table->phases = table->phases ? table->phases : newTableOfPhases(table);
    writeRow(table, table->observers->clock->name, amplitudes, count, width);
    writeRow(table->phases, table->observers->clock->name, phases, count, width);
    release(amplitudes);
    release(phases);
}

void addRow(OutputTable *table, const double *values, int count, int width)
{
    if (table->observers->part == REAL_PARTS)
        table->realParts = duplicate(values, (size_t)count, sizeof *values);
    else if (table->observers->part == IMAGINARY_PARTS)
        addCycle(table, values, count, width);
    else
        writeRow(table, table->observers->clock->name, values, count, width);
}

void addBareRow(OutputTable *table, const double *values, int count)
{
    writeRow(table, "", values, count, 1);
}
