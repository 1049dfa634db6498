#include "dictionary/arrays.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdint.h>

#include "core/memory.h"

enum { LONGEST_REPEAT = 1 << 25, TEXT_AFTER_LIST = 16 };

static const struct {
    const char *name;
    int width;
} types[] = {{"scalar", 1}, {"vector", 3}, {"symmTensor", 6},
             {"tensor", 9}, {"point", 3},  {"sphericalTensor", 1}};

int widthOfType(const char *name)
{
    for (int i = 0; i < COUNT(types); i++)
        if (same(name, types[i].name))
            return types[i].width;
    return 0;
}

const char *typeOfWidth(int width)
{
    for (int i = 0; i < COUNT(types); i++)
        if (width == types[i].width)
            return types[i].name;
    return "list";
}

int toLabel(double value, Place place)
{
    if (!(fabs(value) <= INT_MAX - 1) || value != (int)value)
        failAt(place, "expected a whole number below 2^31, but found %.15g. Correct it", value);
    return (int)value;
}

int readListSize(Source *source)
{
    if (peek(source) == '(')
        return -1;
    const double number = nextNumber(source);
    const int size = toLabel(number, source->place);
    if (size < 0)
        failAt(source->place, "a list cannot have %d items", size);
    return size;
}

int repeatAhead(Source source)
{
    const int size = readListSize(&source);
    return size > 0 && size <= LONGEST_REPEAT && peek(&source) == '{' ? size : 0;
}

void checkListSize(Place place, int declared, int found)
{
    if (declared >= 0 && declared != found)
        failAt(
            place,
            "the list that starts here declares %d items but has %d. Correct the count or the list",
            declared, found);
}

static void checkRoom(int count, int more, Place place)
{
    if (count > INT_MAX - 1 - more)
        failAt(place, "a list may hold fewer than 2^31 items. Split the mesh with decomposePar");
}

static void readElement(Source *source, int width, double *element)
{
    const bool bracketed = width > 1 || peek(source) == '(';
    if (bracketed)
        expectPunctuation(source, '(', "before an element's components");
    for (int i = 0; i < width; i++)
        element[i] = nextNumber(source);
    if (bracketed)
        expectPunctuation(source, ')', "after an element's components");
}

// N{element}: the size is not bounded by the file's, so it has a limit of its own.
static bool readRepeated(Source *source, int size, int width, double *element)
{
    if (size < 0 || peek(source) != '{')
        return false;
    if (size > LONGEST_REPEAT / width)
        failAt(source->place,
               "a repeated list may hold at most %d numbers. Use 'uniform', or write the list out",
               LONGEST_REPEAT);
    source->at++;
    readElement(source, width, element);
    expectPunctuation(source, '}', "after the repeated element");
    return true;
}

// An empty binary list may omit its brackets.
static const char *binaryBlock(Source *source, int size, size_t elementBytes)
{
    if (size == 0 && peek(source) != '(')
        return source->at;
    expectPunctuation(source, '(', "to open the list");
    const char *start = source->at;
    const size_t bytes = (size_t)size * elementBytes;
    if (bytes >= (size_t)(source->end - start))
        failAt(source->place,
               "the file is truncated: it ends inside a list of %d items. Write it again", size);
    if (start[bytes] != ')')
        failAt(source->place,
               "the binary list does not end after its %d items. Is 'arch' in the header right?",
               size);
    source->at += bytes + 1;
    return start;
}

// Whether the list at the cursor would close after that many bytes, with text after it.
static bool closesAfter(Source source, size_t bytes)
{
    if (peek(&source) != '(' || bytes + 1 >= (size_t)(source.end - source.at))
        return false;
    const char *end = source.at + 1 + bytes;
    if (*end != ')')
        return false;
    for (const char *c = end + 1; c < source.end && c - end <= TEXT_AFTER_LIST && *c != '('; c++)
        if (!isspace((unsigned char)*c) && (c == end + 1 ? *c != ';' : !isprint((unsigned char)*c)))
            return false;
    return true;
}

// OpenFOAM.org writes no 'arch', so the first list that has numbers shows their size.
static size_t scalarSize(Source *source, size_t count)
{
    if (source->scalarBytes == 0 && count > 0) {
        const bool isSingle = closesAfter(*source, 4 * count);
        if (isSingle && closesAfter(*source, 8 * count))
            failAt(source->place, "this binary list could be in single or double precision. Add "
                                  "arch \"scalar=32\"; or arch \"scalar=64\"; to the header");
        source->scalarBytes = isSingle ? 4 : 8;
    }
    return (size_t)source->scalarBytes;
}

// The upper half of a wide label never looks like text.
static size_t labelSize(Source *source, size_t count)
{
    if (source->labelBytes == 0 && count > 0)
        source->labelBytes =
            !closesAfter(*source, 4 * count) && closesAfter(*source, 8 * count) ? 8 : 4;
    return (size_t)source->labelBytes;
}

static double *readBinaryNumbers(Source *source, int size, int width)
{
    const size_t count = (size_t)size * (size_t)width, bytes = scalarSize(source, count);
    const char *block = binaryBlock(source, size, (size_t)width * bytes);
    double *numbers = NEW(double, count);
    for (size_t i = 0; i < count; i++) {
        float single = 0;
        memcpy(bytes == 4 ? (void *)&single : (void *)&numbers[i], block + i * bytes, bytes);
        if (bytes == 4)
            numbers[i] = single;
        if (!isfinite(numbers[i]))
            failNotANumber(source->place, "nan or inf in a binary list");
    }
    return numbers;
}

double *readNumberArray(Source *source, int width, int *count)
{
    const int size = readListSize(source);
    const Place start = source->place;
    const size_t elementBytes = (size_t)width * sizeof(double);
    double element[9] = {0};
    *count = size;
    if (readRepeated(source, size, width, element)) {
        double *numbers = allocate((size_t)size, elementBytes);
        for (int i = 0; i < size * width; i++)
            numbers[i] = element[i % width];
        return numbers;
    }
    if (source->binary && size >= 0)
        return readBinaryNumbers(source, size, width);
    double *numbers = NEW(double, 0);
    expectPunctuation(source, '(', "to open the list");
    for (*count = 0; peek(source) != ')'; ++*count) {
        checkRoom(*count, 1, start);
        const bool isSpare = size >= 0 && *count >= size; // only counted, for the message
        if (!isSpare)
            numbers = reserve(numbers, (size_t)*count + 1, elementBytes);
        readElement(source, width, isSpare ? element : numbers + (size_t)*count * (size_t)width);
    }
    source->at++;
    checkListSize(start, size, *count);
    return numbers;
}

static void appendBinaryLabels(Source *source, int size, int **labels, int *count)
{
    const size_t bytes = labelSize(source, (size_t)size);
    const char *block = binaryBlock(source, size, bytes);
    checkRoom(*count, size, source->place);
    *labels = reserve(*labels, (size_t)*count + (size_t)size, sizeof(int));
    for (size_t i = 0; i < (size_t)size; i++) {
        int32_t narrow = 0;
        int64_t wide = 0;
        memcpy(bytes <= 4 ? (void *)&narrow : (void *)&wide, block + i * bytes, bytes);
        (*labels)[(*count)++] = bytes <= 4 ? narrow : toLabel((double)wide, source->place);
    }
}

void appendLabelArray(Source *source, int **labels, int *count)
{
    const int size = readListSize(source), before = *count;
    const Place start = source->place;
    double repeated = 0;
    if (readRepeated(source, size, 1, &repeated)) {
        if (before > LONGEST_REPEAT - size)
            failAt(start, "repeated lists N{...} make more than %d numbers. Write them out",
                   LONGEST_REPEAT);
        for (int i = 0; i < size; i++)
            APPEND(*labels, *count, toLabel(repeated, start));
    } else if (source->binary && size >= 0) {
        appendBinaryLabels(source, size, labels, count);
    } else {
        expectPunctuation(source, '(', "to open the list");
        while (peek(source) != ')') {
            const double number = nextNumber(source);
            checkRoom(*count, 1, start);
            APPEND(*labels, *count, toLabel(number, source->place));
        }
        source->at++;
        checkListSize(start, size, *count - before);
    }
}

int *readLabelArray(Source *source, int *count)
{
    int *labels = NEW(int, 0);
    *count = 0;
    appendLabelArray(source, &labels, count);
    return labels;
}
