// electroMechanicalLaw: a muscle's tension along its fibres. It is registered among the wrappers,
// and gives the law within it an `active` stress.
#pragma once

#include "materialLaws/wrappers.h"

extern const WrapperType activeTensionWrapper;
