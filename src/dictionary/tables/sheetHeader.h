// The units that a spreadsheet's header gives for its columns.
// The reader of a spreadsheet's table asks here for each column.
#pragma once

#include "dictionary/tables/spreadsheet.h"
#include "dictionary/tables/tableReader.h"

typedef struct {
    const Spreadsheet *sheet;
    int nRows;          // above the numbers
    const int *columns; // of x, and then of each component
    bool inPercent[2];  // whether the cells of x, and of the value, end in '%'
} SheetHeader;

// Fails if the header names the variable over the values, and not over the first column.
void refuseSwappedColumns(const SheetHeader *header, Signature signature);
// Fills in `units`, or checks the header against those that it holds. Fails on a doubtful unit.
void readHeaderUnits(const SheetHeader *header, Signature signature, ColumnUnits *units);
