/* Allocation that cannot fail. What clients can make us hold is bounded, so running out aborts. */
#pragma once

#include <stddef.h>

#include "lib/base/macros.h"

#define ALLOCATES __attribute__((returns_nonnull, warn_unused_result))

/* A `count` of 0 is fine. */
ALLOCATES void *xcalloc(size_t count, size_t size);
ALLOCATES void *xreallocarray(void *block, size_t count, size_t size);
ALLOCATES char *xstrdup(const char *string);
ALLOCATES char *xstrndup(const char *string, size_t size);
ALLOCATES char *xasprintf(const char *format, ...) PRINTF_LIKE(1, 2);

#define xnew(type) ((type *)xcalloc(1, sizeof(type)))
