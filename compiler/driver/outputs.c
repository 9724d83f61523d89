#include "driver/outputs.h"

#include <math.h>
#include <string.h>

#include "driver/compilation.h"
#include "driver/staging.h"
#include "driver/team.h"
#include "driver/words.h"

struct outputs {
    invocation *invocation;
    bool is_in_time;
    staging stage;
    formc_output *history;
    bool has_heading;
    FORMC_ARRAY(formc_series *) series;
    int level_count, series_number;
    double last_time; /* of a frame */
};

static bool is_picture(const char *path)
{
    return path_has_extension(path, ".png") || path_has_extension(path, ".svg");
}

static bool is_series(const char *path)
{
    return path_has_extension(path, ".pvd");
}

static bool any_output(const options *o, bool (*is_wanted)(const char *path))
{
    FORMC_EACH (const char *const, path, o->outputs)
        if (is_wanted(*path))
            return true;
    return false;
}

static void check_extensions(invocation *s)
{
    const options *const o = &s->options;
    FORMC_EACH (const char *const, path, o->outputs)
        if (!path_has_extension(*path, ".vtu") && !path_has_extension(*path, ".msh") &&
            !is_picture(*path) && !is_series(*path))
            fail_usage(
                s,
                "cannot tell from its extension what to write to %s: use .vtu, .pvd, .msh, .png "
                "or .svg",
                *path);
    if (o->plot && !is_picture(o->plot))
        fail_usage(s, "cannot tell from its extension how to draw %s: use .png or .svg", o->plot);
    if (o->history && *path_extension(o->history) && !path_has_extension(o->history, ".csv") &&
        !path_has_extension(o->history, ".txt"))
        fail_usage(s, "--history writes CSV, so give %s the extension .csv", o->history);
    if ((o->field || o->slice) && !any_output(o, is_picture))
        fail_usage(s, "%s is for pictures: add -o FILE.png or -o FILE.svg",
                   o->field ? "--field" : "--slice");
    if (o->title && !o->plot && !any_output(o, is_picture))
        fail_usage(s, "--title is for pictures: add -o FILE.png or -o FILE.svg");
    if (o->every > 0 && !any_output(o, is_series))
        fail_usage(s, "--every thins a time series: add -o FILE.pvd");
}

static void check_parallel(invocation *s)
{
    FORMC_EACH (const char *const, path, s->options.outputs)
        if (!path_has_extension(*path, ".vtu") && !is_series(*path))
            fail_usage(s,
                       "several processes cannot write %s: use .vtu or .pvd, or run without mpirun",
                       *path);
}

void outputs_check_files(invocation *s)
{
    const options *const o = &s->options;
    check_extensions(s);
    if (s->team)
        check_parallel(s);
    string_list paths = {0};
    FORMC_EACH (const char *const, path, o->outputs)
        FORMC_PUSH(&s->pool, &paths, *path);
    if (o->plot)
        FORMC_PUSH(&s->pool, &paths, o->plot);
    if (o->history)
        FORMC_PUSH(&s->pool, &paths, o->history);
    for (size_t i = 0; i < paths.count; i++) {
        if (i >= o->outputs.count)
            for (size_t earlier = 0; earlier < i; earlier++)
                if (strcmp(paths.items[earlier], paths.items[i]) == 0)
                    fail_usage(s, "two different outputs would both be written to %s",
                               paths.items[i]);
        require(s, formc_output_check(paths.items[i], &s->err));
    }
}

static formc_picture_options picture_options(const options *o)
{
    return (formc_picture_options){
        .title = o->title ? o->title : path_name(o->input), .field = o->field, .slice = o->slice};
}

void outputs_check_pictures(invocation *s, const formc_mesh *mesh)
{
    const options *const o = &s->options;
    if (!o->plot && !any_output(o, is_picture))
        return;
    const int dimension = view_mesh(s, mesh).dimension;
    if (o->slice && dimension != 3)
        fail_usage(s, "--slice cuts a mesh in 3D, but this one is in %dD", dimension);
    const formc_picture_options wanted = picture_options(o);
    const formc_status status = formc_picture_check(mesh, &wanted, &s->err);
    if (status == FORMC_BAD_CALL)
        fail_usage(s, "%s", s->err.message);
    require(s, status);
}

static void check_field(invocation *s, const program *p)
{
    const char *const wanted = s->options.field;
    string_list names = {0};
    FORMC_EACH (const formc_symbol_descriptor, field, p->fields) {
        if (field->is_rate)
            continue;
        const program_space *const space = &p->spaces.items[field->index];
        const int count = space->copies * space->traits.components;
        FORMC_PUSH(&s->pool, &names, field->name);
        if (count > 1)
            for (int c = 0; c < count; c++)
                FORMC_PUSH(&s->pool, &names, formc_pool_print(&s->pool, "%s[%d]", field->name, c));
    }
    FORMC_PUSH(&s->pool, &names, NULL);
    if (words_find(names.items, wanted) < 0)
        fail_usage(s, "%s has no field '%s'%s%s", s->source.name, wanted,
                   names.count > 1 ? ": give --field with " : ", nor any other",
                   words_list(&s->pool, names.items, "or"));
}

static void release_series(void *series)
{
    formc_series_destroy(series);
}

/* Starts a series for each NAME.pvd, or from the second time on NAME_2.pvd and so forth. */
static formc_status start_series(outputs *out, formc_error *err)
{
    invocation *const s = out->invocation;
    out->series.count = 0;
    out->series_number++;
    out->last_time = -INFINITY;
    FORMC_EACH (const char *const, given, s->options.outputs) {
        if (!is_series(*given))
            continue;
        const char *path = *given;
        if (out->series_number > 1) {
            const char *const extension = path_extension(path);
            path = formc_pool_print(&s->pool, "%.*s_%d%s", (int)(extension - path), path,
                                    out->series_number, extension);
            tell(s, SEVERITY_NOTE, FORMC_NOWHERE,
                 "the next 'find' goes back in time, so its steps are written to %s", path);
        }
        formc_series *series;
        FORMC_TRY(formc_series_create(path, &series, err));
        invocation_own(s, series, release_series);
        FORMC_PUSH(&s->pool, &out->series, series);
    }
    return FORMC_OK;
}

outputs *outputs_create(invocation *s, const program *p)
{
    const options *const o = &s->options;
    outputs *const out = FORMC_NEW(&s->pool, outputs, 1);
    *out = (outputs){.invocation = s,
                     .is_in_time = first_problem_in_time(p) != NULL,
                     .stage = {.invocation = s}};
    if (o->field)
        check_field(s, p);
    if (o->plot && !last_statement(p, FORMC_REPORT) && !last_statement(p, FORMC_ESTIMATE))
        fail_usage(s, "--plot draws the reports, but %s has none", s->source.name);
    if (o->history && !out->is_in_time)
        fail_usage(s, "--history records time steps, but %s has no 'find' in time", s->source.name);
    if (o->history && team_is_first())
        out->history = staging_open(&out->stage, o->history);
    require(s, start_series(out, &s->err));
    return out;
}

int outputs_watch_every(const outputs *out)
{
    const options *const o = &out->invocation->options;
    if (o->history)
        return 1;
    return !any_output(o, is_series) ? 0 : o->every > 0 ? o->every : 1;
}

/* Names hold only letters, digits and '_', so they need no quotes and are no formulas. */
static void add_to_history(outputs *out, const formc_instance *instance, double t)
{
    const char *name;
    if (!out->has_heading) {
        formc_output_string(out->history, "t");
        for (int i = 0; (name = formc_report_name(instance, i)); i++) {
            formc_output_string(out->history, ",");
            formc_output_string(out->history, name);
        }
        formc_output_string(out->history, "\n");
        out->has_heading = true;
    }
    formc_output_string(out->history, formc_exact_digits(t).text);
    for (int i = 0; (name = formc_report_name(instance, i)); i++) {
        double value;
        const bool is_known =
            formc_get_report(instance, name, &value, NULL) == FORMC_OK && isfinite(value);
        formc_output_print(out->history, ",%s", is_known ? formc_exact_digits(value).text : "");
    }
    formc_output_string(out->history, "\n");
}

/* ParaView sorts frames by time, and shows those of one time on top of each other. */
static formc_status add_frame(outputs *out, const formc_instance *instance, double t,
                              formc_error *err)
{
    if (t == out->last_time)
        return FORMC_OK;
    if (t < out->last_time)
        FORMC_TRY(start_series(out, err));
    out->last_time = t;
    FORMC_EACH (formc_series *, series, out->series)
        FORMC_TRY(formc_series_add(*series, instance, t, err));
    return FORMC_OK;
}

formc_status outputs_add_step(outputs *out, const formc_instance *instance, formc_error *err)
{
    formc_clock clock;
    FORMC_TRY(formc_get_clock(instance, &clock, err));
    if (out->history) {
        add_to_history(out, instance, clock.t);
        FORMC_TRY(formc_output_flush(out->history, err));
    }
    const int every = out->invocation->options.every;
    const bool is_shown = every == 0 || clock.step % every == 0 || clock.finished;
    return is_shown ? add_frame(out, instance, clock.t, err) : FORMC_OK;
}

void outputs_add_level(outputs *out, const formc_instance *instance)
{
    invocation *const s = out->invocation;
    if (out->is_in_time || out->series.count == 0)
        return;
    invocation_enter(s, PHASE_OUTPUT);
    require(s, add_frame(out, instance, out->level_count++, &s->err));
}

void outputs_add_plot(outputs *out, formc_plot plot)
{
    invocation *const s = out->invocation;
    if (!team_is_first())
        return;
    invocation_enter(s, PHASE_OUTPUT);
    const char *const draft = staging_draft(&out->stage, s->options.plot);
    plot.title = picture_options(&s->options).title;
    require(s, formc_plot_draw(&plot, draft, &s->err));
    staging_adopt(&out->stage, s->options.plot, draft);
}

/* With no instance, it writes the mesh. */
static formc_status write_file(const invocation *s, const formc_mesh *mesh,
                               const formc_instance *instance, const char *path, formc_error *err)
{
    const formc_picture_options wanted = picture_options(&s->options);
    if (is_picture(path))
        return instance ? formc_draw(instance, path, &wanted, err)
                        : formc_mesh_draw(mesh, path, &wanted, err);
    return instance ? formc_write(instance, path, err) : formc_mesh_write(mesh, path, err);
}

/* The runtime replaces one file atomically, or one parallel set. Only several need drafts. */
static void write_files(staging *stage, const formc_mesh *mesh, const formc_instance *instance)
{
    invocation *const s = stage->invocation;
    invocation_enter(s, PHASE_OUTPUT);
    const bool is_alone = s->team || stage->files.count + s->options.outputs.count == 1;
    FORMC_EACH (const char *const, path, s->options.outputs) {
        if (is_series(*path))
            continue;
        const char *const target = is_alone ? *path : staging_draft(stage, *path);
        require(s, write_file(s, mesh, instance, target, &s->err));
        if (!is_alone)
            staging_adopt(stage, *path, target);
        if (s->team)
            tell(s, SEVERITY_NOTE, FORMC_NOWHERE,
                 "each process has written a piece: open %.*s.pvtu",
                 (int)(strlen(*path) - strlen(".vtu")), *path);
    }
    staging_commit(stage);
}

void outputs_finish(outputs *out, const formc_instance *instance)
{
    write_files(&out->stage, NULL, instance);
}

void outputs_write_mesh(invocation *s, const formc_mesh *mesh)
{
    FORMC_EACH (const char *const, path, s->options.outputs)
        if (is_series(*path))
            require(s, formc_mesh_write(mesh, *path, &s->err));
    write_files(&(staging){.invocation = s}, mesh, NULL);
}
