#include "problem/eigenproblem.h"

#include <math.h>

#include "linalg/eigen.h"
#include "linalg/vector.h"
#include "problem/footprint.h"
#include "problem/names.h"
#include "problem/numbers.h"
#include "problem/solver.h"

enum { MOST_SHIFTS = 5 };

/* Nearer to an eigenvalue than this condition number says, a shift would drown all the others. */
static const double CLOSE_CONDITION = 1e11;

typedef struct eigenproblem {
    formc_system system;
    formc_sparse b;
    formc_pencil pencil;
} eigenproblem;

static formc_status check_conditions(formc_system *system, formc_error *err)
{
    for (int j = 0; j < system->column_count; j++) {
        formc_side *const column = &system->columns[j];
        FORMC_TRY(formc_side_impose(system->instance, column, NULL, err));
        if (formc_vector_max(column->constraints.count, column->constraints.values) > 1e-14)
            return formc_fail_at(err, FORMC_BAD_INPUT, column->conditions[0]->origin,
                                 "the essential conditions of an eigenvalue problem must be zero, "
                                 "and those on '%s' are not",
                                 column->name);
    }
    return FORMC_OK;
}

/* Makes the system's matrix a*A + b*B. */
static formc_status combine(formc_system *system, double a, double b, formc_error *err)
{
    for (int k = 0; k < system->block_count; k++)
        system->blocks[k].factors[0] = system->blocks[k].is_mass ? b : a;
    system->is_assembled = false;
    return formc_system_add_blocks(system, err);
}

/* Factorises A - shift*B. A shift that hits an eigenvalue is moved down a little. */
static formc_status factorise(eigenproblem *p, double near, formc_error *err)
{
    formc_system *const system = &p->system;
    formc_direct *const direct = p->pencil.direct;
    p->pencil.shift = near;
    for (int attempt = 1;; attempt++) {
        FORMC_TRY(combine(system, 1, -p->pencil.shift, err));
        const formc_status status = formc_direct_factorise(direct, err);
        system->instance->statistics.factorisations++;
        const formc_direct_findings findings = formc_direct_get_findings(direct);
        if (status != FORMC_SINGULAR &&
            (status != FORMC_OK || attempt > 1 || findings.condition < CLOSE_CONDITION))
            return status;
        const double b_size = formc_scaled_size(&p->b, findings.columns);
        if (status == FORMC_SINGULAR && (attempt == MOST_SHIFTS || b_size == 0))
            return formc_fail_singular(system, findings.kernel, findings.columns, err);
        if (b_size == 0)
            return status;
        p->pencil.shift = near - pow(100, attempt - 1) * fmax(1e-10 / b_size, 1e-10 * fabs(near));
    }
}

static formc_status set_up(eigenproblem *p, formc_instance *instance,
                           const formc_problem_descriptor *problem, formc_error *err)
{
    formc_system *const system = &p->system;
    FORMC_TRY(formc_system_create(instance, problem, 1, system, err));
    if (!system->structure.symmetric)
        return formc_fail(err, FORMC_BAD_INPUT,
                          "an eigenvalue problem must be symmetric, with the same conditions on "
                          "its test functions as on its unknowns");
    if (problem->eigenvalue_count > system->size)
        return formc_fail(err, FORMC_BAD_INPUT,
                          "%d eigenvalues are asked for, but there are only %d free unknowns: ask "
                          "for fewer, or refine the mesh",
                          problem->eigenvalue_count, system->size);
    FORMC_TRY(check_conditions(system, err));
    FORMC_TRY(formc_check_footprint(system, FORMC_PLAN_NONE, err));
    FORMC_TRY(combine(system, 0, 1, err));
    p->b = system->matrix;
    p->b.values = formc_pool_copy(&system->pool, p->b.values, (size_t)formc_sparse_count(&p->b),
                                  sizeof *p->b.values);
    FORMC_TRY(formc_pool_check(&system->pool, err));
    p->pencil = (formc_pencil){&system->matrix, &p->b, .threads = instance->state.threads};
    return formc_direct_create(&system->matrix, &system->structure, instance->state.threads,
                               &p->pencil.direct, err);
}

static formc_status solve(eigenproblem *p, const formc_problem_descriptor *problem,
                          formc_error *err)
{
    formc_system *const system = &p->system;
    formc_instance *const instance = system->instance;
    double near = 0;
    if (problem->near)
        FORMC_TRY(formc_evaluate_formula(instance, problem->near, &near, err));
    if (!isfinite(near))
        return formc_fail(err, FORMC_NOT_FINITE, "'near' is not finite");
    double *const reduced = FORMC_NEW(&system->pool, double, system->size);
    double *const full = FORMC_NEW(&system->pool, double, system->column_size);
    FORMC_TRY(formc_pool_check(&system->pool, err));
    FORMC_TRY(factorise(p, near, err));
    FORMC_TRY(formc_tell(instance, FORMC_EVENT_DETAIL, problem->origin, err,
                         "eigenvalues: %s for %d free unknowns, at the shift %g",
                         formc_direct_get_findings(p->pencil.direct).method, system->size,
                         p->pencil.shift));
    FORMC_TRY(formc_nearest_eigenvalues(&p->pencil, near, problem->eigenvalue_count,
                                        instance->state.numbers + problem->first_eigenvalue,
                                        reduced, err));
    formc_system_extend_add(system, reduced, full);
    for (int j = 0; j < system->column_count; j++)
        formc_vector_copy(system->columns[j].space->size, full + system->columns[j].offset,
                          instance->state.fields[problem->unknowns.items[j]]);
    return FORMC_OK;
}

formc_status formc_solve_eigenproblem(formc_instance *instance,
                                      const formc_problem_descriptor *problem, formc_error *err)
{
    eigenproblem p = {0};
    const double start = formc_solver_seconds(instance);
    formc_status status = set_up(&p, instance, problem, err);
    if (status == FORMC_OK)
        status = solve(&p, problem, err);
    formc_direct_destroy(p.pencil.direct);
    formc_system_destroy(&p.system);
    instance->statistics.solve_seconds += formc_solver_seconds(instance) - start;
    return status;
}

formc_status formc_get_eigenvalues(const formc_instance *instance, const char *unknown,
                                   double *values, size_t count, formc_error *err)
{
    FORMC_REQUIRE(instance);
    FORMC_REQUIRE(values);
    int statement = 0;
    int place = 0;
    FORMC_TRY(formc_look_up_unknown(instance->state.module, unknown, &statement, &place, err));
    const formc_problem_descriptor *const problem =
        instance->state.module->statements[statement]->problem;
    if (problem->scheme != FORMC_EIGENVALUES)
        return formc_fail(err, FORMC_BAD_CALL, "the 'find' of '%s' has no eigenvalues", unknown);
    FORMC_TRY(formc_check_length(unknown, count, (size_t)problem->eigenvalue_count, err));
    if (!instance->statements[statement].has_run)
        return formc_fail(err, FORMC_BAD_CALL,
                          "'%s' has no eigenvalues yet: call formc_run or formc_solve first",
                          unknown);
    formc_vector_copy(problem->eigenvalue_count,
                      instance->state.numbers + problem->first_eigenvalue, values);
    return FORMC_OK;
}
