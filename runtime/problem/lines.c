/* What IDA leaves to its user: a consistent start, and errors measured free of units. */
#include "problem/lines.h"

#include <float.h>
#include <math.h>

#include "linalg/vector.h"
#include "problem/ida.h"
#include "problem/numbers.h"

enum { PILOT_STEPS = 8, MOST_STARTS = 4, LEAST_STEPS = 32, MOST_STEPS = 1000000 };
static const double START_STEP = 1e-9; /* of the span */
static const double NO_WEIGHT = 1e-100;

struct formc_lines {
    formc_evolution *evolution;
    formc_ida *ida;
    uint64_t version; /* the instance's when IDA last started, or 0 if it has to start again */
    double tolerance, end, span, longest_step;
    double *work;   /* a full vector */
    double *floors; /* [unknown]: the least size against which its errors are measured, or 0 */
    double *peaks;  /* [unknown]: a rough size to come */
    double restart; /* when it last started */
};

void formc_lines_destroy(formc_lines *lines)
{
    if (lines)
        formc_ida_destroy(lines->ida);
}

static double size_of(const formc_system *system, const double *y, int column)
{
    return formc_vector_max(system->columns[column].space->size,
                            y + system->columns[column].offset);
}

/* Each unknown's errors count against its largest value, at least while it has not decayed by six
 * digits. IDA takes a mean over all entries, in which a small space must not be lost. An algebraic
 * unknown only has to pass the test of Newton's method, and its rounding errors can grow like
 * the reciprocal of the step. */
static void weigh(void *context, const double *y, double step, double *weights)
{
    formc_lines *const lines = context;
    const formc_equations *const e = &lines->evolution->equations;
    for (int j = 0; j < e->system.column_count; j++) {
        const formc_side *const column = &e->system.columns[j];
        const double size = size_of(&e->system, y, j);
        lines->floors[j] = fmax(lines->floors[j], 1e-6 * size);
        const double scale = fmax(size, lines->floors[j]);
        const double share =
            (double)column->space->size * e->system.column_count / e->system.column_size;
        const double allowed = lines->tolerance * scale * sqrt(fmin(share, 1));
        double weight = scale > 0 ? fmin(1 / allowed, DBL_MAX) : NO_WEIGHT;
        if (e->roles[j] == FORMC_ALGEBRAIC)
            weight *= fmax(step / lines->span, 1e-12);
        for (formc_index i = 0; i < column->space->size; i++)
            weights[column->offset + i] = weight;
    }
}

/* Takes Euler steps from the equations' `previous`, which stays as it was. Raises each of
 * peaks[unknown], unless that is NULL, to the largest size on the way. */
static formc_status take_euler_steps(formc_lines *lines, double t, int count, double tau,
                                     double *peaks, formc_error *err)
{
    formc_evolution *const evolution = lines->evolution;
    formc_equations *const e = &evolution->equations;
    double *const previous = e->previous;
    formc_vector_copy(e->system.column_size, previous, lines->work);
    e->previous = lines->work;
    formc_status status = FORMC_OK;
    for (int k = 0; status == FORMC_OK && k < count; k++) {
        status = formc_take_fixed_step(e, t + k * tau, t + (k + 1) * tau, tau, evolution->next,
                                       evolution->rate, err);
        formc_vector_copy(e->system.column_size, evolution->next, lines->work);
        for (int j = 0; status == FORMC_OK && peaks && j < e->system.column_count; j++)
            peaks[j] = fmax(peaks[j], size_of(&e->system, evolution->next, j));
    }
    e->previous = previous;
    return status;
}

/* Gives a floor to each unknown that has none yet, but a size now or in `peaks`, and tells whether
 * there was any. One that is zero but for rounding borrows the size of the others. */
static bool set_floors(formc_lines *lines)
{
    const formc_equations *const e = &lines->evolution->equations;
    double largest = 0;
    for (int j = 0; j < e->system.column_count; j++)
        largest = fmax(largest, lines->peaks[j] / formc_linear_solver_unit(e->solver, j));
    bool any = false;
    for (int j = 0; j < e->system.column_count; j++) {
        const double now = size_of(&e->system, e->previous, j);
        const double peak = fmax(now, lines->peaks[j]);
        if (lines->floors[j] > 0 || peak == 0)
            continue;
        any = true;
        const double borrowed = largest * formc_linear_solver_unit(e->solver, j);
        if (peak <= 1e-13 * borrowed)
            lines->floors[j] = 1e-3 * borrowed;
        else if (e->roles[j] == FORMC_ALGEBRAIC)
            lines->floors[j] = peak;
        else
            lines->floors[j] = now > 1e-13 * borrowed ? 1e-6 * now : 1e-4 * peak;
    }
    return any;
}

/* An unknown that starts at zero has no size yet. A few rough steps to the end give it one. */
static formc_status look_ahead(formc_lines *lines, double t, formc_error *err)
{
    formc_error fault = {0};
    const formc_status status = take_euler_steps(
        lines, t, PILOT_STEPS, (lines->end - t) / PILOT_STEPS, lines->peaks, &fault);
    if (status != FORMC_OK && !formc_is_numerical(status))
        return formc_fail_at(err, status, fault.origin, "%s", fault.message);
    set_floors(lines);
    return FORMC_OK;
}

/* The most that a differential unknown y changes over tau at this rate, against its size. */
static double relative_change(const formc_lines *lines, const double *y, const double *rate,
                              double tau)
{
    const formc_equations *const e = &lines->evolution->equations;
    double change = 0;
    for (int j = 0; j < e->system.column_count; j++)
        if (e->roles[j] == FORMC_DIFFERENTIAL)
            change = fmax(change, tau * size_of(&e->system, rate, j) /
                                      fmax(size_of(&e->system, y, j), lines->floors[j]));
    return change;
}

/* A shorter step would lose too many digits when it is added to t. */
static double shortest_step(double t)
{
    return 64 * DBL_EPSILON * fabs(t);
}

/* Two minute Euler steps give IDA a consistent start, which its own routine cannot for a constraint
 * like div(u) = 0: the first moves onto the constraints, and the second gives du/dt and the
 * algebraic unknowns. Their error is about the square of the relative change. */
static formc_status start(formc_lines *lines, double *t, formc_error *err)
{
    const formc_evolution *const evolution = lines->evolution;
    const formc_equations *const e = &evolution->equations;
    const double shortest = shortest_step(*t);
    double tau = fmin(fmax(START_STEP * lines->span, shortest), (lines->end - *t) / 2);
    for (int attempt = 1;; attempt++) {
        FORMC_TRY(take_euler_steps(lines, *t, 2, tau, NULL, err));
        const double change = relative_change(lines, evolution->next, evolution->rate, tau);
        if (attempt == MOST_STARTS && change * change > lines->tolerance)
            FORMC_TRY(
                formc_tell(e->instance, FORMC_EVENT_WARNING, e->problem->origin, err,
                           "just after t = %g the solution changes by %.0e of its size within "
                           "%.0e, where 'lines' cannot control its error: the data may be "
                           "singular there",
                           *t, change, tau));
        if (change * change <= lines->tolerance / 100 || attempt == MOST_STARTS ||
            tau <= 1000 * shortest)
            break;
        tau /= 1000;
    }
    *t = lines->end - (*t + 2 * tau) <= shortest ? lines->end : *t + 2 * tau;
    lines->version = e->instance->version;
    lines->restart = *t;
    return *t == lines->end ? FORMC_OK
                            : formc_ida_start(lines->ida, *t, lines->end, lines->longest_step, err);
}

static formc_status read_longest_step(formc_lines *lines, formc_error *err)
{
    const formc_equations *const e = &lines->evolution->equations;
    double steps = LEAST_STEPS;
    if (e->problem->steps)
        FORMC_TRY(formc_evaluate_formula(e->instance, e->problem->steps, &steps, err));
    if (!(steps >= 1 && steps <= MOST_STEPS / 2.0))
        return formc_fail_at(err, FORMC_BAD_INPUT, e->problem->time_origin,
                             "least_steps must be between 1 and %d, not %g", MOST_STEPS / 2, steps);
    lines->longest_step = lines->span / steps;
    return FORMC_OK;
}

static formc_status read_tolerance(formc_equations *e, double *tolerance, formc_error *err)
{
    FORMC_TRY(formc_evaluate_formula(e->instance, e->problem->tolerance, tolerance, err));
    if (!(*tolerance >= 1e-14 && *tolerance < 1))
        return formc_fail_at(err, FORMC_BAD_INPUT, e->problem->time_origin,
                             "the tolerance must be at least 1e-14 and below 1, not %g",
                             *tolerance);
    *tolerance /= e->instance->options.step_factor;
    return FORMC_OK;
}

static formc_status create(formc_evolution *evolution, formc_error *err)
{
    formc_equations *const e = &evolution->equations;
    const formc_clock *const clock = &e->instance->clock;
    formc_lines *const lines = FORMC_NEW(&e->pool, formc_lines, 1);
    if (!lines)
        return formc_fail_memory(err);
    *lines = (formc_lines){evolution, .end = clock->end, .span = clock->end - clock->start};
    lines->floors = FORMC_NEW(&e->pool, double, e->system.column_count);
    lines->peaks = FORMC_NEW(&e->pool, double, e->system.column_count);
    lines->work = FORMC_NEW(&e->pool, double, e->system.column_size);
    FORMC_TRY(formc_pool_check(&e->pool, err));
    FORMC_TRY(read_tolerance(e, &lines->tolerance, err));
    FORMC_TRY(read_longest_step(lines, err));
    FORMC_TRY(look_ahead(lines, clock->t, err));
    const formc_status status =
        formc_ida_create(e, evolution->next, evolution->rate, weigh, lines, &lines->ida, err);
    if (status == FORMC_OK)
        evolution->lines = lines;
    else
        formc_lines_destroy(lines);
    return status;
}

static formc_status try_step(formc_lines *lines, double *t, formc_error *err)
{
    const formc_instance *const instance = lines->evolution->equations.instance;
    *t = instance->clock.t;
    formc_status status = lines->version == instance->version ? FORMC_OK : start(lines, t, err);
    if (status == FORMC_OK && *t < lines->end)
        status = formc_ida_step(lines->ida, t, err);
    if (status != FORMC_OK)
        lines->version = 0;
    return status;
}

/* Whether the step has given an unknown its first size, so that its error went unmeasured. */
static bool wakes_unknown(formc_lines *lines)
{
    const formc_system *const system = &lines->evolution->equations.system;
    for (int j = 0; j < system->column_count; j++)
        lines->peaks[j] = size_of(system, lines->evolution->next, j);
    return set_floors(lines);
}

/* At a jump in the data the steps shrink to nothing, and a new start crosses it. They do so at a
 * pole too, but there the solution is already racing, and a new start would leap over it. */
static bool may_be_jump(const formc_lines *lines)
{
    const formc_evolution *const evolution = lines->evolution;
    const double t = evolution->equations.instance->clock.t;
    const double change = relative_change(lines, evolution->equations.previous,
                                          evolution->last_rate, 100 * shortest_step(t));
    return t - lines->restart > 1e-6 * lines->span && change * change <= lines->tolerance;
}

static formc_status start_again(formc_lines *lines, double *t, formc_error *err)
{
    lines->version = 0;
    return try_step(lines, t, err);
}

formc_status formc_lines_step(formc_evolution *evolution, double *t, formc_error *err)
{
    const formc_instance *const instance = evolution->equations.instance;
    if (!evolution->lines)
        FORMC_TRY(create(evolution, err));
    formc_lines *const lines = evolution->lines;
    if (instance->clock.step == MOST_STEPS)
        return formc_fail(err, FORMC_NOT_CONVERGED,
                          "'lines' has taken %d steps, which is its limit: try a larger tolerance, "
                          "or a scheme with fixed steps",
                          MOST_STEPS);
    const formc_status status = try_step(lines, t, err);
    if (status == FORMC_OK)
        return wakes_unknown(lines) ? start_again(lines, t, err) : FORMC_OK;
    return status == FORMC_NOT_CONVERGED && may_be_jump(lines) ? start_again(lines, t, err)
                                                               : status;
}
