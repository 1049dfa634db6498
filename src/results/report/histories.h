// The files of function objects, read back for the page.
// The report calls it for each table that the run has written.
#pragma once

#include "caseFiles/output.h"

// `argument` is as in a History.
void printOutputTable(Output *page, const char *path, const char *title, const char *argument);
