// The tokens of OpenFOAM's file format.
// A Source walks through a text, and the parser takes one token at a time from it.
#pragma once

#include "core/text.h"

typedef enum {
    TOKEN_END,
    TOKEN_PUNCTUATION, // one of ( ) { } ;
    TOKEN_WORD,        // includes $macros and #directives
    TOKEN_STRING,
    TOKEN_NUMBER,
    TOKEN_UNITS,   // [ ... ]
    TOKEN_VERBATIM // #{ ... #}
} TokenKind;

// Points into the source, between any delimiters.
typedef struct {
    TokenKind kind;
    const char *start;
    size_t length;
    double number;
    Place place;
} Token;

typedef struct {
    const char *at, *end; // *end is 0
    Place place;
    bool binary;
    int labelBytes, scalarBytes; // 0 until the header or a list shows it
} Source;

Source sourceOf(Text text, Place place);
// Skips space and comments, and returns the next character without taking it; 0 at the end.
char peek(Source *source);
Token nextToken(Source *source);
void expectPunctuation(Source *source, char wanted, const char *purpose);
double nextNumber(Source *source);
// The text up to the brace that closes the one at the cursor.
Token nextBraced(Source *source);

static inline bool isPunctuation(Token token, char c)
{
    return token.kind == TOKEN_PUNCTUATION && *token.start == c;
}

char *tokenText(Token token);
// For a message: 'text', or "the end of the file".
const char *describeToken(Token token);
_Noreturn void failNotANumber(Place place, const char *found);
