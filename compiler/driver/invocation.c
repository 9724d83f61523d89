#include "driver/invocation.h"

#include <errno.h>
#include <string.h>

#include "base/decode.h"
#include "driver/console.h"
#include "driver/json.h"
#include "driver/scratch.h"
#include "driver/team.h"

static const char *const phase_names[PHASE_COUNT] = {
    "checking the form", "generating C", "compiling C", "meshing",
    "assembling",        "solving",      "writing",     "other work"};

void invocation_own(invocation *s, void *thing, void (*release)(void *thing))
{
    /* The room for it was made earlier, so that running out of memory cannot lose it. */
    s->possessions.items[s->possessions.count++] = (possession){thing, release};
    FORMC_RESERVE(&s->pool, &s->possessions, s->possessions.count + 1);
}

void invocation_drop(invocation *s, void *thing)
{
    size_t kept = 0;
    FORMC_EACH (possession, item, s->possessions)
        if (item->thing == thing)
            item->release(thing);
        else
            s->possessions.items[kept++] = *item;
    s->possessions.count = kept;
}

void invocation_enter(invocation *s, phase next)
{
    const double now = console_clock();
    s->seconds[s->phase] += now - s->phase_start;
    s->phase = next;
    s->phase_start = now;
    progress_phase(phase_names[next], 0);
}

void invocation_print_timings(invocation *s)
{
    invocation_enter(s, PHASE_OTHER);
    double total = 0;
    for (int i = 0; i < PHASE_COUNT; i++)
        total += s->seconds[i];
    formc_text table = {.pool = &s->pool};
    for (int i = 0; i < PHASE_COUNT; i++)
        if (s->seconds[i] > 0)
            formc_text_print(&table, "%-18s %9.4f s %4.0f%%\n", phase_names[i], s->seconds[i],
                             100 * s->seconds[i] / total);
    formc_text_print(&table, "%-18s %9.4f s\n", "total", total);
    console_message(formc_text_string(&table));
}

void print_result(invocation *s, const formc_text *text)
{
    if (text->count == 0)
        return;
    if (!console_result(text->items) ||
        (text->items[text->count - 1] != '\n' && !console_result("\n")))
        give_up(s, EXIT_BAD_INPUT, FORMC_NOWHERE, "cannot write to standard output: %s",
                formc_system_reason(errno));
}

/* Lines after the first, such as a C compiler's own words, are shown indented. */
static void tell_text(const invocation *s, severity level, formc_origin origin, char *message)
{
    formc_pool pool = {0};
    formc_text out = {.pool = &pool};
    const source_text nowhere = {.name = s->place ? s->place : "formc", .text = ""};
    const bool is_placed = origin.line > 0 && s->source.text;
    const diagnostic item = {level, is_placed ? origin : FORMC_NOWHERE, strsep(&message, "\n")};
    diagnostic_render(&out, is_placed ? &s->source : &nowhere, &item, console_has_colour());
    while (message)
        formc_text_print(&out, "    %s\n", formc_show(strsep(&message, "\n")).text);
    console_message(pool.failed ? "formc: error: out of memory\n" : formc_text_string(&out));
    formc_pool_free(&pool);
}

enum { LONGEST_MESSAGE = 4096 };

void tell(const invocation *s, severity level, formc_origin origin, const char *format, ...)
{
    char message[LONGEST_MESSAGE];
    va_list arguments;
    va_start(arguments, format);
    formc_vformat(message, sizeof message, format, arguments);
    va_end(arguments);
    tell_text(s, level, origin, message);
}

void stop(invocation *s, exit_status status)
{
    s->status = status;
    longjmp(s->escape, 1);
}

void give_up(invocation *s, exit_status status, formc_origin origin, const char *format, ...)
{
    char message[LONGEST_MESSAGE];
    va_list arguments;
    va_start(arguments, format);
    formc_vformat(message, sizeof message, format, arguments);
    va_end(arguments);
    if (s->unfinished_levels.count > 0) {
        json_close(&s->unfinished_levels, ']');
        json_string(&s->unfinished_levels, "error", message);
        formc_text_print(&s->unfinished_levels, "}\n");
        console_result(s->unfinished_levels.items);
    }
    if (s->team) /* this may only be the echo of another process's failure */
        console_hold();
    tell_text(s, SEVERITY_ERROR, origin, message);
    stop(s, status);
}

void fail_with_error(invocation *s, formc_status status)
{
    const bool is_input = status == FORMC_BAD_INPUT || status == FORMC_BAD_CALL;
    give_up(s, is_input ? EXIT_BAD_INPUT : EXIT_COMPUTATION_FAILED, s->err.origin, "%s",
            s->err.message);
}

static void explain_exhaustion(invocation *s)
{
    const bool is_compiling = s->phase == PHASE_CHECK || s->phase == PHASE_GENERATE;
    s->status = is_compiling ? EXIT_BAD_INPUT : EXIT_COMPUTATION_FAILED;
    formc_pool_free(&s->pool); /* which leaves room for the message */
    if (is_compiling)
        tell(s, SEVERITY_ERROR, FORMC_NOWHERE,
             "the form is too large: it needs more memory than there is, or passes the limit of %d "
             "distinct subexpressions; try fewer nested derivatives, or split the file",
             s->phase == PHASE_CHECK ? GRAPH_MAX_NODES : GRAPH_MAX_LOWERED_NODES);
    else
        tell(s, SEVERITY_ERROR, FORMC_NOWHERE, "out of memory: try a coarser mesh");
}

static void attempt(invocation *s, void (*work)(invocation *s, void *context), void *context)
{
    s->pool.escape = &s->escape;
    if (setjmp(s->escape) != 0)
        return;
    FORMC_RESERVE(&s->pool, &s->possessions, 1);
    work(s, context);
}

exit_status invocation_run(void (*work)(invocation *s, void *context), void *context)
{
    invocation s = {.phase = PHASE_OTHER, .phase_start = console_clock()};
    attempt(&s, work, context);
    for (size_t i = s.possessions.count; i-- > 0;)
        s.possessions.items[i].release(s.possessions.items[i].thing);
    if (s.pool.failed && s.status == EXIT_DONE)
        explain_exhaustion(&s);
    formc_pool_free(&s.pool);
    scratch_remove();
    return team_leave(&s);
}
