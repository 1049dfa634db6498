#include "core/text.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>

#include "core/memory.h"

enum { LONGEST_WORD = 80 };

bool endsWith(const char *text, const char *end)
{
    const size_t length = strlen(text), endLength = strlen(end);
    return length >= endLength && same(text + length - endLength, end);
}

bool isOneOf(const char *word, const char *words)
{
    const size_t wanted = strlen(word);
    while (*words) {
        const size_t length = strcspn(words, " ");
        if (length == wanted && strncmp(word, words, length) == 0)
            return true;
        words += length + (words[length] == ' ');
    }
    return false;
}

char *format(const char *text, ...)
{
    va_list arguments;
    va_start(arguments, text);
    const size_t size = (size_t)vsnprintf(NULL, 0, text, arguments) + 1;
    va_end(arguments);
    char *result = NEW(char, size);
    va_start(arguments, text);
    vsnprintf(result, size, text, arguments);
    va_end(arguments);
    return result;
}

char *copyChars(const char *start, size_t length)
{
    return memcpy(NEW(char, length + 1), start, length);
}

void textAdd(Text *text, const char *start, size_t length)
{
    text->chars = reserve(text->chars, text->length + length + 1, 1);
    memcpy(text->chars + text->length, start, length);
    text->length += length;
    text->chars[text->length] = '\0';
}

void textAddWord(Text *text, const char *word)
{
    if (text->length > 0)
        textAdd(text, " ", 1);
    textAdd(text, word, strlen(word));
}

const char *textOf(const Text *text)
{
    return text->chars ? text->chars : "";
}

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

// Levenshtein distance, blind to case.
static size_t editDistance(const char *a, size_t aLength, const char *b, size_t bLength)
{
    size_t row[LONGEST_WORD + 1];
    for (size_t j = 0; j <= bLength; j++)
        row[j] = j;
    for (size_t i = 1; i <= aLength; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= bLength; j++) {
            const bool differs =
                tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);
            const size_t best = smaller(diagonal + differs, smaller(row[j], row[j - 1]) + 1);
            diagonal = row[j];
            row[j] = best;
        }
    }
    return row[bLength];
}

const char *nearestWord(const char *word, const char *words)
{
    const size_t wanted = strlen(word);
    size_t bestDistance = wanted / 2 + 1, bestLength = 0;
    const char *best = NULL;
    while (*words && wanted <= LONGEST_WORD) {
        const size_t length = strcspn(words, " ");
        const size_t distance = editDistance(words, length, word, wanted);
        if (distance < bestDistance) {
            bestDistance = distance;
            bestLength = length;
            best = words;
        }
        words += length + (words[length] == ' ');
    }
    return best ? copyChars(best, bestLength) : NULL;
}

const char *suggestion(const char *word, const char *words)
{
    const char *nearest = nearestWord(word, words);
    return nearest && !same(nearest, word) ? format(" Did you mean '%s'?", nearest) : "";
}
