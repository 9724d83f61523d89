/* The ways to factorise an equilibrated square matrix. direct.c chooses among them. */
#ifndef FORMC_LINALG_FACTOR_H
#define FORMC_LINALG_FACTOR_H

#include "linalg/matrix.h"

/* Each kind of factor starts with this. It refers to its matrix, whose pattern must not change. */
typedef struct formc_factor formc_factor;
struct formc_factor {
    const char *name;
    /* Factorises the present values, and reuses the analysis of the pattern. FORMC_SINGULAR, with
     * no message, says that this kind cannot: a pivot is zero, or has the wrong sign. */
    formc_status (*factorise)(formc_factor *factor, formc_error *err);
    /* x and b differ. */
    formc_status (*solve)(formc_factor *factor, bool transposed, const double *b, double *x,
                          formc_error *err);
    void (*destroy)(formc_factor *factor);
    bool is_stable; /* backward, whatever the right side */
};

/* Each leaves *factor NULL, without failing, if the pattern is not of its kind. */
typedef formc_status formc_factor_maker(const formc_sparse *a, bool symmetric,
                                        formc_factor **factor, formc_error *err);

formc_factor_maker formc_factor_by_blocks; /* small blocks that are not coupled */
formc_factor_maker formc_factor_bordered;  /* a few dense rows and columns */
formc_factor_maker formc_factor_cholesky;  /* symmetric, and positive or negative definite */
formc_factor_maker formc_factor_lu;        /* any, with pivots that keep it sparse */
formc_factor_maker formc_factor_stable_lu; /* any, with the largest pivots */

static inline void formc_factor_destroy(formc_factor *factor)
{
    if (factor)
        factor->destroy(factor);
}

/* A list of kinds, of which each takes over when the one before it fails. */
typedef struct formc_fallback {
    formc_factor_maker *const *next; /* ends in NULL */
    formc_factor *factor;            /* the one in use, or NULL */
} formc_fallback;

/* Factorises with the first kind that can, from the one in use on. FORMC_SINGULAR, with no message,
 * if none can. */
formc_status formc_fallback_factorise(formc_fallback *fallback, const formc_sparse *a,
                                      bool symmetric, formc_error *err);

/* Gives up the kind in use. */
void formc_fallback_drop(formc_fallback *fallback);

#endif
