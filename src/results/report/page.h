// One HTML page with no script, that needs no other file.
// Open it, print its elements in order, and close it.
#pragma once

#include "caseFiles/output.h"

// Text from a case may reach the page only through printEscaped(), as all of these do.
Output *openPage(const char *path, const char *title);
void closePage(Output *page);
void printEscaped(Output *page, const char *text);
// <tag>text</tag>
void printElement(Output *page, const char *tag, const char *text);

// Rows of a time and `nSeries` values.
typedef struct {
    const char *title;
    const char *const *names;
    int nSeries, nRows;
    double *rows;
    bool isLogarithmic;
    const char *argument; // what stands for the time, with its unit; or NULL
} History;
