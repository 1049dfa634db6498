// Finds, for any law, the strain in one direction that leaves no normal stress in it.
// A material's reader wraps its response in this, once for each thin direction.
#pragma once

#include "materialLaws/response.h"

Response withPlaneStress(Response response, Vector normal, bool finiteStrain);
