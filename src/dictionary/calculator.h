// The arithmetic of #eval and #calc. muparser, which loads use, has no vectors and no integers.
// A directive passes it the text, with its macros already expanded.
#pragma once

#include "dictionary/budget.h"
#include "dictionary/dictionary.h"

typedef enum { LANGUAGE_EVAL, LANGUAGE_CALC } Language;

// A number, or the list of a vector's or a tensor's components. The text has no macros or comments.
Item calculate(const char *text, Language language, Budget *budget, Place place);
// As a case would have it, with all its digits.
Item numberItem(double value, Place place);
