// #include, #remove, #inputMode, #eval and their kin.
// The parser passes on each word that starts with #.
#pragma once

#include "dictionary/parserState.h"

// A directive where an entry should start, and one inside a value.
void applyDirective(Parser *parser, Dict *dict, Token directive);
void evaluateDirective(Parser *parser, Dict *scope, Token directive, Items *into);
