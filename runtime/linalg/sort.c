#include "linalg/sort.h"

#include <string.h>

enum { SHORT_LIST = 48, WIDTH = 4 };

typedef formc_index group __attribute__((vector_size(WIDTH * sizeof(formc_index))));

/* Each item goes to its rank. Counting those has no branch to mispredict, and is vectorised. */
static void sort_by_ranks(formc_index *items, size_t count)
{
    union {
        formc_index items[SHORT_LIST + WIDTH];
        group groups[SHORT_LIST / WIDTH + 1];
    } given;
    given.groups[count / WIDTH] = (group){0};
    memcpy(given.items, items, count * sizeof *items);
    for (size_t first = 0; first < count; first += WIDTH) {
        const group own = given.groups[first / WIDTH];
        group ranks = {0};
#pragma GCC unroll 2
        for (size_t j = 0; j < count; j++)
            ranks -= own > given.items[j];
        for (size_t k = 0; k < WIDTH && first + k < count; k++)
            items[ranks[k]] = own[k];
    }
}

/* A merge sort. */
void formc_sort_indices(formc_index *items, size_t count, formc_index *spare)
{
    if (count <= SHORT_LIST) {
        sort_by_ranks(items, count);
        return;
    }
    const size_t half = count / 2;
    formc_sort_indices(items, half, spare);
    formc_sort_indices(items + half, count - half, spare);
    if (items[half - 1] < items[half])
        return;
    memcpy(spare, items, half * sizeof *items);
    for (size_t left = 0, right = half, next = 0; left < half; next++)
        items[next] = right < count && items[right] < spare[left] ? items[right++] : spare[left++];
}
