#include "dictionary/pattern.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include "core/memory.h"
#include "core/text.h"
#include "dictionary/budget.h"

enum { MOST_KILOBYTES = 16384 }; // for one match to backtrack in

struct Pattern {
    pcre2_code *code;
    size_t size;
    bool isNegated;
    const char *text;
    Place place;
};

static _Noreturn void failComplex(const Pattern *pattern)
{
    failAt(pattern->place,
           "the regular expression \"%.60s\" is too complex. Split it in two, or repeat less",
           pattern->text);
}

static void freeCode(void *pattern)
{
    pcre2_code_free(((Pattern *)pattern)->code);
}

// The length of a leading (?i), (?!) or (?!i), or 0.
static size_t flagsLength(const char *text)
{
    const size_t length = startsWith(text, "(?") ? 2 + strspn(text + 2, "!i") : 0;
    return length > 2 && text[length] == ')' && text[length + 1] ? length + 1 : 0;
}

Pattern *compilePattern(const char *text, Place place)
{
    checkKeyLength(text, place);
    Pattern *pattern = NEW(Pattern, 1);
    *pattern = (Pattern){.text = copyChars(text, strlen(text)), .place = place};
    int error = 0;
    size_t offset = 0;
    const size_t nFlags = flagsLength(text);
    pattern->isNegated = memchr(text, '!', nFlags);
    pattern->code =
        pcre2_compile((PCRE2_SPTR)text + nFlags, PCRE2_ZERO_TERMINATED,
                      PCRE2_ANCHORED | PCRE2_ENDANCHORED | PCRE2_NO_AUTO_CAPTURE | PCRE2_NEVER_UTF |
                          (memchr(text, 'i', nFlags) ? PCRE2_CASELESS : 0),
                      &error, &offset, NULL);
    if (!pattern->code) {
        if (error == PCRE2_ERROR_PATTERN_TOO_LARGE ||
            error == PCRE2_ERROR_PARENTHESES_NEST_TOO_DEEP)
            failComplex(pattern);
        unsigned char cause[200];
        pcre2_get_error_message(error, cause, sizeof cause);
        failAt(place, "\"%.200s\" is not a regular expression: %s.%s", text, cause,
               *text == '*' ? " For any text, write .*" : "");
    }
    onRelease(pattern, freeCode);
    pcre2_pattern_info(pattern->code, PCRE2_INFO_SIZE, &pattern->size);
    return pattern;
}

int patternSteps(const Pattern *pattern)
{
    return pattern ? (int)pattern->size : 0;
}

bool matchesPattern(const Pattern *pattern, const char *text)
{
    if (!pattern)
        return false;
    pcre2_match_context *limits = pcre2_match_context_create(NULL);
    pcre2_match_data *work = pcre2_match_data_create(1, NULL);
    int result = PCRE2_ERROR_NOMEMORY;
    if (limits && work) {
        pcre2_set_match_limit(limits, (uint32_t)(pattern->size * (strnlen(text, LONGEST_KEY) + 1)));
        pcre2_set_heap_limit(limits, MOST_KILOBYTES);
        result =
            pcre2_match(pattern->code, (PCRE2_SPTR)text, PCRE2_ZERO_TERMINATED, 0, 0, work, limits);
    }
    pcre2_match_data_free(work);
    pcre2_match_context_free(limits);
    if (result < PCRE2_ERROR_NOMATCH)
        failComplex(pattern);
    return (result >= 0) != pattern->isNegated;
}
