/* A matrix that falls apart into small blocks, such as one for each cell, is solved block by block.
 * The blocks are the connected parts of its graph, so their unknowns need not be consecutive. */
#include "element/dense.h"
#include "linalg/factor.h"
#include "linalg/sets.h"
#include "linalg/vector.h"

enum { LARGEST_BLOCK = 1024, MOST_FILL = 4 };

typedef struct blocks {
    formc_factor base;
    formc_pool pool;
    const formc_sparse *a;
    formc_index count;
    formc_index *starts;  /* [count + 1], into `members` and `pivots` */
    formc_index *members; /* [rows]: the unknowns, block by block */
    formc_index *places;  /* [rows]: each unknown's place in its block */
    int *pivots;
    double *factors; /* one dense matrix after another */
    double *work;
} blocks;

/* Joins the unknowns that are coupled. False as soon as a block is too large. */
static bool connect(const formc_sparse *a, formc_index *parents, formc_index *sizes)
{
    for (formc_index i = 0; i < a->rows; i++) {
        parents[i] = i;
        sizes[i] = 1;
    }
    for (formc_index i = 0; i < a->rows; i++) {
        const formc_index root = formc_root_of(parents, i);
        for (formc_offset e = a->starts[i]; e < a->starts[i + 1]; e++) {
            const formc_index other = formc_root_of(parents, a->indices[e]);
            if (other == root)
                continue;
            parents[other] = root;
            sizes[root] += sizes[other];
            sizes[other] = 0;
        }
        if (sizes[root] > LARGEST_BLOCK)
            return false;
    }
    return true;
}

/* Lists the blocks, given their sizes at their roots. False if they are mostly empty. */
static bool list_blocks(blocks *f, formc_index *parents, formc_index *sizes)
{
    const formc_index n = f->a->rows;
    formc_offset entries = 0;
    for (formc_index i = 0; i < n; i++) {
        entries += (formc_offset)sizes[i] * sizes[i];
        f->count += sizes[i] > 0;
    }
    if (f->count == 1 || entries > MOST_FILL * formc_sparse_count(f->a))
        return false;
    f->starts = FORMC_NEW(&f->pool, formc_index, f->count + 1);
    f->members = FORMC_NEW(&f->pool, formc_index, n);
    f->places = FORMC_NEW(&f->pool, formc_index, n);
    f->pivots = FORMC_NEW(&f->pool, int, n);
    f->factors = FORMC_NEW(&f->pool, double, entries);
    f->work = FORMC_NEW(&f->pool, double, LARGEST_BLOCK);
    if (f->pool.failed)
        return false;
    formc_index *const next = sizes; /* at each root, where its next member goes */
    for (formc_index i = 0, block = 0; i < n; i++) {
        if (sizes[i] > 0) {
            f->starts[block + 1] = f->starts[block] + sizes[i];
            next[i] = f->starts[block++];
        }
    }
    for (formc_index i = 0; i < n; i++)
        f->members[next[formc_root_of(parents, i)]++] = i;
    for (formc_index block = 0; block < f->count; block++)
        for (formc_index k = f->starts[block]; k < f->starts[block + 1]; k++)
            f->places[f->members[k]] = k - f->starts[block];
    return true;
}

static formc_status factorise(formc_factor *factor, formc_error *err)
{
    (void)err;
    blocks *const f = (blocks *)factor;
    const formc_sparse *const a = f->a;
    double *dense = f->factors;
    for (formc_index block = 0; block < f->count; block++) {
        const formc_index first = f->starts[block];
        const int size = f->starts[block + 1] - first;
        formc_vector_zero(size * size, dense);
        for (int k = 0; k < size; k++) {
            const formc_index i = f->members[first + k];
            for (formc_offset e = a->starts[i]; e < a->starts[i + 1]; e++)
                dense[k * size + f->places[a->indices[e]]] = a->values[e];
        }
        if (!formc_dense_factor(size, dense, f->pivots + first))
            return FORMC_SINGULAR;
        dense += (size_t)size * (size_t)size;
    }
    return FORMC_OK;
}

static formc_status solve(formc_factor *factor, bool transposed, const double *b, double *x,
                          formc_error *err)
{
    (void)err;
    blocks *const f = (blocks *)factor;
    const double *dense = f->factors;
    for (formc_index block = 0; block < f->count; block++) {
        const formc_index first = f->starts[block];
        const int size = f->starts[block + 1] - first;
        for (int k = 0; k < size; k++)
            f->work[k] = b[f->members[first + k]];
        formc_dense_solve_one(size, dense, f->pivots + first, transposed, f->work);
        for (int k = 0; k < size; k++)
            x[f->members[first + k]] = f->work[k];
        dense += (size_t)size * (size_t)size;
    }
    return FORMC_OK;
}

static void destroy(formc_factor *factor)
{
    formc_pool pool = ((blocks *)factor)->pool;
    formc_pool_free(&pool);
}

formc_status formc_factor_by_blocks(const formc_sparse *a, bool symmetric, formc_factor **factor,
                                    formc_error *err)
{
    (void)symmetric;
    *factor = NULL;
    formc_pool pool = {0};
    blocks *const f = FORMC_NEW(&pool, blocks, 1);
    if (!f)
        return formc_fail_memory(err);
    *f = (blocks){{"LU, block by block", factorise, solve, destroy, false}, .pool = pool, .a = a};
    formc_index *const parents = FORMC_NEW(&f->pool, formc_index, a->rows);
    formc_index *const sizes = FORMC_NEW(&f->pool, formc_index, a->rows);
    if (!f->pool.failed && connect(a, parents, sizes) && list_blocks(f, parents, sizes)) {
        formc_pool_release(&f->pool, parents);
        formc_pool_release(&f->pool, sizes);
        *factor = &f->base;
        return FORMC_OK;
    }
    const formc_status status = formc_pool_check(&f->pool, err);
    destroy(&f->base);
    return status;
}
