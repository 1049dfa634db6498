// Memory belongs to the current session, which frees what is left when it closes.
// Allocate with NEW() or APPEND(), and release what is large or repeated, singly or back to a mark.
#pragma once

#include <stddef.h>

typedef struct {
    size_t nAllocations;
} MemoryMark;

// Zeroed, and never NULL.
void *allocate(size_t count, size_t size) __attribute__((returns_nonnull));
void *duplicate(const void *source, size_t count, size_t size) __attribute__((returns_nonnull));
// Makes room for `count` items in an array that may be NULL. New room is not zeroed.
void *reserve(void *array, size_t count, size_t size) __attribute__((returns_nonnull));
void release(void *memory);
// Runs `finish(memory)` just before the memory is freed: for handles of other libraries.
void onRelease(void *memory, void (*finish)(void *));

// For a large array. A page fault can cost more than a run spends on the 4 kB that it brings.
void askForHugePages(void *start, size_t bytes);

// Frees all that was first allocated after the mark, newest first.
MemoryMark memoryMark(void);
void releaseSince(MemoryMark mark);
// The same, up to a later mark.
void releaseBetween(MemoryMark mark, MemoryMark end);
// Exempts memory from every mark: it stays until it is released, or the session closes.
void keep(void *memory);

#define NEW(Type, count) ((Type *)allocate((size_t)(count), sizeof(Type)))
#define COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))
// The item is evaluated after the array has grown, so it must not itself append to it.
#define APPEND(array, count, ...)                                                                  \
    ((array) = reserve((array), (size_t)(count) + 1, sizeof(__typeof__(*(array)))),                \
     (array)[count] = (__VA_ARGS__), (void)(count)++)
