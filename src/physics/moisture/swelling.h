// hygroMechanicalLaw, the wrapper by which moisture swells any law. Its dictionary also holds the
// material's diffusivity.
#pragma once

#include "materialLaws/wrappers.h"

extern const WrapperType swellingWrapper;
