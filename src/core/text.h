// Strings in the session's memory.
// format() takes the place of a buffer and snprintf(), and a Text grows as it is added to.
#pragma once

#include <string.h>

#include "core/session.h"

typedef struct {
    char *chars; // NULL until something is added
    size_t length;
} Text;

static inline bool same(const char *a, const char *b)
{
    return strcmp(a, b) == 0;
}

static inline bool startsWith(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

bool endsWith(const char *text, const char *end);
// Whether `word` is one of the space-separated `words`.
bool isOneOf(const char *word, const char *words);

char *format(const char *text, ...) PRINTF_LIKE(1, 2);
char *copyChars(const char *start, size_t length);
void textAdd(Text *text, const char *start, size_t length);
// Adds a word to a space-separated list.
void textAddWord(Text *text, const char *word);
const char *textOf(const Text *text);

// The one of the space-separated `words` that `word` most resembles, or NULL if none does.
const char *nearestWord(const char *word, const char *words);
// " Did you mean 'x'?", or nothing.
const char *suggestion(const char *word, const char *words);
