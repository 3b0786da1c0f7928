// Assertions for the C and C++ tests. A program goes on after one fails, and ends with `verdict`.

#ifndef CHECK_H
#define CHECK_H

#include <roadcache.h>

#include <math.h>
#include <stdio.h>
#include <string.h>

static int checks;
static int failures;

static inline void
check(bool holds, const char* text, int line)
{
    ++checks;
    if (!holds)
    {
        ++failures;
        fprintf(stderr, "line %d: %s\n  last error: %s\n", line, text, roadcache_last_error());
    }
}

static inline bool
said(const char* words)
{
    return strstr(roadcache_last_error(), words);
}

static inline int
verdict(void)
{
    printf("%d checks, %d failed\n", checks, failures);
    return failures > 0 ? 1 : 0;
}

#define CHECK(condition) check((condition), #condition, __LINE__)
#define NEAR(actual, expected, margin) CHECK(fabs((actual) - (expected)) <= (margin))
#define OK(call) check((call) == ROADCACHE_STATUS_OK, #call, __LINE__)

// The call gives this status, and its message has these words.
#define FAILS(status, words, call)                                                                 \
    check((call) == ROADCACHE_STATUS_##status && said(words), #call, __LINE__)

#endif
