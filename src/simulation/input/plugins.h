// Turns the types of a user's library into registered ones.
// It loads controlDict's `libs` once, before any type is looked up.
#pragma once

#include "dictionary/dictionary.h"

void loadPlugins(Dict *controls);
