#include "problem/instance.h"

#include <math.h>
#include <omp.h>

#include "base/decode.h"
#include "base/format.h"
#include "problem/evolution.h"
#include "space/sharing.h"

enum { MOST_THREADS = 1024, NEWTON_STEPS = 50 };
static const double TOLERANCE = 1e-10;

formc_status formc_check_length(const char *name, size_t given, size_t wanted, formc_error *err)
{
    if (given == wanted)
        return FORMC_OK;
    return formc_fail(err, FORMC_BAD_CALL, "the array for '%s' must have the length %zu, not %zu",
                      name, wanted, given);
}

double formc_seconds(void)
{
    return omp_get_wtime();
}

static formc_status send(formc_event event, formc_error *err, const char *format, va_list arguments)
{
    const formc_instance *const instance = event.instance;
    if (!instance->monitor)
        return FORMC_OK;
    char message[sizeof err->message];
    formc_vformat(message, sizeof message, format, arguments);
    event.message = message;
    const formc_clock *const clock = &instance->clock;
    if (instance->evolution || event.kind == FORMC_EVENT_STEP)
        event.fraction = (clock->t - clock->start) / (clock->end - clock->start);
    if (instance->monitor(&event, instance->monitor_user) == 0)
        return FORMC_OK;
    return formc_fail(err, FORMC_CANCELLED, "the computation was cancelled");
}

formc_status formc_tell(const formc_instance *instance, formc_event_kind kind, formc_origin origin,
                        formc_error *err, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const formc_event event = {kind, instance, origin, NULL, 0};
    const formc_status status = send(event, err, format, arguments);
    va_end(arguments);
    return status;
}

formc_status formc_tell_progress(const formc_instance *instance, formc_origin origin,
                                 double fraction, formc_error *err, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const formc_event event = {FORMC_EVENT_PROGRESS, instance, origin, NULL, fraction};
    const formc_status status = send(event, err, format, arguments);
    va_end(arguments);
    return status;
}

static formc_status check_module(const formc_module *module, const formc_mesh *mesh,
                                 formc_error *err)
{
    if (module->abi > FORMC_ABI)
        return formc_fail(err, FORMC_BAD_CALL,
                          "the module was generated for ABI %d, which is newer than this "
                          "library's %d: update the library, or generate the module again",
                          module->abi, FORMC_ABI);
    if (module->abi < 1 || module->size < (int)sizeof *module)
        return formc_fail(err, FORMC_BAD_CALL, "the module is not one that formc has generated");
    if (module->shape != mesh->cell->shape)
        return formc_fail(err, FORMC_BAD_CALL,
                          "%s was compiled for the cell %s, but the mesh's is the %s: compile it "
                          "with --cell %s",
                          formc_show(module->name).text, formc_cell_of(module->shape)->name,
                          mesh->cell->name, mesh->cell->name);
    if (module->geometry->degree != mesh->geometry->degree)
        return formc_fail(err, FORMC_BAD_CALL,
                          "%s was compiled for a geometry of degree %d, but the mesh's has degree "
                          "%d: compile it with --cell '%s(geometry = %d)'",
                          formc_show(module->name).text, module->geometry->degree,
                          mesh->geometry->degree, mesh->cell->name, mesh->geometry->degree);
    return FORMC_OK;
}

static void note_finds(formc_instance *instance)
{
    const formc_module *const module = instance->state.module;
    for (int f = 0; f < module->field_count; f++)
        instance->fields[f].solved_by = instance->fields[f].last_find = FORMC_NONE;
    for (int s = 0; s < module->statement_count; s++) {
        if (module->statements[s]->kind != FORMC_FIND)
            continue;
        const formc_list unknowns = module->statements[s]->problem->unknowns;
        instance->statistics.unknowns = 0;
        for (int k = 0; k < unknowns.count; k++) {
            instance->fields[unknowns.items[k]].last_find = s;
            instance->statistics.unknowns +=
                formc_space_dimension(formc_space_of_field(instance, unknowns.items[k]));
        }
    }
}

static formc_status set_up(formc_instance *instance, const formc_module *module,
                           const formc_mesh *mesh, formc_error *err)
{
    formc_pool *const pool = &instance->pool;
    instance->numbers = FORMC_NEW(pool, formc_number_record, module->number_count);
    instance->fields = FORMC_NEW(pool, formc_field_record, module->field_count);
    instance->forms = FORMC_NEW(pool, formc_form_record, module->form_count);
    instance->statements = FORMC_NEW(pool, formc_statement_record, module->statement_count);
    FORMC_TRY(formc_pool_check(pool, err));
    FORMC_TRY(formc_state_create(module, mesh, &instance->state, err));
    instance->version = instance->epoch = 1;
    instance->clock.finished = true;
    instance->last_evolved = FORMC_NONE;
    double cells = mesh->owned_cell_count;
    FORMC_TRY(formc_processes_combine(mesh->processes, FORMC_SUM, &cells, 1, err));
    instance->statistics.cells = (formc_global)cells;
    note_finds(instance);
    return formc_set_options(instance, &(formc_options){0}, err);
}

static formc_status create(const formc_module *module, const formc_mesh *mesh,
                           formc_instance **instance, formc_error *err)
{
    FORMC_TRY(check_module(module, mesh, err));
    formc_pool pool = {0};
    formc_instance *const made = FORMC_NEW(&pool, formc_instance, 1);
    if (!made)
        return formc_fail_memory(err);
    made->pool = pool;
    const formc_status status = set_up(made, module, mesh, err);
    if (status == FORMC_OK) {
        *instance = made;
    } else {
        formc_state_destroy(&made->state);
        pool = made->pool;
        formc_pool_free(&pool);
    }
    return status;
}

formc_status formc_instance_create(const formc_module *module, const formc_mesh *mesh,
                                   formc_instance **instance, formc_error *err)
{
    FORMC_REQUIRE(instance);
    *instance = NULL;
    FORMC_REQUIRE(module);
    FORMC_REQUIRE(mesh);
    const formc_status status = formc_processes_end(mesh->processes, FORMC_DEPTH_COMPUTING,
                                                    create(module, mesh, instance, err), err);
    if (status != FORMC_OK) {
        formc_instance_destroy(*instance);
        *instance = NULL;
    }
    return status;
}

void formc_instance_destroy(formc_instance *instance)
{
    if (!instance)
        return;
    formc_evolution_end(instance);
    for (int f = 0; f < instance->state.module->form_count; f++)
        formc_assembler_destroy(instance->forms[f].assembler);
    formc_constraints_destroy(&instance->conditions);
    formc_state_destroy(&instance->state);
    formc_pool pool = instance->pool;
    formc_pool_free(&pool);
}

static formc_status check_options(const formc_options *options, formc_error *err)
{
    if (options->threads < 0 || options->threads > MOST_THREADS)
        return formc_fail(err, FORMC_BAD_CALL, "cannot use %d threads: give 1 to %d",
                          options->threads, MOST_THREADS);
    if ((unsigned)options->solver > FORMC_SOLVER_PETSC)
        return formc_fail(err, FORMC_BAD_CALL, "there is no solver %d", (int)options->solver);
    if (!(options->tolerance >= 0 && options->tolerance < 1))
        return formc_fail(err, FORMC_BAD_CALL, "the tolerance must lie between 0 and 1, not be %g",
                          options->tolerance);
    if (options->newton_steps < 0 || options->step_factor < 0 || options->watch_every < 0)
        return formc_fail(err, FORMC_BAD_CALL,
                          "newton_steps, step_factor and watch_every cannot be negative");
    return FORMC_OK;
}

formc_status formc_set_options(formc_instance *instance, const formc_options *options,
                               formc_error *err)
{
    FORMC_REQUIRE(instance);
    FORMC_REQUIRE(options);
    FORMC_TRY(check_options(options, err));
    formc_options *const own = &instance->options;
    *own = *options;
    if (own->threads == 0)
        own->threads = (int)fmin(omp_get_max_threads(), MOST_THREADS);
    if (own->tolerance == 0)
        own->tolerance = TOLERANCE;
    if (own->newton_steps == 0)
        own->newton_steps = NEWTON_STEPS;
    if (own->step_factor == 0)
        own->step_factor = 1;
    instance->state.threads = own->threads;
    return FORMC_OK;
}

formc_status formc_get_options(const formc_instance *instance, formc_options *options,
                               formc_error *err)
{
    FORMC_REQUIRE(instance);
    FORMC_REQUIRE(options);
    *options = instance->options;
    return FORMC_OK;
}

formc_status formc_set_monitor(formc_instance *instance, formc_monitor *monitor, void *user,
                               formc_error *err)
{
    FORMC_REQUIRE(instance);
    instance->monitor = monitor;
    instance->monitor_user = user;
    return FORMC_OK;
}

formc_status formc_get_statistics(const formc_instance *instance, formc_statistics *statistics,
                                  formc_error *err)
{
    FORMC_REQUIRE(instance);
    FORMC_REQUIRE(statistics);
    *statistics = instance->statistics;
    return FORMC_OK;
}
