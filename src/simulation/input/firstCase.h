// -init: a commented case for the patches of a mesh.
// It writes only the files that are missing.
#pragma once

#include "caseFiles/case.h"

void writeFirstCase(const Case *foamCase);
