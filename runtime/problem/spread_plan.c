#include "problem/spread_plan.h"

#include "problem/split.h"
#include "space/sharing.h"

/* Up to this size a factorisation is always affordable. */
enum { SMALL_SYSTEM = 20000 };

static const formc_element_traits *traits_of(const formc_system *system, int column)
{
    return &system->columns[column].space->element->traits;
}

/* Such an unknown, like a pressure, is absent from its own equation. */
static bool is_multiplier(const formc_system *system, int column)
{
    for (int k = 0; k < system->block_count; k++)
        if (system->blocks[k].row == column && system->blocks[k].column == column)
            return false;
    return true;
}

/* The unknowns that are not `Real`. Those that are make a border, which an iteration sets aside. */
static int count_core(const formc_system *system)
{
    int count = 0;
    for (int j = 0; j < system->column_count; j++)
        count += !traits_of(system, j)->is_global;
    return count;
}

static int first_of_core(const formc_system *system)
{
    int j = 0;
    while (traits_of(system, j)->is_global)
        j++;
    return j;
}

static formc_spread_method iteration_for(const formc_system *system)
{
    const int count = count_core(system);
    if (system->is_projection || !formc_is_galerkin(system) || count == 0)
        return FORMC_SPREAD_SMOOTHER;
    int multipliers = 0, fluxes = 0, potentials = 0;
    for (int j = 0; j < system->column_count; j++) {
        if (traits_of(system, j)->is_global)
            continue;
        if (is_multiplier(system, j))
            multipliers++;
        else if (traits_of(system, j)->mapping == FORMC_CONTRAVARIANT)
            fluxes++;
        else if (traits_of(system, j)->mapping == FORMC_IDENTITY)
            potentials++;
    }
    if (multipliers > 0 && fluxes > 0 && multipliers + fluxes == count)
        return FORMC_SPREAD_DARCY;
    if (potentials == 0 || multipliers + potentials < count)
        return FORMC_SPREAD_SMOOTHER;
    if (multipliers > 0)
        return FORMC_SPREAD_STOKES;
    const formc_space *const space = system->columns[first_of_core(system)].space;
    const bool is_elastic = count == 1 && system->stages == 1 && system->structure.symmetric &&
                            space->copies > 1 && space->copies == space->mesh->dim;
    return is_elastic ? FORMC_SPREAD_ELASTIC : FORMC_SPREAD_MULTIGRID;
}

/* With a mass matrix, factors serve many solves. */
static bool is_large(const formc_system *system)
{
    const int dim = system->instance->state.mesh->dim;
    double least = dim == 3 ? SMALL_SYSTEM : system->column_count == 1 ? 100000 : 500000;
    for (int k = 0; k < system->block_count; k++)
        if (system->blocks[k].is_mass)
            least = dim == 3 ? 100000 : 2000000;
    return dim > 1 && system->spread_columns.whole_count > least;
}

formc_spread_method formc_choose_spread_method(const formc_system *system)
{
    const formc_solver choice = system->instance->options.solver;
    const formc_spread_method method = iteration_for(system);
    if (choice == FORMC_SOLVER_ITERATIVE)
        return method;
    if (choice == FORMC_SOLVER_DIRECT || !is_large(system))
        return FORMC_SPREAD_FACTORS;
    /* PETSC_OPTIONS must find the fields under their own names, and not grouped already. */
    if (choice == FORMC_SOLVER_PETSC && system->column_count > 1)
        return FORMC_SPREAD_FACTORS;
    return method == FORMC_SPREAD_SMOOTHER && !system->is_projection ? FORMC_SPREAD_FACTORS
                                                                     : method;
}

/* Where advection dominates, multigrid fails, and incomplete factors are at their best. */
static bool may_turn_to_smoother(const formc_system *system, formc_spread_method method)
{
    return method == FORMC_SPREAD_MULTIGRID && !system->structure.symmetric &&
           system->instance->options.solver != FORMC_SOLVER_PETSC;
}

bool formc_next_spread_method(const formc_system *system, formc_spread_method *method)
{
    const formc_solver choice = system->instance->options.solver;
    const bool is_small = system->spread_columns.whole_count <= SMALL_SYSTEM;
    if (may_turn_to_smoother(system, *method))
        *method = FORMC_SPREAD_SMOOTHER;
    else if (choice == FORMC_SOLVER_AUTO || (choice == FORMC_SOLVER_ITERATIVE && is_small))
        *method = FORMC_SPREAD_FACTORS;
    else
        return false;
    return true;
}

static int most_steps(const formc_system *system, formc_spread_method method)
{
    if (may_turn_to_smoother(system, method))
        return 200;
    const int patience = system->instance->options.solver == FORMC_SOLVER_AUTO ? 1 : 4;
    return patience * (system->column_count == 1 ? 500 : 1000);
}

/* Whether each node of each process has either all its copies free or none. */
static bool has_whole_nodes(const formc_side *side)
{
    const formc_index *const places = side->reduction.places;
    bool is_cut = false;
    for (formc_index i = 0; i < side->space->size; i++)
        is_cut |= (places[i] < 0) != (places[i - i % side->space->copies] < 0);
    return !formc_processes_any(side->space->mesh->processes, is_cut);
}

/* The translations, and then a rotation in the plane of each axis and the next. */
static formc_status add_rigid_motions(formc_pool *pool, const formc_system *system,
                                      formc_spread_request *request, formc_error *err)
{
    const formc_side *const side = &system->columns[first_of_core(system)];
    const size_t dim = (size_t)side->space->mesh->dim, size = (size_t)system->size;
    request->mode_count = dim == 2 ? 3 : 6;
    double *const modes = FORMC_NEW(pool, double, request->mode_count *size);
    double *const x = FORMC_NEW(pool, double, side->space->size *dim);
    if (!modes || !x)
        return formc_fail_memory(err);
    FORMC_TRY(formc_space_nodes(side->space, x, err));
    for (size_t i = 0; i < (size_t)side->space->size; i++) {
        const formc_index place = side->reduced_offset + side->reduction.places[i];
        const size_t axis = i % dim, next = (axis + 1) % dim, last = (axis + dim - 1) % dim;
        if (side->reduction.places[i] < 0)
            continue;
        modes[axis * size + place] = 1;
        if (dim + axis < (size_t)request->mode_count)
            modes[(dim + axis) * size + place] = -x[i * dim + next];
        if (dim + last < (size_t)request->mode_count)
            modes[(dim + last) * size + place] = x[i * dim + last];
    }
    formc_pool_release(pool, x);
    request->modes = modes;
    request->block = !request->is_border && has_whole_nodes(side) ? (int)dim : 1;
    return FORMC_OK;
}

formc_status formc_make_spread_request(formc_pool *pool, const formc_system *system,
                                       formc_spread_method method, formc_spread_request *request,
                                       formc_error *err)
{
    const formc_solver choice = system->instance->options.solver;
    const char **const names = FORMC_NEW(pool, const char *, system->column_count);
    bool *const multipliers = FORMC_NEW(pool, bool, system->column_count);
    bool *const reals = FORMC_NEW(pool, bool, system->column_count);
    if (!names || !multipliers || !reals)
        return formc_fail_memory(err);
    for (int j = 0; j < system->column_count; j++) {
        names[j] = system->columns[j].name;
        multipliers[j] = is_multiplier(system, j);
        reals[j] = traits_of(system, j)->is_global;
    }
    /* MUMPS, and the methods that PETSC_OPTIONS may name, need all entries. */
    const int core = count_core(system);
    const bool has_border = core > 0 && core < system->column_count && formc_is_galerkin(system) &&
                            method != FORMC_SPREAD_FACTORS && choice != FORMC_SOLVER_PETSC;
    *request = (formc_spread_request){.method = method,
                                      .takes_options =
                                          choice == FORMC_SOLVER_PETSC && !system->is_projection,
                                      .symmetric = system->structure.symmetric,
                                      .most_steps = most_steps(system, method),
                                      .a = &system->matrix,
                                      .rows = &system->spread_rows,
                                      .columns = &system->spread_columns,
                                      .field_count = system->column_count,
                                      .fields = system->structure.column_groups,
                                      .field_names = names,
                                      .is_multiplier = multipliers,
                                      .is_border = has_border ? reals : NULL,
                                      .dim = system->instance->state.mesh->dim,
                                      .block = 1};
    return method == FORMC_SPREAD_ELASTIC ? add_rigid_motions(pool, system, request, err)
                                          : FORMC_OK;
}

const char *formc_spread_method_name(formc_spread_method method)
{
    static const char *const names[] = {
        [FORMC_SPREAD_FACTORS] = "MUMPS",
        [FORMC_SPREAD_SMOOTHER] = "a Krylov method with a smoother on each process",
        [FORMC_SPREAD_MULTIGRID] = "a Krylov method with BoomerAMG",
        [FORMC_SPREAD_ELASTIC] = "a Krylov method with GAMG and the rigid motions",
        [FORMC_SPREAD_STOKES] = "GMRES with BoomerAMG and a diagonal Schur complement",
        [FORMC_SPREAD_DARCY] = "GMRES with BoomerAMG on the Schur complement"};
    return names[method];
}
