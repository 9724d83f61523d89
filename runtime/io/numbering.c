#include "io/numbering.h"

#include <stdlib.h>

/* A table may take this many places for each entry. */
enum { MAX_SPARSENESS = 16 };

void formc_numbering_add(formc_pool *pool, formc_numbering *numbering, formc_global number)
{
    const size_t index = numbering->entries.count;
    numbering->is_irregular |=
        index > 0 && (numbering->greatest == INT64_MAX || number != numbering->greatest + 1);
    if (index == 0 || number < numbering->least)
        numbering->least = number;
    if (index == 0 || number > numbering->greatest)
        numbering->greatest = number;
    numbering->sealed = 0;
    (void)FORMC_PUSH(pool, &numbering->entries, (formc_numbered){number, (formc_index)index});
}

static int compare_entries(const void *left, const void *right)
{
    const formc_numbered *const a = left, *const b = right;
    if (a->number != b->number)
        return a->number < b->number ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

void formc_numbering_seal(formc_pool *pool, formc_numbering *numbering)
{
    const size_t count = numbering->entries.count;
    if (!numbering->is_irregular)
        numbering->sealed = count;
    if (numbering->sealed == count)
        return;
    formc_pool_release(pool, numbering->table);
    numbering->table = NULL;
    const uint64_t span = (uint64_t)numbering->greatest - (uint64_t)numbering->least;
    if (span / MAX_SPARSENESS > count) {
        qsort(numbering->entries.items, count, sizeof(formc_numbered), compare_entries);
    } else {
        numbering->table = FORMC_NEW(pool, formc_index, span + 1);
        if (!numbering->table)
            return;
        /* It holds each index plus 1, so that the gaps need not be written. */
        for (size_t i = count; i-- > 0;) {
            const formc_numbered entry = numbering->entries.items[i];
            numbering->table[entry.number - numbering->least] = entry.index + 1;
        }
    }
    numbering->sealed = count;
}

formc_index formc_numbering_search(const formc_numbering *numbering, formc_global number)
{
    if (numbering->table)
        return numbering->table[number - numbering->least] - 1;
    const formc_numbered *const entries = numbering->entries.items;
    size_t low = 0, high = numbering->sealed - 1;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (entries[middle].number < number)
            low = middle + 1;
        else
            high = middle;
    }
    return entries[low].number == number ? entries[low].index : FORMC_NONE;
}
