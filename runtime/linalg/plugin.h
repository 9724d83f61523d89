/* The PETSc plug-in. It is a library of its own, loaded on first use, because PETSc and MPI take
 * longer to start than a small problem takes to solve. */
#ifndef FORMC_LINALG_PLUGIN_H
#define FORMC_LINALG_PLUGIN_H

#include "linalg/operator.h"

#define FORMC_PLUGIN_FILE "libformc-petsc.so"
#define FORMC_PLUGIN_SYMBOL "formc_petsc_plugin_2" /* its number changes with this file */

typedef enum formc_plugin_job {
    FORMC_PLUGIN_CYCLE,    /* one cycle of algebraic multigrid */
    FORMC_PLUGIN_ELLIPTIC, /* a solver that PETSC_OPTIONS chooses; by default with that cycle */
    FORMC_PLUGIN_GENERAL   /* the same; by default with LU */
} formc_plugin_job;

typedef enum formc_plugin_effort {
    FORMC_PLUGIN_PLAIN,
    FORMC_PLUGIN_CHEAP,   /* a weaker cycle, whose set-up takes much less */
    FORMC_PLUGIN_THOROUGH /* a W-cycle, whose rate does not fall with the number of levels */
} formc_plugin_effort;

/* The matrix must outlive the solver. The other arrays are copied. */
typedef struct formc_plugin_request {
    formc_plugin_job job;
    const formc_sparse *a;
    int dim;
    int block;           /* consecutive unknowns that live at one node */
    const double *nodes; /* [node][dim], for rigid motions; or NULL */
    formc_plugin_effort effort;
    int field_count;
    const char *const *field_names;
    const int *fields; /* [row]; NULL where there is one field */
} formc_plugin_request;

/* Its functions take turns, so any thread may call them. */
typedef struct formc_plugin {
    formc_status (*create)(const formc_plugin_request *request, void **solver, formc_error *err);
    formc_status (*solve)(void *solver, const double *b, double *x, formc_error *err);
    void (*destroy)(void *solver);
} formc_plugin;

/* Whether its file is there. This does not load it. */
bool formc_plugin_exists(void);

/* Finds one of its tables of functions. `cure` ends the message if it cannot be loaded. */
formc_status formc_plugin_load(const char *symbol, const char *cure, const void **table,
                               formc_error *err);

/* Fails with FORMC_BAD_CALL if the plug-in cannot be loaded. */
formc_status formc_plugin_operator(formc_workshop *shop, const formc_plugin_request *request,
                                   formc_operator **result, formc_error *err);

#endif
