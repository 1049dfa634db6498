#include "results/report/histories.h"

#include <stdlib.h>

#include "core/files.h"
#include "core/memory.h"
#include "results/report/chart.h"

enum { MOST_CHARTS = 12 };

// The words after "# Time".
static const char **readNames(const char *text, int *count)
{
    const char **names = NULL, *at = strstr(text, "# Time");
    for (at += strlen("# Time"); *at == ' ' && at[1] != '\n'; at += 1 + strcspn(at + 1, " \n"))
        APPEND(names, *count, copyChars(at + 1, strcspn(at + 1, " \n")));
    return names;
}

static double *readNumbers(const char *text, int *count)
{
    double *numbers = NULL;
    for (char *end = NULL; *(text += strspn(text, " ()\n")); text = end) {
        const double number = strtod(text, &end);
        if (end == text)
            end += strcspn(text, "\n");
        else
            APPEND(numbers, *count, number);
    }
    return numbers;
}

// A probe has a column for each component.
static const char **nameComponents(const char **probes, int nProbes, int width)
{
    static const char *const vector[] = {"x", "y", "z"}, *const tensor[] = {"xx", "xy", "xz",
                                                                            "yy", "yz", "zz"};
    const char **names = NEW(const char *, nProbes *width);
    for (int i = 0; i < nProbes * width; i++)
        names[i] = format("probe %s %s", probes[i / width],
                          width == 1   ? ""
                          : width == 3 ? vector[i % 3]
                                       : tensor[i % 6]);
    return names;
}

// Columns share a chart if their names differ only in a last X, Y or Z, as do dispX and dispY.
static int countAlike(const History *history, int first)
{
    const char *name = history->names[first];
    const size_t stem = strcspn(name, "XYZ");
    int count = 1;
    while (name[stem] && first + count < history->nSeries &&
           strncmp(name, history->names[first + count], stem) == 0)
        count++;
    return name[stem] ? count : same(name, "Dx") ? 4 : 1;
}

void printOutputTable(Output *page, const char *path, const char *title, const char *argument)
{
    const MemoryMark mark = memoryMark();
    const char *text = readFile(path).chars, *bracket = strrchr(text, '(');
    int nNames = 0, nNumbers = 0, width = 1;
    const char **names = readNames(text, &nNames);
    const bool hasProbes = startsWith(text, "# Probe");
    for (const char *c = bracket; bracket && bracket > strstr(text, "# Time") && *c != ')'; c++)
        width += *c == ' ';
    History history = {"", hasProbes ? nameComponents(names, nNames, width) : names, nNames * width,
                       .rows = readNumbers(text, &nNumbers), .argument = argument};
    history.nRows = nNumbers / (history.nSeries + 1);
    printElement(page, "h3", title);
    if (hasProbes)
        printElement(page, "pre", copyChars(text, (size_t)(strstr(text, "# Time") - text)));
    int first = 0;
    for (int i = 0; history.nRows > 3 && first < history.nSeries && i < MOST_CHARTS; i++) {
        const int count = hasProbes ? width : countAlike(&history, first);
        printChart(page, &history, first, count);
        first += count;
    }
    if (history.nRows > 3) {
        history.rows += (ptrdiff_t)(history.nRows - 1) * (history.nSeries + 1);
        history.nRows = 1;
    }
    printTable(page, &history);
    releaseSince(mark);
}
