// Writes OpenFOAM files: ascii or binary, plain or gzipped.
// Open an Output, print to it and close it. A failure of the system names the file.
#pragma once

#include "dictionary/dictionary.h"

typedef struct {
    bool binary, compressed;
    int precision;
} FileFormat;

typedef struct Output Output;

// Writes the FoamFile header too, unless `className` is NULL. A failure to write is reported
// by the call that meets it, or by closeOutput().
Output *openOutput(const char *path, const char *className, FileFormat fileFormat);
void closeOutput(Output *output);

void print(Output *output, const char *text, ...) PRINTF_LIKE(2, 3);
void printBytes(Output *output, const void *bytes, size_t count);
// "key uniform ...;" if all elements are equal, else "key nonuniform List<type> ...;"
void printValues(Output *output, int indent, const char *key, const double *numbers, int count,
                 int width);
// Always as a list, with all digits.
void printList(Output *output, int indent, const char *key, const double *numbers, int count,
               int width);
// The value as it was read, under the name `key`.
void printEntry(Output *output, int indent, const char *key, const Entry *entry);
// In quotes if it would not read back as one word.
const char *keyText(const char *key);
