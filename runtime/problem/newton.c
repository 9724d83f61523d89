/* Residuals carry the units of their equations, so nothing is decided by them. A trial point is
 * judged by its simplified correction, the step that the last Jacobian would take from there
 * (Deuflhard's natural monotonicity test), and each unknown's correction is compared with that
 * unknown's own size.
 *
 * The essential data enter with the first step, through the Jacobian. Writing them into the guess
 * would put their whole gradient into one layer of cells, and can turn those inside out. */
#include "problem/newton.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "base/format.h"
#include "linalg/vector.h"

enum { MOST_TRIALS = 40, MOST_SHORT_STEPS = 6, SHOWN_RESIDUALS = 8 };
static const double SHORT_STEP = 0.02;

typedef struct formc_newton {
    formc_equations *equations;
    formc_index size; /* of all stages */
    double *guess, *trial;
    double *gap;         /* what the essential conditions still lack */
    double *gap_product; /* the Jacobian times it */
    double *step, *next; /* Newton's correction, and the simplified one at the trial point */
    double *right;       /* of the linear system */
    double *units;       /* [unknown] */
    double *corrections; /* [unknown]: the larger of the two */
    bool *is_doubtful;   /* [unknown]: its correction is too large, but may be noise */
    bool has_gap, has_warned;
    bool is_damped;   /* else a step is cut only where the residual is not finite */
    bool is_modified; /* the steps so far differ from those of the plain method */
    int count;        /* of steps */
    double residuals[SHOWN_RESIDUALS]; /* the latest, in a ring */
} newton;

static newton *create(formc_equations *e)
{
    newton *const n = FORMC_NEW(&e->pool, newton, 1);
    if (!n)
        return NULL;
    n->equations = e;
    n->size = e->system.column_size * e->system.stages;
    double **const vectors[] = {&n->guess, &n->trial, &n->gap, &n->step, &n->next};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = FORMC_NEW(&e->pool, double, n->size);
    n->gap_product = FORMC_NEW(&e->pool, double, e->system.size);
    n->right = FORMC_NEW(&e->pool, double, e->system.size);
    n->is_doubtful = FORMC_NEW(&e->pool, bool, e->system.column_count);
    n->corrections = FORMC_NEW(&e->pool, double, e->system.column_count);
    n->units = FORMC_NEW(&e->pool, double, e->system.column_count);
    return e->pool.failed ? NULL : n;
}

typedef double vector_norm(formc_index n, const double *x);

/* The size of one unknown's part of a vector of stages. */
static double part(const newton *n, vector_norm *norm, const double *x, int column)
{
    const formc_system *const system = &n->equations->system;
    const formc_side *const side = &system->columns[column];
    formc_processes *const all = formc_processes_of(system->instance);
    double size = 0;
    for (ptrdiff_t b = 0; b < system->stages; b++) {
        const double own = norm(side->space->size, x + b * system->column_size + side->offset);
        size = hypot(size, norm == formc_vector_max ? formc_processes_max(all, own)
                                                    : formc_processes_hypot(all, own));
    }
    return size;
}

/* The size of a whole vector, in the units that equilibrate the Jacobian. */
static double whole(const newton *n, vector_norm *norm, const double *x)
{
    double size = 0;
    for (int j = 0; j < n->equations->system.column_count; j++)
        size = hypot(size, part(n, norm, x, j) / n->units[j]);
    return size;
}

/* An unknown's correction against its size. One that tends to zero is measured by its guess. */
static double relative(const newton *n, const double *correction, int column)
{
    const double change = part(n, formc_vector_max, correction, column);
    const double size = fmax(fmax(part(n, formc_vector_max, n->trial, column), change),
                             1e-5 * part(n, formc_vector_max, n->guess, column));
    return change == 0 ? 0 : change / size;
}

/* Sets the correction for the equations' residual and this share of the gap. */
static formc_status correct(newton *n, double share, double *correction, formc_error *err)
{
    formc_equations *const e = n->equations;
    formc_vector_copy(e->system.size, e->residual, n->right);
    formc_vector_zero(n->size, correction);
    if (n->has_gap) {
        formc_vector_add(e->system.size, share, n->gap_product, n->right);
        formc_vector_add(n->size, share, n->gap, correction);
    }
    formc_vector_scale(e->system.size, -1, n->right);
    FORMC_TRY(formc_linear_solver_solve(e->solver, n->right, e->correction, err));
    formc_equations_extend_add(e, e->correction, correction);
    return FORMC_OK;
}

/* Sets the trial point at this multiple of the step, its residual and its simplified correction. */
static formc_status try_length(newton *n, double length, formc_error *err)
{
    formc_equations *const e = n->equations;
    formc_vector_copy(n->size, e->stages, n->trial);
    formc_vector_add(n->size, length, n->step, n->trial);
    FORMC_TRY(formc_equations_residual(e, n->trial, e->residual, err));
    return correct(n, 1 - length, n->next, err);
}

/* Whether an unknown is right after the simplified correction of a full step. */
static bool has_converged(const newton *n, int column)
{
    const double tolerance = n->equations->instance->options.tolerance;
    return relative(n, n->next, column) <= tolerance &&
           relative(n, n->step, column) <= 10 * sqrt(tolerance);
}

/* Whether an unknown's correction could come from the rounding of the others. */
static bool is_dwarfed(const newton *n, int column)
{
    return part(n, formc_vector_max, n->step, column) / n->units[column] <=
           1e-9 * whole(n, formc_vector_max, n->trial);
}

/* Whether the correction of an unknown is small, yet a full step did not shrink it. A solution that
 * is all zero has nothing but the number 1 to be small against. */
static bool may_be_noise(const newton *n, int column)
{
    const double step = part(n, formc_vector_max, n->step, column);
    const bool is_small =
        relative(n, n->step, column) <= 1e-5 || is_dwarfed(n, column) || step <= 1e-12;
    return is_small && part(n, formc_vector_max, n->next, column) > step / 8;
}

static formc_status warn_of_noise(newton *n, formc_error *err)
{
    const formc_equations *const e = n->equations;
    for (int j = 0; j < e->system.column_count && !n->has_warned; j++) {
        n->has_warned = n->is_doubtful[j] && !is_dwarfed(n, j) && relative(n, n->step, j) > 1e-6;
        if (n->has_warned)
            return formc_tell(e->instance, FORMC_EVENT_WARNING, e->problem->origin, err,
                              "much larger terms cancel in the equations, so their rounding leaves "
                              "'%s' uncertain by %.0e, which is %.0e of its size",
                              e->system.columns[j].name, part(n, formc_vector_max, n->step, j),
                              relative(n, n->step, j));
    }
    return FORMC_OK;
}

/* Clears *holds unless, for each doubtful unknown, the equations are linear over this multiple of
 * the step, or are not, as is wanted. */
static formc_status probe(newton *n, double length, bool wants_linear, bool *holds,
                          formc_error *err)
{
    const formc_status status = try_length(n, length, err);
    if (status != FORMC_OK) {
        *holds = false;
        return status == FORMC_NOT_FINITE ? FORMC_OK : status;
    }
    formc_vector_add(n->size, length - 1, n->step, n->next);
    for (int j = 0; j < n->equations->system.column_count; j++) {
        const double defect = part(n, formc_vector_norm, n->next, j);
        const bool is_linear = defect <= length * part(n, formc_vector_norm, n->step, j) / 4;
        if (n->is_doubtful[j] && is_linear != wants_linear)
            *holds = false;
    }
    return FORMC_OK;
}

/* Moves x by up to two units in its last place. The way depends on x alone, so that processes
 * agree. */
static double shake(double x)
{
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    const int units = (int)((bits * UINT64_C(0x9E3779B97F4A7C15) >> 32) % 5) - 2;
    return x + units * DBL_EPSILON * x;
}

/* Whether the last bits of all unknowns change each doubtful one's correction by about its size.
 * So it is with a multiplier that is zero but for rounding, whose steps are too short to probe by.
 */
static formc_status is_within_rounding(newton *n, bool *holds, formc_error *err)
{
    formc_equations *const e = n->equations;
    for (int j = 0; j < e->system.column_count; j++)
        n->corrections[j] =
            fmax(part(n, formc_vector_norm, n->step, j), part(n, formc_vector_norm, n->next, j));
    for (formc_index i = 0; i < n->size; i++)
        n->trial[i] = shake(e->stages[i]);
    formc_status status = formc_equations_residual(e, n->trial, e->residual, err);
    if (status == FORMC_OK)
        status = correct(n, 1, n->next, err);
    *holds = status == FORMC_OK;
    formc_vector_add(n->size, -1, n->step, n->next);
    for (int j = 0; *holds && j < e->system.column_count; j++)
        *holds =
            !n->is_doubtful[j] || n->corrections[j] <= 8 * part(n, formc_vector_norm, n->next, j);
    return status == FORMC_NOT_FINITE ? FORMC_OK : status;
}

/* After a full step. Terms that cancel inside an integrand, as in a stiff solid under a small load,
 * can leave more rounding error in the corrections than the tolerance allows. Such noise makes the
 * equations look linear over a long distance, but not over a very short one. */
static formc_status judge(newton *n, bool *is_done, formc_error *err)
{
    bool has_doubt = false;
    *is_done = false;
    for (int j = 0; j < n->equations->system.column_count; j++) {
        n->is_doubtful[j] = !has_converged(n, j);
        if (n->is_doubtful[j] && !may_be_noise(n, j))
            return FORMC_OK;
        has_doubt |= n->is_doubtful[j];
    }
    *is_done = true;
    if (!has_doubt)
        return FORMC_OK;
    FORMC_TRY(is_within_rounding(n, is_done, err));
    if (!*is_done) {
        *is_done = true;
        FORMC_TRY(probe(n, 1.0 / 1024, false, is_done, err));
        if (*is_done)
            FORMC_TRY(probe(n, 1024, true, is_done, err));
    }
    FORMC_TRY(try_length(n, 1, err));
    return *is_done ? warn_of_noise(n, err) : FORMC_OK;
}

/* The length at which a quadratic model of the simplified correction is least. */
static double shorten(newton *n, double length)
{
    formc_vector_add(n->size, length - 1, n->step, n->next);
    const double best = length * length * whole(n, formc_vector_norm, n->step) /
                        (2 * whole(n, formc_vector_norm, n->next));
    return fmin(fmax(best, length / 10), length / 2);
}

/* Finds the length of the step, which is 0 if none will do. */
static formc_status search_line(newton *n, double *length, bool *is_done, formc_error *err)
{
    const double before = whole(n, formc_vector_norm, n->step);
    *length = 1;
    for (int k = 0; k < MOST_TRIALS; k++) {
        const formc_status status = try_length(n, *length, err);
        n->is_modified |= k > 0;
        if (status == FORMC_NOT_FINITE) {
            *length /= 4;
            continue;
        }
        FORMC_TRY(status);
        if (k == 0)
            FORMC_TRY(judge(n, is_done, err));
        const double after = whole(n, formc_vector_norm, n->next);
        /* Near the rounding level of the largest unknown, the comparison says nothing. */
        const bool is_minute = fmax(before, after) <= 1e-9 * whole(n, formc_vector_norm, n->trial);
        if (*is_done || !n->is_damped || is_minute || after < (1 - *length / 4) * before)
            return FORMC_OK;
        *length = shorten(n, *length);
    }
    *length = 0;
    return FORMC_OK;
}

static formc_status tell_step(const newton *n, double length, formc_error *err)
{
    const formc_equations *const e = n->equations;
    if (!e->instance->monitor && !formc_processes_of(e->instance))
        return FORMC_OK;
    double change = 0;
    for (int j = 0; j < e->system.column_count; j++)
        change = fmax(change, relative(n, n->step, j));
    return formc_tell(e->instance, FORMC_EVENT_DETAIL, e->problem->origin, err,
                      "Newton step %d: residual %.3e, relative correction %.3e, length %.3g",
                      n->count, n->residuals[(n->count - 1) % SHOWN_RESIDUALS], change, length);
}

static formc_status take_step(newton *n, double *length, bool *is_done, formc_error *err)
{
    formc_equations *const e = n->equations;
    n->residuals[n->count++ % SHOWN_RESIDUALS] = formc_system_norm(&e->system, e->residual);
    e->instance->statistics.newton_steps++;
    FORMC_TRY(formc_equations_linearise(e, e->stages, n->has_gap ? n->gap : NULL,
                                        n->has_gap ? n->gap_product : NULL, err));
    for (int j = 0; j < e->system.column_count; j++)
        n->units[j] = formc_linear_solver_unit(e->solver, j);
    FORMC_TRY(correct(n, 1, n->step, err));
    n->residuals[(n->count - 1) % SHOWN_RESIDUALS] = formc_system_norm(&e->system, n->right);
    FORMC_TRY(search_line(n, length, is_done, err));
    FORMC_TRY(tell_step(n, *length, err));
    if (*length == 0)
        return FORMC_OK;
    formc_vector_copy(n->size, n->trial, e->stages);
    formc_vector_scale(n->size, 1 - *length, n->gap);
    n->has_gap = n->has_gap && *length < 1;
    if (*is_done)
        formc_vector_add(n->size, 1, n->next, e->stages);
    return FORMC_OK;
}

static const char *cure(formc_scheme scheme)
{
    if (scheme == FORMC_STEADY)
        return "a better start (declare the unknown as a 'field' with a value), a smaller load "
               "first, or more steps";
    return scheme == FORMC_LINES ? "data that are smoother at this time, or 'dG'"
                                 : "more time steps";
}

static formc_status fail_with_residuals(const newton *n, const char *reason, formc_error *err)
{
    const formc_equations *const e = n->equations;
    char list[16 * SHOWN_RESIDUALS] = "";
    const int first = n->count > SHOWN_RESIDUALS ? n->count - SHOWN_RESIDUALS : 0;
    for (int k = first, used = 0; k < n->count; k++)
        used += formc_format(list + used, sizeof list - (size_t)used, "%s%.2e",
                             k > first ? ", " : "", n->residuals[k % SHOWN_RESIDUALS]);
    return formc_fail_at(err, FORMC_NOT_CONVERGED, e->problem->origin,
                         "Newton's method did not converge in %d step%s: %s. The %sresiduals were "
                         "%s. The problem may have no solution. If it has, try %s",
                         n->count, n->count == 1 ? "" : "s", reason, first > 0 ? "last " : "", list,
                         cure(e->problem->scheme));
}

/* Puts the failure of a residual or of a linear solve into its context. */
static formc_status explain(const newton *n, formc_status status, formc_error *err)
{
    if (!err || (status != FORMC_SINGULAR && status != FORMC_NOT_FINITE))
        return n->count > 1 && status == FORMC_SINGULAR ? FORMC_NOT_CONVERGED : status;
    if (n->count > 1) {
        fail_with_residuals(n,
                            status == FORMC_SINGULAR ? "the Jacobian became singular"
                                                     : "the Jacobian is not finite",
                            err);
        return err->status = status == FORMC_SINGULAR ? FORMC_NOT_CONVERGED : status;
    }
    if (!n->equations->is_steady)
        return status;
    const char *const name = n->equations->system.columns[0].name;
    return formc_fail_at(err, status, err->origin,
                         "%s. This is at the start of Newton's method: if that is the cause, give "
                         "a better one before the 'find', as in 'field %s in ... = ...'",
                         err->message, name);
}

static formc_status iterate(newton *n, formc_error *err)
{
    formc_equations *const e = n->equations;
    n->count = 0;
    formc_status status = formc_equations_residual(e, e->stages, e->residual, err);
    for (int short_steps = 0; status == FORMC_OK;) {
        if (n->count == e->instance->options.newton_steps)
            return fail_with_residuals(n, "that is the limit", err);
        double length = 0;
        bool is_done = false;
        status = take_step(n, &length, &is_done, err);
        if (status == FORMC_OK && is_done)
            return FORMC_OK;
        short_steps = length < SHORT_STEP ? short_steps + 1 : 0;
        if (status == FORMC_OK && (length == 0 || short_steps == MOST_SHORT_STEPS))
            return fail_with_residuals(n, "its steps no longer bring progress", err);
    }
    return explain(n, status, err);
}

formc_status formc_solve_by_newton(formc_equations *equations, formc_error *err)
{
    formc_equations *const e = equations;
    newton *const n = e->newton = e->newton ? e->newton : create(e);
    if (!n)
        return formc_fail_memory(err);
    formc_vector_copy(n->size, e->stages, n->guess);
    formc_vector_copy(n->size, e->stages, n->gap);
    FORMC_TRY(formc_equations_impose(e, n->gap, err));
    formc_vector_add(n->size, -1, n->guess, n->gap);
    n->has_gap = n->is_modified =
        formc_processes_any(formc_processes_of(e->instance), formc_vector_max(n->size, n->gap) > 0);
    n->is_damped = true;
    const formc_status status = iterate(n, err);
    if (status == FORMC_OK)
        return formc_equations_impose(e, e->stages, err); /* to the last bit */
    if (!formc_is_numerical(status) || !n->is_modified)
        return status;

    /* Damping can stall at a kink, as of a contact penalty, which full steps pass over. */
    formc_error second = {0};
    FORMC_TRY(formc_tell(e->instance, FORMC_EVENT_DETAIL, e->problem->origin, err,
                         "Newton's method starts again, with full steps"));
    formc_vector_copy(n->size, n->guess, e->stages);
    FORMC_TRY(formc_equations_impose(e, e->stages, err));
    n->has_gap = n->is_damped = false;
    if (iterate(n, &second) == FORMC_OK)
        return FORMC_OK;
    if (formc_is_numerical(second.status))
        return status;
    return formc_fail_at(err, second.status, second.origin, "%s", second.message);
}
