#include "problem/equations.h"

#include "linalg/vector.h"
#include "problem/newton.h"
#include "problem/numbers.h"

static bool has_linear_mass(const formc_module *module, const formc_problem_descriptor *problem)
{
    for (int k = 0; k < problem->mass.count; k++)
        if (problem->mass.items[k] != FORMC_NONE &&
            formc_reads_unknowns(module, problem, problem->mass.items[k]))
            return false;
    return true;
}

static bool has_constant_jacobian(const formc_equations *e)
{
    for (int k = 0; k < e->system.block_count; k++)
        if (!e->system.blocks[k].is_constant)
            return false;
    return true;
}

/* Crank and Nicolson's scheme halves the columns of the differential unknowns only, so symmetry
 * needs the rows of the others doubled. Under cG(1) that takes blocks that do not vary. */
static void assign_roles(formc_equations *e)
{
    formc_system *const system = &e->system;
    for (int j = 0; j < system->column_count; j++)
        e->roles[j] = e->is_steady ? FORMC_DIFFERENTIAL : FORMC_ALGEBRAIC;
    for (int k = 0; k < system->block_count; k++)
        if (system->blocks[k].is_mass)
            e->roles[system->blocks[k].column] = FORMC_DIFFERENTIAL;
    const bool is_cg = e->problem->scheme == FORMC_CONTINUOUS_GALERKIN;
    if (!system->structure.symmetric || !(is_cg || e->problem->scheme == FORMC_CRANK_NICOLSON))
        return;
    for (int j = 0; j < system->column_count; j++) {
        if (e->roles[j] == FORMC_DIFFERENTIAL)
            continue;
        system->rows[j].sign *= 2;
        system->structure.symmetric = !is_cg || has_constant_jacobian(e);
    }
}

static bool has_varying_loads(const formc_equations *e)
{
    for (int i = 0; i < e->system.row_count; i++) {
        const int form = e->problem->residual.items[i];
        if (form != FORMC_NONE && !e->instance->state.module->forms[form]->varies_in_time)
            return false;
    }
    return true;
}

static void allocate(formc_equations *e)
{
    formc_system *const system = &e->system;
    formc_pool *const pool = &e->pool;
    const formc_index n = system->column_size;
    e->roles = FORMC_NEW(pool, formc_role, system->column_count);
    e->loads = FORMC_NEW(pool, formc_load, system->row_count);
    e->stages = FORMC_NEW(pool, double, n * system->stages);
    e->full = FORMC_NEW(pool, double, system->row_size);
    e->residual = FORMC_NEW(pool, double, system->size);
    e->correction = FORMC_NEW(pool, double, system->size);
    /* A steady linear problem, which may fill the memory, does with these. */
    const bool is_lean = e->is_steady && e->problem->linear;
    e->value = is_lean ? e->stages : FORMC_NEW(pool, double, n);
    e->load = is_lean || !e->problem->linear || has_varying_loads(e)
                  ? e->full
                  : FORMC_NEW(pool, double, system->row_size);
    e->previous = e->is_steady ? NULL : FORMC_NEW(pool, double, n);
    e->rate = e->is_steady ? NULL : FORMC_NEW(pool, double, n);
}

formc_status formc_equations_create(formc_instance *instance,
                                    const formc_problem_descriptor *problem,
                                    formc_equations *equations, formc_error *err)
{
    formc_equations *const e = equations;
    *e = (formc_equations){instance, problem, .is_steady = problem->scheme == FORMC_STEADY,
                           .tau = 1};
    const formc_status status =
        formc_time_scheme_create(&e->pool, problem->scheme, problem->time_degree,
                                 has_linear_mass(instance->state.module, problem), &e->scheme, err);
    FORMC_TRY(formc_locate(err, status, problem->time_origin));
    FORMC_TRY(formc_system_create(instance, problem, e->scheme.stages, &e->system, err));
    allocate(e);
    FORMC_TRY(formc_pool_check(&e->pool, err));
    assign_roles(e);
    e->system.is_corrected = !problem->linear || problem->scheme == FORMC_LINES;
    e->system.is_solved_once = e->is_steady && problem->linear;
    return formc_linear_solver_create(&e->system, &e->solver, err);
}

void formc_equations_destroy(formc_equations *equations)
{
    formc_linear_solver_destroy(equations->solver);
    for (int i = 0; equations->loads && i < equations->system.row_count; i++)
        formc_assembler_destroy(equations->loads[i].assembler);
    formc_system_destroy(&equations->system);
    formc_pool_free(&equations->pool);
    *equations = (formc_equations){0};
}

/* NULL where an unknown has no field for its rate. */
static double *field_of(const formc_equations *e, int column, bool rate)
{
    const formc_state *const state = &e->instance->state;
    const int unknown = e->problem->unknowns.items[column];
    const int field = rate ? state->module->fields[unknown]->rate : unknown;
    return field == FORMC_NONE ? NULL : state->fields[field];
}

void formc_equations_gather(const formc_equations *equations, bool rates, double *full)
{
    for (int j = 0; j < equations->system.column_count; j++) {
        const formc_side *const column = &equations->system.columns[j];
        const double *const field = field_of(equations, j, rates);
        if (field)
            formc_vector_copy(column->space->size, field, full + column->offset);
    }
}

void formc_equations_scatter(const formc_equations *equations, bool rates, const double *full)
{
    for (int j = 0; j < equations->system.column_count; j++) {
        const formc_side *const column = &equations->system.columns[j];
        double *const field = field_of(equations, j, rates);
        if (field)
            formc_vector_copy(column->space->size, full + column->offset, field);
    }
    equations->instance->epoch++;
}

static double time_at(const formc_equations *e, double s)
{
    return s == 1 ? e->t1 : e->t0 + s * e->tau;
}

formc_status formc_equations_impose(formc_equations *equations, double *stages, formc_error *err)
{
    formc_system *const system = &equations->system;
    for (int b = 0; b < system->stages; b++, stages += system->column_size) {
        for (int j = 0; j < system->column_count; j++) {
            formc_side *const column = &system->columns[j];
            if (!equations->is_steady)
                formc_instance_set_t(
                    equations->instance,
                    time_at(equations, equations->scheme.nodes[equations->roles[j]][b]));
            FORMC_TRY(formc_side_impose(equations->instance, column, stages + column->offset, err));
        }
    }
    return FORMC_OK;
}

void formc_equations_extend_add(const formc_equations *equations, const double *reduced,
                                double *stages)
{
    const formc_system *const system = &equations->system;
    for (ptrdiff_t b = 0; b < system->stages; b++)
        formc_system_extend_add(system, reduced + b * system->free_count,
                                stages + b * system->column_size);
}

/* A part of weights[0]*previous + weights[1]*(the first stage) + ... */
static void combine_part(const formc_equations *e, const double *weights, const double *previous,
                         const double *stages, formc_index first, formc_index size, double *sum)
{
    formc_vector_blend(size, previous ? weights[0] : 0, (previous ? previous : stages) + first,
                       weights[1], stages + first, sum + first);
    for (ptrdiff_t b = 1; b < e->system.stages; b++)
        formc_vector_add(size, weights[b + 1], stages + b * e->system.column_size + first,
                         sum + first);
}

/* Sets `value` and `rate` at a point. `previous` may be NULL, for zero. */
static void combine(formc_equations *e, const formc_time_point *point, const double *previous,
                    const double *stages)
{
    const formc_index n = e->system.column_size;
    if (e->is_steady) {
        formc_vector_copy(n, stages, e->value);
        return;
    }
    combine_part(e, point->slope, previous, stages, 0, n, e->rate);
    for (int j = 0; j < e->system.column_count; j++) {
        const formc_side *const column = &e->system.columns[j];
        combine_part(e, point->value[e->roles[j]], previous, stages, column->offset,
                     column->space->size, e->value);
    }
    formc_vector_scale(n, 1 / e->tau, e->rate);
}

void formc_equations_move(formc_equations *equations, double t)
{
    if (!equations->is_steady)
        formc_instance_set_t(equations->instance, t);
    if (equations->problem->linear)
        return;
    formc_equations_scatter(equations, false, equations->value);
    if (!equations->is_steady)
        formc_equations_scatter(equations, true, equations->rate);
}

static formc_status assemble_load(formc_equations *e, int row, formc_error *err)
{
    formc_instance *const instance = e->instance;
    const int form = e->problem->residual.items[row];
    double *const vector = e->load + e->system.rows[row].offset;
    if (form == FORMC_NONE) {
        formc_vector_zero(e->system.rows[row].space->size, vector);
        return FORMC_OK;
    }
    formc_load *const load = &e->loads[row];
    const bool is_kept = e->load != e->full && !instance->state.module->forms[form]->varies_in_time;
    if (is_kept && load->version == instance->version)
        return FORMC_OK;
    FORMC_TRY(formc_ready_assembler(instance, form, &load->assembler, err));
    const double start = formc_seconds();
    const formc_status status = formc_assembler_vector(load->assembler, vector, err);
    instance->statistics.assemble_seconds += formc_seconds() - start;
    load->version = status == FORMC_OK ? instance->version : 0;
    return status;
}

/* full += dG/du value + dG/d(du/dt) rate */
static formc_status add_linear_part(formc_equations *e, bool is_jump, formc_error *err)
{
    for (int k = 0; k < e->system.block_count; k++) {
        formc_block *const block = &e->system.blocks[k];
        if (block->is_mass || !is_jump)
            FORMC_TRY(formc_block_apply_add(&e->system, block, 1,
                                            block->is_mass ? e->rate : e->value, e->full, err));
    }
    return FORMC_OK;
}

/* Sets `full` to G, or to its jump term. */
static formc_status evaluate(formc_equations *e, bool is_jump, formc_error *err)
{
    if (is_jump) {
        formc_vector_zero(e->system.row_size, e->full);
        return add_linear_part(e, true, err);
    }
    for (int i = 0; i < e->system.row_count; i++)
        FORMC_TRY(assemble_load(e, i, err));
    if (!e->problem->linear)
        return FORMC_OK;
    formc_vector_copy(e->system.row_size, e->load, e->full);
    return add_linear_part(e, false, err);
}

static void test_add(const formc_equations *e, const formc_time_point *point, double *reduced)
{
    for (ptrdiff_t a = 0; a < e->system.stages; a++)
        formc_system_restrict_add(&e->system, point->test[a], e->full,
                                  reduced + a * e->system.free_count);
}

static void clear_factors(formc_system *system)
{
    for (int k = 0; k < system->block_count; k++)
        formc_vector_zero(system->stages * system->stages, system->blocks[k].factors);
}

static void add_factors(formc_equations *e, const formc_time_point *point)
{
    const int stages = e->system.stages;
    for (int k = 0; k < e->system.block_count; k++) {
        formc_block *const block = &e->system.blocks[k];
        if (point->is_jump && !block->is_mass)
            continue;
        const double *const trial =
            block->is_mass ? point->slope : point->value[e->roles[block->column]];
        for (int a = 0; a < stages; a++)
            for (int b = 0; b < stages; b++)
                block->factors[a * stages + b] +=
                    point->test[a] * trial[b + 1] / (block->is_mass ? e->tau : 1);
    }
}

/* What one pass over the points is to give. Each part may be left out. */
typedef struct request {
    double *residual;
    bool jacobian;
    const double *direction;
    double *product;
} request;

static formc_status visit(formc_equations *e, const formc_time_point *point, const double *stages,
                          const request *wanted, formc_error *err)
{
    combine(e, point, e->previous, stages);
    formc_equations_move(e, time_at(e, point->s));
    if (wanted->residual) {
        FORMC_TRY(evaluate(e, point->is_jump, err));
        test_add(e, point, wanted->residual);
    }
    if (wanted->direction) {
        combine(e, point, NULL, wanted->direction);
        formc_vector_zero(e->system.row_size, e->full);
        FORMC_TRY(add_linear_part(e, point->is_jump, err));
        test_add(e, point, wanted->product);
    }
    if (!wanted->jacobian)
        return FORMC_OK;
    add_factors(e, point);
    if (e->scheme.point_count == 1 || has_constant_jacobian(e))
        return FORMC_OK;
    FORMC_TRY(formc_system_add_blocks(&e->system, err)); /* they differ from point to point */
    clear_factors(&e->system);
    return FORMC_OK;
}

static void forget_jacobian(formc_equations *e)
{
    e->prepared_version = 0;
    e->system.is_assembled = false;
    clear_factors(&e->system);
}

static formc_status sweep(formc_equations *e, const double *stages, request wanted,
                          formc_error *err)
{
    if (e->prepared_version == e->instance->version && e->prepared_tau == e->tau)
        wanted.jacobian = false;
    if (wanted.jacobian)
        forget_jacobian(e);
    if (wanted.residual)
        formc_vector_zero(e->system.size, wanted.residual);
    if (wanted.product)
        formc_vector_zero(e->system.size, wanted.product);
    for (int q = 0; q < e->scheme.point_count; q++)
        FORMC_TRY(visit(e, &e->scheme.points[q], stages, &wanted, err));
    if (!wanted.jacobian)
        return FORMC_OK;
    FORMC_TRY(formc_linear_solver_prepare(e->solver, err));
    e->prepared_version = has_constant_jacobian(e) ? e->instance->version : 0;
    e->prepared_tau = e->tau;
    return FORMC_OK;
}

formc_status formc_equations_residual(formc_equations *equations, const double *stages,
                                      double *residual, formc_error *err)
{
    return sweep(equations, stages, (request){.residual = residual}, err);
}

formc_status formc_equations_linearise(formc_equations *equations, const double *stages,
                                       const double *direction, double *product, formc_error *err)
{
    return sweep(equations, stages, (request){NULL, true, direction, product}, err);
}

formc_status formc_equations_residual_here(formc_equations *equations, double *residual,
                                           formc_error *err)
{
    FORMC_TRY(evaluate(equations, false, err));
    formc_vector_zero(equations->system.size, residual);
    formc_system_restrict_add(&equations->system, 1, equations->full, residual);
    return FORMC_OK;
}

formc_status formc_equations_linearise_here(formc_equations *equations, double shift,
                                            formc_error *err)
{
    forget_jacobian(equations);
    for (int k = 0; k < equations->system.block_count; k++)
        equations->system.blocks[k].factors[0] = equations->system.blocks[k].is_mass ? shift : 1;
    return formc_linear_solver_prepare(equations->solver, err);
}

formc_status formc_equations_solve(formc_equations *equations, formc_error *err)
{
    formc_equations *const e = equations;
    if (!e->problem->linear)
        return formc_solve_by_newton(e, err);
    FORMC_TRY(formc_equations_impose(e, e->stages, err));
    FORMC_TRY(sweep(e, e->stages, (request){.residual = e->residual, .jacobian = true}, err));
    formc_vector_scale(e->system.size, -1, e->residual);
    FORMC_TRY(formc_linear_solver_solve(e->solver, e->residual, e->correction, err));
    formc_equations_extend_add(e, e->correction, e->stages);
    return FORMC_OK;
}
