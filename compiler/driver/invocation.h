/* One invocation of the command: what it owns, where its time goes, and how it ends.
 *
 * A failure is printed where it is found, and then jumps back to invocation_run, which releases
 * everything. So the commands read as the steps that they take when all goes well. */
#ifndef FORMC_DRIVER_INVOCATION_H
#define FORMC_DRIVER_INVOCATION_H

#include "driver/options.h"

typedef enum exit_status {
    EXIT_DONE,
    EXIT_BAD_INPUT,
    EXIT_BAD_COMMAND_LINE,
    EXIT_COMPUTATION_FAILED
} exit_status;

typedef enum phase {
    PHASE_CHECK,
    PHASE_GENERATE,
    PHASE_C_COMPILER,
    PHASE_MESH,
    PHASE_ASSEMBLE,
    PHASE_SOLVE,
    PHASE_OUTPUT,
    PHASE_OTHER,
    PHASE_COUNT
} phase;

typedef struct possession {
    void *thing;
    void (*release)(void *thing);
} possession;

typedef struct invocation {
    formc_pool pool;
    jmp_buf escape;
    options options;
    formc_processes *team; /* NULL unless processes share the work */
    source_text source;    /* of the form, once it is read */
    const char *place;     /* what a diagnostic with no origin starts with, if not "formc" */
    formc_error err;       /* for calls whose status goes to `require` */
    exit_status status;
    FORMC_ARRAY(possession) possessions;
    phase phase;
    double phase_start, seconds[PHASE_COUNT];
    /* JSON that ends inside its array of levels. A failure prints it, with the message. */
    formc_text unfinished_levels;
} invocation;

/* Calls `work` with a new invocation, and releases that. */
exit_status invocation_run(void (*work)(invocation *s, void *context), void *context);

/* Has `thing` released at the end, before those that were handed over earlier. */
void invocation_own(invocation *s, void *thing, void (*release)(void *thing));

/* Releases it now. */
void invocation_drop(invocation *s, void *thing);

/* Counts the time from now on towards this phase. */
void invocation_enter(invocation *s, phase next);

void invocation_print_timings(invocation *s);

/* Prints a result, and a newline after it if it lacks one. */
void print_result(invocation *s, const formc_text *text);

/* Prints a diagnostic: under its line of the form if it has an origin. It never jumps. */
void tell(const invocation *s, severity level, formc_origin origin, const char *format, ...)
    FORMC_PRINTF(4);

/* Ends the work, after a failure that has been printed. */
_Noreturn void stop(invocation *s, exit_status status);

/* Prints an error, and ends the work. */
_Noreturn void give_up(invocation *s, exit_status status, formc_origin origin, const char *format,
                       ...) FORMC_PRINTF(4);

#define fail_usage(s, ...) give_up(s, EXIT_BAD_COMMAND_LINE, FORMC_NOWHERE, __VA_ARGS__)

/* Ends the work with s->err. */
_Noreturn void fail_with_error(invocation *s, formc_status status);

static inline void require(invocation *s, formc_status status)
{
    if (status != FORMC_OK)
        fail_with_error(s, status);
}

#endif
