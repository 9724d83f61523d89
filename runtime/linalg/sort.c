#include "linalg/sort.h"

#include <string.h>

enum { SHORT_LIST = 64, WIDTH = 4, PAIR = 2 * WIDTH };

typedef formc_index group __attribute__((vector_size(WIDTH * sizeof(formc_index))));

/* Each item goes to its rank. Counting those has no branch to mispredict, and is vectorised. */
static void sort_by_ranks(formc_index *items, size_t count)
{
    union {
        formc_index items[SHORT_LIST];
        group groups[SHORT_LIST / WIDTH];
    } given, ranks;
    for (size_t k = 0; k < (count + PAIR - 1) / PAIR * PAIR; k++)
        given.items[k] = k < count ? items[k] : 0;
    for (size_t g = 0; g * WIDTH < count; g += 2) {
        group first = {0}, second = {0};
        for (size_t j = 0; j < count; j++) {
            first -= given.groups[g] > items[j];
            second -= given.groups[g + 1] > items[j];
        }
        ranks.groups[g] = first;
        ranks.groups[g + 1] = second;
    }
    for (size_t k = 0; k < count; k++)
        items[ranks.items[k]] = given.items[k];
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
