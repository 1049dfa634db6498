#include "results/report/chart.h"

#include <math.h>

#include "core/memory.h"

enum { LEFT = 70, TOP = 10, WIDTH = 390, HEIGHT = 200 };

static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73",
                                      "#cc79a7", "#e69f00", "#555"};

typedef struct {
    double low, high, tick;
} Axis;

// Column 0 is the time.
static double plotted(const History *history, int row, int column)
{
    const double value = history->rows[row * (history->nSeries + 1) + column];
    return history->isLogarithmic && column > 0 ? log10(value) : value;
}

// Its ticks are 1, 2 or 5 times a power of ten apart.
static Axis axisFor(const History *history, int first, int count)
{
    double low = INFINITY, high = -INFINITY;
    for (int row = 0; row < history->nRows; row++)
        for (int column = first; column < first + count; column++)
            if (isfinite(plotted(history, row, column))) {
                low = fmin(low, plotted(history, row, column));
                high = fmax(high, plotted(history, row, column));
            }
    if (low > high)
        low = high = 0;
    const double span = fmax(fmax(high - low, 1e-4 * fabs(high)),
                             high == low && high == 0 ? 1 : 1e-200),
                 decade = pow(10, floor(log10(span / 5))), ratio = span / 5 / decade;
    double tick = decade * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
    if (history->isLogarithmic && first > 0)
        tick = fmax(tick, 1);
    low = tick * floor(low / tick + 1e-6);
    return (Axis){low, fmax(tick * ceil(high / tick - 1e-6), low + tick), tick};
}

static double shareOf(Axis axis, double value)
{
    return (value - axis.low) / (axis.high - axis.low);
}

static const char *argumentOf(const History *history)
{
    return history->argument ? history->argument : "time, s";
}

static void printGrid(Output *page, const History *history, Axis time, Axis values)
{
    const bool isLogarithmic = history->isLogarithmic;
    for (int i = 0; time.low + (i - 0.5) * time.tick < time.high; i++) {
        const double t = time.tick * (round(time.low / time.tick) + i),
                     x = LEFT + WIDTH * shareOf(time, t);
        print(page,
              "<path d='M%.1f %dv%d' stroke='#ddd'/><text x='%.1f' y='%d' "
              "text-anchor='middle'>%g</text>\n",
              x, TOP, HEIGHT, x, TOP + HEIGHT + 15, t);
    }
    for (int i = 0; values.low + (i - 0.5) * values.tick < values.high; i++) {
        const double v = values.tick * (round(values.low / values.tick) + i),
                     y = TOP + HEIGHT * (1 - shareOf(values, v));
        print(page,
              "<path d='M%d %.1fh%d' stroke='#ddd'/><text x='%d' y='%.1f' "
              "text-anchor='end'>%g</text>\n",
              LEFT, y, WIDTH, LEFT - 5, y + 4, isLogarithmic ? pow(10, v) : v);
    }
    print(page, "<text x='%d' y='%d' text-anchor='middle'>%s</text>\n", LEFT + WIDTH / 2,
          TOP + HEIGHT + 32, argumentOf(history));
}

// Of each run of rows only the least and the greatest are drawn, so a long history keeps its peaks.
static void printCurve(Output *page, const History *history, int column, Axis time, Axis values)
{
    const int run = 1 + history->nRows / (2 * WIDTH);
    for (int start = 0; start < history->nRows; start += run) {
        int least = start, most = start;
        for (int row = start; row < start + run && row < history->nRows; row++) {
            least = plotted(history, row, column) < plotted(history, least, column) ? row : least;
            most = plotted(history, row, column) > plotted(history, most, column) ? row : most;
        }
        const int rows[] = {least < most ? least : most, least < most ? most : least};
        for (int i = 0; i < 1 + (least != most); i++)
            if (isfinite(plotted(history, rows[i], column)))
                print(page, "%.1f,%.1f ",
                      LEFT + WIDTH * shareOf(time, plotted(history, rows[i], 0)),
                      TOP + HEIGHT * (1 - shareOf(values, plotted(history, rows[i], column))));
    }
}

void printChart(Output *page, const History *history, int first, int count)
{
    const Axis time = axisFor(history, 0, 1), values = axisFor(history, first + 1, count);
    print(page, "<figure><figcaption>");
    printElement(page, "span", history->title);
    for (int i = 0; i < count; i++) {
        print(page, "<span style='color:%s'>&#9644; ", colours[i % COUNT(colours)]);
        printEscaped(page, history->names[first + i]);
        print(page, "</span>");
    }
    print(page, "</figcaption><svg viewBox='0 0 %d %d'>\n", LEFT + WIDTH + 25, TOP + HEIGHT + 38);
    printGrid(page, history, time, values);
    for (int i = 0; i < count; i++) {
        print(page, "<polyline fill='none' stroke-width='1.5' stroke='%s' points='",
              colours[i % COUNT(colours)]);
        printCurve(page, history, first + i + 1, time, values);
        print(page, "'/>\n");
    }
    print(page, "</svg></figure>\n");
}

void printTable(Output *page, const History *history)
{
    print(page, "<table><tr><th>%s</th>", argumentOf(history));
    for (int i = 0; i < history->nSeries; i++)
        printElement(page, "th", history->names[i]);
    const double *value = history->rows;
    for (int row = 0; row < history->nRows; row++) {
        print(page, "</tr><tr>");
        for (int i = 0; i <= history->nSeries; i++)
            print(page, "<td>%.6g</td>", *value++);
    }
    print(page, "</tr></table>\n");
}
