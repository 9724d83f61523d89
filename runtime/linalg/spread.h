/* Matrices and vectors that are spread over processes, and the plug-in's solvers for them.
 *
 * Each process has some of the rows and columns, in a numbering of its own, and the whole matrix is
 * the sum of their matrices. A vector is either such a sum too, and then is called partial, or has
 * the same value in each copy of an entry. */
#ifndef FORMC_LINALG_SPREAD_H
#define FORMC_LINALG_SPREAD_H

#include "base/processes.h"
#include "linalg/matrix.h"

/* The rows, or the columns. Each process owns consecutive numbers, in the order of its places. */
typedef struct formc_spread {
    formc_processes *processes;
    formc_index size, owned_count;
    formc_global first, whole_count;
    formc_global *numbers; /* [size]: among all processes; FORMC_NONE at a place that is unused */
    formc_halo *halo;
} formc_spread;

/* Numbers places whose homes[size] are known, and have the rank FORMC_NONE where they are unused.
 * The caller destroys the halo, after a failure too. */
formc_status formc_spread_create(formc_pool *pool, formc_processes *processes, formc_index size,
                                 const formc_remote *homes, formc_spread *spread, formc_error *err);

static inline bool formc_spread_owns(const formc_spread *spread, formc_index place)
{
    const formc_global number = spread->numbers[place];
    return number >= spread->first && number < spread->first + spread->owned_count;
}

/* Sums a partial vector. */
static inline formc_status formc_spread_complete(const formc_spread *spread, double *x,
                                                 formc_error *err)
{
    return formc_halo_combine(spread->halo, FORMC_SUM, x, err);
}

/* These take no partial vectors. */
double formc_spread_dot(const formc_spread *spread, const double *x, const double *y);
double formc_spread_norm(const formc_spread *spread, const double *x);

/* As formc_vector_random, but 0 at unused places. */
formc_status formc_spread_random(const formc_spread *spread, double *x, formc_error *err);

typedef enum formc_spread_method {
    FORMC_SPREAD_FACTORS,   /* MUMPS */
    FORMC_SPREAD_SMOOTHER,  /* Gauss-Seidel or incomplete LU on each process */
    FORMC_SPREAD_MULTIGRID, /* BoomerAMG */
    FORMC_SPREAD_ELASTIC,   /* smoothed aggregation, with the rigid motions */
    FORMC_SPREAD_STOKES,    /* multigrid, and a diagonal for the Schur complement */
    FORMC_SPREAD_DARCY      /* a diagonal, and multigrid for the Schur complement */
} formc_spread_method;

/* It and its arrays must outlive the solver. */
typedef struct formc_spread_request {
    formc_spread_method method;
    bool takes_options; /* PETSC_OPTIONS may change the method */
    bool symmetric;
    int most_steps;
    const formc_sparse *a;
    const formc_spread *rows, *columns;
    const double *row_scales, *column_scales; /* of the matrix that PETSc gets */
    double shift;                             /* added to the diagonal of that */

    int field_count;
    const int *fields; /* [column]; NULL where there is one */
    const char *const *field_names;
    const bool *is_multiplier; /* [field]: it belongs to the Schur complement */
    /* [field]: it is `Real`, and kept out of PETSc's matrix; NULL if none is. The rows are then
     * numbered as the columns. */
    const bool *is_border;

    int dim;
    int block;           /* consecutive unknowns that live at one node */
    int mode_count;      /* of rigid motions */
    const double *modes; /* [mode][column] */
} formc_spread_request;

static inline bool formc_spread_is_direct(const formc_spread_request *request)
{
    return request->method == FORMC_SPREAD_FACTORS && !request->takes_options;
}

/* Entry e, which is in that row, as PETSc gets it. */
static inline double formc_spread_scaled_entry(const formc_spread_request *request, formc_index row,
                                               formc_offset e)
{
    return request->row_scales[row] * request->a->values[e] *
           request->column_scales[request->a->indices[e]];
}

static inline bool formc_spread_is_border(const formc_spread_request *request, formc_index place)
{
    return request->is_border && request->columns->numbers[place] != FORMC_NONE &&
           request->is_border[request->fields[place]];
}

typedef struct formc_spread_solver formc_spread_solver;

/* All processes call these together, after a meeting, except for `abandon`. */
typedef struct formc_spread_solvers {
    formc_status (*create)(const formc_spread_request *request, formc_spread_solver **solver,
                           formc_error *err);
    /* Reads the matrix's values and the scales. A pivot that is zero gives FORMC_SINGULAR. */
    formc_status (*prepare)(formc_spread_solver *solver, formc_error *err);
    /* Solves with the scaled matrix, until the residual has fallen by `reduction`; a direct solver
     * also with its transpose. b is not partial. It adds to *steps. */
    formc_status (*solve)(formc_spread_solver *solver, bool transposed, const double *b, double *x,
                          double reduction, int *steps, formc_error *err);
    void (*abandon)(formc_spread_solver *solver); /* it is freed once all have done this */
} formc_spread_solvers;

#define FORMC_PROCESSES_SYMBOL "formc_petsc_processes_2" /* its number changes with these types */

/* The plug-in's formc_processes_create. */
typedef struct formc_process_maker {
    formc_status (*create)(const void *communicator, formc_processes **processes, formc_error *err);
} formc_process_maker;

#endif
