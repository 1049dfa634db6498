// Numbers as text.
// Fields are long, so these take the place of the C library's slower conversions.
#pragma once

enum { LONGEST_NUMERAL = 32 };

// As printf's "%.*g" would, but several times as fast. Returns the end, which it does not mark.
char *putNumber(char *text, double value, int precision);
