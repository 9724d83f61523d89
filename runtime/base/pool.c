#include "base/pool.h"

#include <stdalign.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/memory.h"

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

/* Each array is its own allocation, so that the sanitizers see its end. */
typedef struct formc_pool_block {
    alignas(max_align_t) struct formc_pool_block *previous;
    struct formc_pool_block *next;
} block;

void formc_pool_fail(formc_pool *pool)
{
    pool->failed = true;
    if (pool->escape)
        longjmp(*pool->escape, 1);
}

static bool fits(size_t count, size_t size)
{
    return size == 0 || count <= (PTRDIFF_MAX - sizeof(block)) / size;
}

/* The advice covers all of the array's pages, so that the mapping stays in one piece, which realloc
 * can move. */
void formc_ask_for_huge_pages(void *array, size_t bytes)
{
    if (bytes < (size_t)2 * HUGE_PAGE)
        return;
    const size_t lead = (uintptr_t)array % (size_t)sysconf(_SC_PAGESIZE);
    (void)madvise((char *)array - lead, lead + bytes, MADV_HUGEPAGE);
}

static void *attach(formc_pool *pool, block *added, size_t bytes)
{
    formc_ask_for_huge_pages(added, sizeof(block) + bytes);
    *added = (block){.next = pool->blocks};
    if (pool->blocks)
        pool->blocks->previous = added;
    pool->blocks = added;
    return added + 1;
}

static block *detach(formc_pool *pool, void *items)
{
    block *const removed = (block *)items - 1;
    *(removed->previous ? &removed->previous->next : &pool->blocks) = removed->next;
    if (removed->next)
        removed->next->previous = removed->previous;
    return removed;
}

void *formc_pool_array(formc_pool *pool, size_t count, size_t size)
{
    const bool has_room = fits(count, size) && formc_memory_has_room((double)(count * size));
    block *const added = has_room ? calloc(1, sizeof(block) + count * size) : NULL;
    if (added)
        return attach(pool, added, count * size);
    formc_pool_fail(pool);
    return NULL;
}

double *formc_pool_aligned(formc_pool *pool, size_t count)
{
    const size_t slack = CACHE_LINE / sizeof(double);
    double *const items = FORMC_NEW(pool, double, count < SIZE_MAX - slack ? count + slack : count);
    return items ? items + (-(uintptr_t)items % CACHE_LINE) / sizeof(double) : NULL;
}

void *formc_pool_copy(formc_pool *pool, const void *items, size_t count, size_t size)
{
    void *const copy = formc_pool_array(pool, count, size);
    if (copy && count > 0)
        memcpy(copy, items, count * size);
    return copy;
}

char *formc_pool_string(formc_pool *pool, const char *text)
{
    return formc_pool_copy(pool, text, strlen(text) + 1, 1);
}

void *formc_pool_resize(formc_pool *pool, void *items, size_t count, size_t size)
{
    block *const old = items ? detach(pool, items) : NULL;
    block *const moved = fits(count, size) ? realloc(old, sizeof(block) + count * size) : NULL;
    if (moved)
        return attach(pool, moved, count * size);
    if (old)
        attach(pool, old, 0);
    formc_pool_fail(pool);
    return NULL;
}

void formc_pool_release(formc_pool *pool, void *items)
{
    if (items)
        free(detach(pool, items));
}

void formc_pool_free(formc_pool *pool)
{
    for (block *next = pool->blocks; next;) {
        block *const current = next;
        next = current->next;
        free(current);
    }
    pool->blocks = NULL;
    pool->failed = false;
}

bool formc_pool_grow(formc_pool *pool, void *items_pointer, size_t *capacity, size_t wanted,
                     size_t size)
{
    const size_t doubled = *capacity < 4 ? 4 : 2 * *capacity;
    const size_t grown = wanted > doubled ? wanted : doubled;
    void *items;
    memcpy(&items, items_pointer, sizeof items);
    items = formc_pool_resize(pool, items, grown, size);
    if (!items)
        return false;
    memcpy(items_pointer, &items, sizeof items);
    *capacity = grown;
    return true;
}
