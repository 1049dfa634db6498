// A law that is linear and the same everywhere is a matrix, which is much faster to apply.
// A material's reader puts this in the place of such a response.
#pragma once

#include "materialLaws/response.h"

// The law must have no state.
Response asMatrix(Response response);
