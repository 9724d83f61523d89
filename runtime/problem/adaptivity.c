/* Marking cells by their indicators, and moving an instance to another mesh. */
#include <math.h>
#include <string.h>

#include "linalg/vector.h"
#include "problem/evolution.h"
#include "space/transfer.h"

enum { DIGIT_BITS = 8, DIGITS = 1 << DIGIT_BITS };

static formc_status check_indicators(const formc_instance *instance, size_t count, formc_error *err)
{
    const formc_error *const fault = &instance->estimate_fault;
    if (!instance->indicators && fault->status != FORMC_OK)
        return formc_fail_at(err, fault->status, fault->origin, "%s", fault->message);
    if (!instance->indicators)
        return formc_fail(err, FORMC_BAD_CALL,
                          "there are no indicators, since no 'estimate' has run: call formc_run");
    return formc_check_length("cells", count, (size_t)instance->state.mesh->cell_count, err);
}

formc_status formc_get_indicators(const formc_instance *instance, double *indicators, size_t count,
                                  formc_error *err)
{
    FORMC_REQUIRE(instance);
    FORMC_REQUIRE(indicators);
    FORMC_TRY(check_indicators(instance, count, err));
    formc_vector_copy((formc_index)count, instance->indicators, indicators);
    return FORMC_OK;
}

/* Numbers that are not negative have the order of their bits. */
static uint64_t bits_of(double share)
{
    uint64_t bits;
    share = fabs(share);
    memcpy(&bits, &share, sizeof bits);
    return bits;
}

/* The bits of the greatest share such that those from it up hold the amount, found digit by digit,
 * in linear time. Takes from the amount what the shares above it hold. */
static uint64_t find_threshold(const double *shares, size_t count, double *amount)
{
    uint64_t prefix = 0;
    for (int shift = 64 - DIGIT_BITS; shift >= 0; shift -= DIGIT_BITS) {
        double sums[DIGITS] = {0};
        for (size_t cell = 0; cell < count; cell++) {
            const uint64_t head = bits_of(shares[cell]) >> shift;
            if (head >> DIGIT_BITS == prefix)
                sums[head % DIGITS] += shares[cell];
        }
        unsigned digit = DIGITS - 1;
        for (; digit > 0 && sums[digit] < *amount; digit--)
            *amount -= sums[digit];
        prefix = prefix << DIGIT_BITS | digit;
    }
    return prefix;
}

/* Marks the fewest cells that hold this fraction of the sum. */
static void mark_bulk(const double *shares, size_t count, double fraction, unsigned char *marks)
{
    double amount = 0;
    for (size_t cell = 0; cell < count; cell++)
        amount += shares[cell];
    amount *= fraction;
    const uint64_t threshold = fraction < 1 ? find_threshold(shares, count, &amount) : 0;
    for (size_t cell = 0; cell < count; cell++) {
        const uint64_t bits = bits_of(shares[cell]);
        const bool is_needed = bits == threshold && bits > 0 && amount > 0;
        marks[cell] = fraction > 0 && (bits > threshold || is_needed);
        if (is_needed)
            amount -= shares[cell];
    }
}

formc_status formc_mark(const formc_instance *instance, formc_marking marking, double fraction,
                        unsigned char *marks, size_t count, formc_error *err)
{
    FORMC_REQUIRE(instance);
    FORMC_REQUIRE(marks);
    FORMC_TRY(formc_processes_refuse(formc_processes_of(instance), "adaptive refinement", err));
    FORMC_TRY(check_indicators(instance, count, err));
    if (!(fraction >= 0 && fraction <= 1))
        return formc_fail(err, FORMC_BAD_CALL, "the fraction must be from 0 to 1, not %g",
                          fraction);
    const double *const shares = instance->indicators;
    const double least = fraction * fraction * formc_vector_max((formc_index)count, shares);
    switch (marking) {
    case FORMC_MARK_DOERFLER:
        mark_bulk(shares, count, fraction, marks);
        return FORMC_OK;
    case FORMC_MARK_MAXIMUM:
        for (size_t cell = 0; cell < count; cell++)
            marks[cell] = shares[cell] >= least;
        return FORMC_OK;
    case FORMC_MARK_SMALLEST:
        mark_bulk(shares, count, 1 - fraction, marks);
        for (size_t cell = 0; cell < count; cell++)
            marks[cell] = !marks[cell];
        return FORMC_OK;
    }
    return formc_fail(err, FORMC_BAD_CALL, "there is no marking strategy %d", (int)marking);
}

static void copy_settings(formc_instance *instance, const formc_instance *source)
{
    const formc_module *const module = source->state.module;
    instance->options = source->options;
    instance->state.threads = source->state.threads;
    instance->monitor = source->monitor;
    instance->monitor_user = source->monitor_user;
    instance->state.numbers[0] = instance->first_time = instance->clock.t = source->first_time;
    for (int i = 0; i < module->number_count; i++) {
        instance->numbers[i].is_given = source->numbers[i].is_given;
        if (source->numbers[i].is_given)
            instance->state.numbers[i] = source->state.numbers[i];
    }
    for (int i = 0; i < module->extern_count; i++)
        instance->state.externs[i] = source->state.externs[i];
    for (int i = 0; i < module->statement_count; i++)
        instance->statements[i].clement = source->statements[i].clement;
    for (int i = 0; i < module->form_count; i++)
        instance->forms[i].warned_at = source->forms[i].warned_at;
}

static formc_status move_field(formc_instance *instance, const formc_instance *source, int field,
                               formc_error *err)
{
    const formc_field_record *const old = &source->fields[field];
    formc_field_record *const record = &instance->fields[field];
    const formc_space *const from = formc_space_of_field(source, field);
    const formc_space *const to = formc_space_of_field(instance, field);
    double *const values = instance->state.fields[field];
    record->is_given = old->is_given;
    if (old->given) {
        record->given = FORMC_NEW(&instance->pool, double, to->size);
        FORMC_TRY(formc_pool_check(&instance->pool, err));
        FORMC_TRY(formc_transfer(from, old->given, to, record->given, err));
    }
    /* An evolution computes its fields anew, from the statements before it. */
    if (source->evolution && !old->is_given)
        return FORMC_OK;
    if (source->evolution && old->given) {
        formc_vector_copy(to->size, record->given, values);
        return FORMC_OK;
    }
    record->solved_by = old->solved_by;
    return formc_transfer(from, source->state.fields[field], to, values, err);
}

static formc_status take_over(formc_instance *instance, const formc_instance *source,
                              formc_error *err)
{
    copy_settings(instance, source);
    for (int field = 0; field < source->state.module->field_count; field++)
        FORMC_TRY(move_field(instance, source, field, err));
    return source->evolution ? formc_evolution_take_over(instance, source, err) : FORMC_OK;
}

formc_status formc_instance_transfer(const formc_instance *source, const formc_mesh *mesh,
                                     formc_instance **instance, formc_error *err)
{
    FORMC_REQUIRE(instance);
    *instance = NULL;
    FORMC_REQUIRE(source);
    FORMC_REQUIRE(mesh);
    FORMC_TRY(formc_processes_refuse(mesh->processes ? mesh->processes : formc_processes_of(source),
                                     "a transfer between meshes", err));
    FORMC_TRY(formc_instance_create(source->state.module, mesh, instance, err));
    const formc_status status = take_over(*instance, source, err);
    if (status != FORMC_OK) {
        formc_instance_destroy(*instance);
        *instance = NULL;
    }
    return status;
}
