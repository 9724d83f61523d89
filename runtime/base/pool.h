/* Checked allocation. A pool owns memory of one lifetime, and frees it all at once.
 *
 * A failure is remembered, so a function can make several arrays and check once. */
#ifndef FORMC_BASE_POOL_H
#define FORMC_BASE_POOL_H

#include <setjmp.h>
#include <stdbool.h>

#include "base/error.h"

/* Starts as {0}, and may be moved by assignment. */
typedef struct formc_pool {
    struct formc_pool_block *blocks;
    bool failed;
    jmp_buf *escape; /* if set, a failure jumps there instead of returning NULL */
} formc_pool;

/* `count` zeroed items. NULL only on failure, even for no items. */
void *formc_pool_array(formc_pool *pool, size_t count, size_t size);
#define FORMC_NEW(pool, type, count) ((type *)formc_pool_array(pool, (size_t)(count), sizeof(type)))

/* Zeroed doubles that start on a cache line. They cannot be resized or released on their own. */
double *formc_pool_aligned(formc_pool *pool, size_t count);

void *formc_pool_copy(formc_pool *pool, const void *items, size_t count, size_t size);
char *formc_pool_string(formc_pool *pool, const char *text);

/* Like realloc: added items are not zeroed, and after a failure the old array remains. */
void *formc_pool_resize(formc_pool *pool, void *items, size_t count, size_t size);

/* Frees one array early. Accepts NULL. */
void formc_pool_release(formc_pool *pool, void *items);

/* Frees everything, and leaves the pool ready for use. */
void formc_pool_free(formc_pool *pool);

/* Saves most of the page faults of a large, untouched array. A pool does this for its own. */
void formc_ask_for_huge_pages(void *array, size_t bytes);

/* Records a failure to allocate, or jumps. */
void formc_pool_fail(formc_pool *pool);

static inline formc_status formc_pool_check(const formc_pool *pool, formc_error *err)
{
    return pool->failed ? formc_fail_memory(err) : FORMC_OK;
}

/* An array that grows. It starts as {0}. */
#define FORMC_ARRAY(type)                                                                          \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }

/* Each is false on failure. The value to push must not itself push to the same array. */
#define FORMC_RESERVE(pool, array, wanted)                                                         \
    formc_pool_reserve(pool, &(array)->items, &(array)->capacity, wanted, sizeof *(array)->items)
#define FORMC_PUSH(pool, array, ...)                                                               \
    (FORMC_RESERVE(pool, array, (array)->count + 1)                                                \
         ? ((array)->items[(array)->count] = (__VA_ARGS__), (array)->count++, true)                \
         : false)

/* A loop in which `item` points at each item of an array, which must not grow meanwhile. */
#define FORMC_EACH(type, item, array)                                                              \
    for (type *item = (array).items; item && item < (array).items + (array).count; item++)

bool formc_pool_grow(formc_pool *pool, void *items_pointer, size_t *capacity, size_t wanted,
                     size_t size);

static inline bool formc_pool_reserve(formc_pool *pool, void *items_pointer, size_t *capacity,
                                      size_t wanted, size_t size)
{
    return wanted <= *capacity || formc_pool_grow(pool, items_pointer, capacity, wanted, size);
}

#endif
