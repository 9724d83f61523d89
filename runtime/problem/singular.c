/* Why a system is singular, as far as a vector of its kernel tells. */
#include <math.h>

#include "base/format.h"
#include "problem/solver.h"

/* The part of the kernel's vector that lies in one unknown. */
typedef struct part {
    double weight;    /* its squared norm, free of units */
    bool is_constant; /* each copy has one value throughout */
    bool is_local;    /* it vanishes at many of the free unknowns */
} part;

static bool is_constant(const formc_side *side, const double *kernel, const double *units)
{
    formc_processes *const all = side->space->mesh->processes;
    const formc_index count = side->reduction.free_count;
    double largest = 0;
    double spread = 0;
    for (int copy = 0; copy < side->space->copies; copy++) {
        double top = -INFINITY, bottom = INFINITY;
        for (formc_index i = copy; i < count; i += side->space->copies) {
            top = fmax(top, kernel[i] * units[i]);
            bottom = fmin(bottom, kernel[i] * units[i]);
        }
        top = formc_processes_max(all, top);
        bottom = -formc_processes_max(all, -bottom);
        largest = fmax(largest, fmax(top, -bottom));
        spread = fmax(spread, top - bottom);
    }
    return !formc_processes_any(all, count < side->space->size) && spread <= 1e-3 * largest;
}

static part examine(const formc_system *system, int column, const double *kernel,
                    const double *units)
{
    const formc_side *const side = &system->columns[column];
    const formc_index count = side->reduction.free_count;
    const formc_index first = side->reduced_offset;
    part found = {0, is_constant(side, kernel + first, units + first), false};
    for (int stage = 0; stage < system->stages; stage++)
        for (formc_index i = 0; i < count; i++)
            found.weight += pow(kernel[stage * system->free_count + first + i], 2);
    formc_processes *const all = formc_processes_of(system->instance);
    found.weight = formc_processes_total(all, found.weight);
    const double total = formc_processes_total(all, count);
    double zeros = 0;
    for (formc_index i = 0; i < count; i++)
        zeros += pow(kernel[first + i], 2) < 1e-14 * found.weight / total;
    zeros = formc_processes_total(all, zeros);
    found.is_local = side->space->copies == 1 &&
                     side->space->element->traits.derivative_order == 0 && zeros > total / 8;
    return found;
}

/* As where a constant switches a stabilising term off. */
static bool vanishes(const formc_system *system, const formc_block *block)
{
    const formc_sparse *const matrix = block->matrix;
    if (!matrix || !matrix->values)
        return false;
    bool any = false;
    for (formc_offset e = 0; e < formc_sparse_count(matrix) && !any; e++)
        any = matrix->values[e] != 0;
    return !formc_processes_any(formc_processes_of(system->instance), any);
}

/* Whether an unknown enters the equation of its own test function, or any at all. */
static bool enters(const formc_system *system, int column, bool own_equation)
{
    for (int k = 0; k < system->block_count; k++)
        if (system->blocks[k].column == column &&
            (!own_equation ||
             (system->blocks[k].row == column &&
              (system->column_count == 1 || !vanishes(system, &system->blocks[k])))))
            return true;
    return false;
}

static const char *likely_cause(const formc_system *system, int column, part found)
{
    const formc_side *const side = &system->columns[column];
    const formc_element_traits *const traits = &side->space->element->traits;
    if (!enters(system, column, false))
        return "It enters no equation";
    if (traits->is_global)
        return "The constraint that it enforces may already follow from the other conditions";
    if (!enters(system, column, true))
        return found.is_constant
                   ? "Any constant can be added to it, as to the pressure of an enclosed flow: fix "
                     "its mean with a 'Real' unknown"
                   : "The pair of spaces may be unstable (it fails the inf-sup condition): take a "
                     "smaller space for it, or a larger one for the other unknown";
    if (found.is_constant && traits->has_trace)
        return "Any constant can be added to it, so an essential condition is probably missing: "
               "add one, or fix its mean with a 'Real' unknown";
    if (found.is_constant)
        return "Any constant can be added to it: add the terms of a boundary condition, or fix "
               "its mean with a 'Real' unknown";
    if (traits->mapping == FORMC_COVARIANT)
        return "Gradients have no curl: add a term without derivatives, or a gauge condition";
    if (found.is_local)
        return "It is free on a part of the mesh: an integral may leave out some cells, a "
               "coefficient may vanish there, or that part may lack an essential condition";
    if (!traits->has_trace)
        return "The terms that couple the cells, or those of a boundary condition, may be missing";
    if (side->space->copies > 1)
        return "An essential condition is probably missing, so that a rigid motion is left free";
    return "An essential condition may be missing, the quadrature's degree may be too low, a "
           "coefficient may be an eigenvalue, or the mesh so fine or a contrast so high that "
           "rounding errors swamp the solution";
}

formc_status formc_fail_singular(const formc_system *system, const double *kernel,
                                 const double *units, formc_error *err)
{
    int chief = 0;
    part greatest = {0};
    for (int j = 0; j < system->column_count; j++) {
        const part found = examine(system, j, kernel, units);
        if (found.weight > greatest.weight) {
            greatest = found;
            chief = j;
        }
    }
    formc_pool pool = {0};
    formc_text others = {.pool = &pool};
    for (int j = 0; j < system->column_count; j++)
        if (j != chief && examine(system, j, kernel, units).weight > 0.01 * greatest.weight)
            formc_text_print(&others, "%s'%s'", others.count ? ", " : " (nor ",
                             system->columns[j].name);
    formc_error_set(err, FORMC_SINGULAR, system->origin,
                    "the system is singular: it does not determine '%s'%s%s. %s",
                    system->columns[chief].name, formc_text_string(&others),
                    others.count ? ")" : "", likely_cause(system, chief, greatest));
    formc_pool_free(&pool);
    return FORMC_SINGULAR;
}
