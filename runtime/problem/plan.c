#include "problem/plan.h"

#include <math.h>

#include "linalg/coarsest.h"
#include "linalg/incomplete.h"
#include "linalg/plugin.h"
#include "problem/iterative.h"
#include "problem/split.h"

/* ---- What fits ---- */

static bool has_multigrid(const formc_system *system)
{
    for (int j = 0; j < system->column_count; j++)
        if (formc_has_hierarchy(system->columns[j].space))
            return formc_is_galerkin(system);
    return false;
}

/* Left to itself, formc takes actions where they are cheaper than products with the matrix. */
static bool wants_actions(const formc_system *system)
{
    const formc_solver choice = system->instance->options.solver;
    const formc_space *const space = system->columns[0].space;
    const bool pays = space->element->traits.has_trace && space->element->size >= 6;
    return (choice == FORMC_SOLVER_MATRIX_FREE || (choice == FORMC_SOLVER_AUTO && pays)) &&
           !system->is_assembled && !system->is_projection && formc_action_fits(system) &&
           formc_is_galerkin(system) && formc_has_coarser_level(space);
}

/* With upwind fluxes, incomplete LU is nearly exact and multigrid fails. In a continuous space it
 * is the other way round, even with streamline diffusion. */
static bool may_be_upwind(const formc_system *system)
{
    return system->column_count == 1 && !system->structure.symmetric &&
           !system->columns[0].space->element->traits.has_trace;
}

static bool fits(const formc_system *system, formc_plan plan)
{
    const formc_solver choice = system->instance->options.solver;
    const bool symmetric = system->structure.symmetric;
    if (choice == FORMC_SOLVER_PETSC || plan == FORMC_PLAN_PETSC)
        return choice == FORMC_SOLVER_PETSC && plan == FORMC_PLAN_PETSC;
    switch (plan) {
    case FORMC_PLAN_MATRIX_FREE:
        return wants_actions(system) && symmetric;
    case FORMC_PLAN_MATRIX_FREE_GMRES:
        return wants_actions(system) && choice == FORMC_SOLVER_MATRIX_FREE;
    case FORMC_PLAN_SYMMETRIC:
        return has_multigrid(system) && symmetric;
    case FORMC_PLAN_GMRES:
        return has_multigrid(system);
    case FORMC_PLAN_PATIENT_GMRES:
        return has_multigrid(system) && may_be_upwind(system);
    default:
        return choice != FORMC_SOLVER_AUTO || !symmetric;
    }
}

formc_plan formc_plan_from(const formc_system *system, formc_plan plan)
{
    while (plan < FORMC_PLAN_NONE && !fits(system, plan))
        plan++;
    return plan;
}

bool formc_plan_is_doubtful(const formc_system *system, formc_plan plan)
{
    return may_be_upwind(system) &&
           (plan == FORMC_PLAN_MATRIX_FREE_GMRES || plan == FORMC_PLAN_GMRES);
}

bool formc_plan_is_matrix_free(formc_plan plan)
{
    return plan == FORMC_PLAN_MATRIX_FREE || plan == FORMC_PLAN_MATRIX_FREE_GMRES;
}

/* Otherwise the direct solver takes the system cell by cell. */
static bool couples_cells(const formc_system *system)
{
    const formc_module *const module = system->instance->state.module;
    for (const formc_block *b = system->blocks; b < system->blocks + system->block_count; b++) {
        const formc_form_descriptor *const form = module->forms[b->form];
        for (int k = 0; k < form->kernel_count; k++)
            if (system->columns[b->column].space->element->traits.has_trace ||
                (form->kernels[k]->domain == FORMC_INTERIOR_FACETS && form->kernels[k]->sides & 6))
                return true;
    }
    return false;
}

/* The sizes are about where the two solvers took the same time for Poisson's and Stokes's
 * equations. With a mass matrix, in time or for eigenvalues, factors serve many solves. */
bool formc_prefers_iteration(const formc_system *system)
{
    const int dim = system->instance->state.mesh->dim;
    double least = dim == 3 ? 15000 : system->column_count == 1 ? 100000 : 500000;
    for (int k = 0; k < system->block_count; k++)
        if (system->blocks[k].is_mass)
            least = dim == 3 ? 100000 : 2000000;
    if (dim == 1 || system->size <= least || !has_multigrid(system) || !couples_cells(system))
        return false;
    for (int j = 0; j < system->column_count; j++) {
        const formc_mapping mapping = system->columns[j].space->element->traits.mapping;
        if (mapping == FORMC_COVARIANT || mapping == FORMC_TRANSFORMED)
            return false;
    }
    const bool has_levels = system->column_count > 1 || system->is_projection ||
                            formc_has_coarser_level(system->columns[0].space);
    return (dim == 3 || system->structure.symmetric) && (has_levels || formc_plugin_exists());
}

/* ---- Building ---- */

static formc_status build_matrix_free(formc_workshop *shop, formc_system *system, double *sizes,
                                      formc_krylov *krylov, formc_text *description,
                                      formc_error *err)
{
    const formc_side *const side = &system->columns[0];
    formc_grid grid = {side->space, side->reduction.places, system->structure.symmetric,
                       .diagonal = FORMC_NEW(&shop->pool, double, system->column_size)};
    FORMC_TRY(formc_pool_check(&shop->pool, err));
    FORMC_TRY(formc_action_create(shop, system, &grid.action, err));
    FORMC_TRY(formc_action_diagonal(grid.action, grid.diagonal, err));
    for (formc_index i = 0; i < system->column_size; i++)
        sizes[i] = grid.diagonal[i] == 0 && grid.places[i] >= 0 ? 1 : fabs(grid.diagonal[i]);
    krylov->a = formc_action_operator(grid.action);
    formc_text_print(description, "matrix-free ");
    return formc_hierarchy_create(shop, grid, &krylov->m, description, err);
}

static formc_status build_petsc(formc_workshop *shop, const formc_system *system,
                                formc_krylov *krylov, formc_error *err)
{
    const char **const names = FORMC_NEW(&shop->pool, const char *, system->column_count);
    FORMC_TRY(formc_pool_check(&shop->pool, err));
    for (int j = 0; j < system->column_count; j++)
        names[j] = system->columns[j].name;
    const formc_space *const space = system->columns[0].space;
    const bool is_elliptic = system->column_count == 1 && system->structure.symmetric &&
                             formc_has_hierarchy(space) && space->copies == 1 &&
                             formc_wants_algebraic_multigrid(space->mesh->dim, system->size);
    const formc_plugin_request request = {.job = is_elliptic ? FORMC_PLUGIN_ELLIPTIC
                                                             : FORMC_PLUGIN_GENERAL,
                                          .a = &system->matrix,
                                          .dim = space->mesh->dim,
                                          .block = 1,
                                          .field_count = system->column_count,
                                          .field_names = names,
                                          .fields = system->structure.column_groups};
    krylov->method = FORMC_REFINEMENT;
    return formc_plugin_operator(shop, &request, &krylov->m, err);
}

formc_status formc_plan_build(formc_workshop *shop, formc_system *system, formc_plan plan,
                              formc_krylov *krylov, formc_text *description, formc_error *err)
{
    const formc_index size = formc_plan_is_matrix_free(plan) ? system->column_size : system->size;
    double *const sizes = FORMC_NEW(&shop->pool, double, size);
    FORMC_TRY(formc_pool_check(&shop->pool, err));
    *krylov = (formc_krylov){.method = plan == FORMC_PLAN_MATRIX_FREE ? FORMC_CG : FORMC_GMRES,
                             .weights = sizes,
                             .span = formc_span_of(size, shop->threads)};
    if (formc_plan_is_matrix_free(plan))
        return build_matrix_free(shop, system, sizes, krylov, description, err);
    if (!system->is_assembled)
        FORMC_TRY(formc_system_add_blocks(system, err));
    if (system->is_solved_once && system->block_count == 1)
        formc_block_release(&system->blocks[0]);
    formc_split *split;
    FORMC_TRY(formc_split_create(&shop->pool, system, &split, sizes, err));
    FORMC_TRY(formc_operator_of_matrix(shop, &system->matrix, &krylov->a, err));
    switch (plan) {
    case FORMC_PLAN_PETSC:
        formc_text_print(description, "PETSc");
        return build_petsc(shop, system, krylov, err);
    case FORMC_PLAN_SYMMETRIC:
        krylov->method = formc_split_has_one_sign(split) ? FORMC_CG : FORMC_MINRES;
        return formc_split_precondition(shop, split, FORMC_SPLIT_DIAGONAL, &krylov->m, description,
                                        err);
    case FORMC_PLAN_GMRES:
    case FORMC_PLAN_PATIENT_GMRES:
        return formc_split_precondition(shop, split, FORMC_SPLIT_TRIANGULAR, &krylov->m,
                                        description, err);
    default:
        formc_text_print(description, "incomplete LU");
        return formc_incomplete_create(shop, &system->matrix, sizes, &krylov->m, err);
    }
}
