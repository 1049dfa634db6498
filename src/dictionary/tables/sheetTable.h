// Finds a table in a spreadsheet's file: its columns, its decimal mark and the units in its header.
// The reader of tables calls it for a file that is not in OpenFOAM's format.
#pragma once

#include "dictionary/tables/tableReader.h"

// `count` numbers of columns, in a list that may have one more inside it.
const int *readColumns(const Entry *entry, int count);
// Not yet converted: the header's units go into `units`, which holds those of the dictionary.
// `isCsv` if that asks for OpenFOAM's CSV reader, whose decimal mark is the point.
Table *readSheetTable(Text text, const char *path, Dict *dict, Signature signature, bool isCsv,
                      ColumnUnits *units);
