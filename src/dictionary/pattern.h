// Regular expressions, by PCRE2. The C library's take exponential time or memory on some short
// patterns, and cannot be given a limit.
#pragma once

#include "core/session.h"

typedef struct Pattern Pattern;

// A leading (?i) makes it blind to case, (?!) negates it, and (?!i) does both.
Pattern *compilePattern(const char *text, Place place);
// Whether it matches the whole text. NULL matches nothing.
bool matchesPattern(const Pattern *pattern, const char *text);
// Its compiled size, which is also the most work that a match may do for each character; 0 for
// NULL.
int patternSteps(const Pattern *pattern);
