/* Finding things by the numbers that a file gives them, which may have gaps of any size. */
#ifndef FORMC_IO_NUMBERING_H
#define FORMC_IO_NUMBERING_H

#include "base/pool.h"

typedef struct formc_numbered {
    formc_global number;
    formc_index index;
} formc_numbered;

/* Starts as {0}. Add numbers, then seal it, then look them up. */
typedef struct formc_numbering {
    FORMC_ARRAY(formc_numbered) entries;
    size_t sealed; /* how many of them can be found */
    /* Numbers that count up one by one need no search. If the gaps are small, there is a table by
     * number. If not, the entries are sorted. */
    bool is_irregular;
    formc_index *table;
    formc_global least, greatest;
} formc_numbering;

/* Gives this number to the next index. Both leave a failure in the pool. */
void formc_numbering_add(formc_pool *pool, formc_numbering *numbering, formc_global number);
void formc_numbering_seal(formc_pool *pool, formc_numbering *numbering);

/* formc_numbering_find for a number within the range of an irregular numbering. */
formc_index formc_numbering_search(const formc_numbering *numbering, formc_global number);

/* The first index that has this number, or FORMC_NONE. */
static inline formc_index formc_numbering_find(const formc_numbering *numbering,
                                               formc_global number)
{
    if (numbering->sealed == 0 || number < numbering->least || number > numbering->greatest)
        return FORMC_NONE;
    return numbering->is_irregular ? formc_numbering_search(numbering, number)
                                   : (formc_index)(number - numbering->least);
}

#endif
