/* A module on a mesh. */
#ifndef FORMC_PROBLEM_INSTANCE_H
#define FORMC_PROBLEM_INSTANCE_H

#include "assembly/assembly.h"
#include "space/constraints.h"

typedef struct formc_number_record {
    bool is_given;  /* the application has set this constant */
    uint64_t epoch; /* in which this derived number was computed */
} formc_number_record;

typedef struct formc_field_record {
    bool is_given; /* the application has set it */
    int solved_by; /* the statement of the `find` whose result it holds, or FORMC_NONE */
    int last_find; /* the last statement that solves for it, or FORMC_NONE */
    double *given; /* what the application set, if a `find` can overwrite that; else NULL */
    double *guess; /* an earlier solution of `last_find`, to start Newton's method; or NULL */
} formc_field_record;

typedef struct formc_form_record {
    formc_assembler *assembler; /* NULL until it is needed */
    uint64_t action_epoch;      /* in which its action was prepared */
    int warned_at;              /* 1 + the offset of the text that it has had a warning for, or 0 */
} formc_form_record;

typedef struct formc_statement_record {
    bool has_run;
    uint64_t version; /* in which it did */
    formc_clement_kind clement;
} formc_statement_record;

struct formc_instance {
    formc_state state;          /* number 0 is the time */
    double *indicators;         /* [cell]: squared, of the estimate that ran last; else NULL */
    const char *estimate_name;  /* of that estimate */
    formc_error estimate_fault; /* why that estimate left none */

    formc_pool pool;
    formc_options options;
    formc_monitor *monitor;
    void *monitor_user;
    formc_statistics statistics;
    double first_time; /* t before any `find` in time */

    /* Results are kept for as long as these counters stand still. */
    uint64_t version; /* grows when the application sets something */
    uint64_t epoch;   /* grows when any field or number changes */
    uint64_t constants_version;
    bool keeps_assemblers; /* integrals are likely to be needed again */

    /* By the module's indices: */
    formc_number_record *numbers;
    formc_field_record *fields;
    formc_form_record *forms;
    formc_statement_record *statements;

    struct formc_evolution *evolution; /* the `find` in time that has steps left, or NULL */
    int last_evolved;                  /* the statement that the clock belongs to, or FORMC_NONE */
    formc_clock clock;
    formc_constraints conditions; /* behind the last formc_conditions_view */
};

/* Fails if an argument of a public function is NULL. */
#define FORMC_REQUIRE(argument)                                                                    \
    do {                                                                                           \
        if (!(argument))                                                                           \
            return formc_fail(err, FORMC_BAD_CALL, "%s: '%s' is NULL", __func__, #argument);       \
    } while (0)

/* Fails if the array for `name` has the wrong length. */
formc_status formc_check_length(const char *name, size_t given, size_t wanted, formc_error *err);

/* Sends the monitor an event, and fails if it cancels. */
formc_status formc_tell(const formc_instance *instance, formc_event_kind kind, formc_origin origin,
                        formc_error *err, const char *format, ...) FORMC_PRINTF(5);

/* The same for progress. In a `find` in time, the clock's fraction replaces this one. */
formc_status formc_tell_progress(const formc_instance *instance, formc_origin origin,
                                 double fraction, formc_error *err, const char *format, ...)
    FORMC_PRINTF(5);

/* Whether a failure is one of the numbers, which another attempt may avoid. */
static inline bool formc_is_numerical(formc_status status)
{
    return status == FORMC_SINGULAR || status == FORMC_NOT_CONVERGED || status == FORMC_NOT_FINITE;
}

/* A clock for the statistics. */
double formc_seconds(void);

/* One that stands still during assembly. */
static inline double formc_solver_seconds(const formc_instance *instance)
{
    return formc_seconds() - instance->statistics.assemble_seconds;
}

static inline const formc_space *formc_space_of_field(const formc_instance *instance, int field)
{
    return &instance->state.spaces[instance->state.module->fields[field]->index];
}

static inline formc_processes *formc_processes_of(const formc_instance *instance)
{
    return instance->state.mesh->processes;
}

/* Each public function that computes ends with this, so that all processes end it alike. */
static inline formc_status formc_end_call(const formc_instance *instance, formc_status status,
                                          formc_error *err)
{
    return formc_processes_end(formc_processes_of(instance), FORMC_DEPTH_COMPUTING, status, err);
}

static inline void formc_instance_set_t(formc_instance *instance, double t)
{
    instance->epoch += instance->state.numbers[0] != t;
    instance->state.numbers[0] = t;
}

static inline void formc_instance_changed(formc_instance *instance)
{
    instance->version++;
    instance->epoch++;
}

#endif
