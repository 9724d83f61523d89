/* ParaView's .pvd: a list of VTU files with their times.
 *
 * The first step replaces the list. Each later one overwrites its closing lines with one more entry
 * and those lines, in a single write, so that a step costs the same however many came before. */
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "io/scanner.h"
#include "io/writers.h"
#include "problem/instance.h"

struct formc_series {
    formc_pool pool;
    const char *path;
    long step_count;
    off_t entries_end; /* where the closing lines start */
};

static const char opening[] = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                              "<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n";
static const char closing[] = "</Collection>\n</VTKFile>\n";
enum { CLOSING_SIZE = sizeof closing - 1 };

formc_status formc_series_create(const char *path, formc_series **series, formc_error *err)
{
    if (series)
        *series = NULL;
    if (!path || !series)
        return formc_fail(err, FORMC_BAD_CALL,
                          "formc_series_create needs a path and a place for the series, not NULL");
    if (!formc_has_extension(path, ".pvd"))
        return formc_fail(err, FORMC_BAD_CALL, "the name of a series must end in .pvd, unlike %s",
                          formc_show(path).text);
    FORMC_TRY(formc_output_check(path, err));
    formc_pool pool = {0};
    formc_series *const made = FORMC_NEW(&pool, formc_series, 1);
    const char *const copy = formc_pool_string(&pool, path);
    if (!made || !copy) {
        formc_pool_free(&pool);
        return formc_fail_memory(err);
    }
    *made = (formc_series){.pool = pool, .path = copy};
    *series = made;
    return FORMC_OK;
}

void formc_series_destroy(formc_series *series)
{
    formc_pool pool = series ? series->pool : (formc_pool){0};
    formc_pool_free(&pool);
}

/* Returns an errno value, or 0. */
static int write_at(int descriptor, off_t offset, const char *text, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t written = pwrite(descriptor, text + done, size - done, offset + (off_t)done);
        if (written <= 0)
            return written < 0 ? errno : EIO;
        done += (size_t)written;
    }
    return 0;
}

static formc_status extend_list(const formc_series *series, const formc_text *text,
                                formc_error *err)
{
    const int descriptor = open(series->path, O_WRONLY | O_CLOEXEC);
    int failure = descriptor < 0 ? errno : 0;
    if (descriptor >= 0) {
        failure = write_at(descriptor, series->entries_end, text->items, text->count);
        /* On a full disk the old ending still has its room. */
        if (failure && ftruncate(descriptor, series->entries_end + CLOSING_SIZE) == 0)
            write_at(descriptor, series->entries_end, closing, CLOSING_SIZE);
        if (close(descriptor) != 0 && !failure)
            failure = errno;
    }
    return failure ? formc_fail(err, FORMC_BAD_INPUT, "cannot write %s: %s",
                                formc_show(series->path).text, formc_system_reason(failure))
                   : FORMC_OK;
}

/* With no instance, the step is the mesh alone. */
static formc_status add_step(formc_pool *pool, formc_series *series, const formc_mesh *mesh,
                             const formc_instance *instance, double t, formc_error *err)
{
    const int stem = (int)(strlen(series->path) - strlen(".pvd"));
    formc_processes *const all = mesh->processes;
    const char *const name =
        formc_pool_print(pool, "%.*s_%06ld", stem, series->path, series->step_count);
    const char *const path = formc_pool_print(pool, "%s.vtu", name);
    const char *const slash = strrchr(name, '/');
    formc_text text = {.pool = pool};
    formc_text_print(&text, "%s<DataSet timestep=\"%s\" part=\"0\" file=\"",
                     series->step_count == 0 ? opening : "", formc_exact_digits(t).text);
    formc_text_append_xml(&text, slash ? slash + 1 : name);
    formc_text_print(&text, ".%s\"/>\n%s", all ? "pvtu" : "vtu", closing);
    FORMC_TRY(formc_pool_check(pool, err));
    FORMC_TRY(all        ? formc_write_vtu_set(pool, mesh, instance, path, err)
              : instance ? formc_write(instance, path, err)
                         : formc_mesh_write(mesh, path, err));
    if (formc_processes_is_first(all))
        FORMC_TRY(series->step_count == 0
                      ? formc_write_file(series->path, text.items, text.count, err)
                      : extend_list(series, &text, err));
    FORMC_TRY(formc_processes_meet(all, err));
    series->entries_end += (off_t)text.count - CLOSING_SIZE;
    series->step_count++;
    return FORMC_OK;
}

static formc_status add(formc_series *series, const formc_mesh *mesh,
                        const formc_instance *instance, double t, formc_error *err)
{
    formc_pool pool = {0};
    const formc_status status = add_step(&pool, series, mesh, instance, t, err);
    formc_pool_free(&pool);
    return formc_processes_end(mesh->processes, FORMC_DEPTH_READING, status, err);
}

formc_status formc_write_series(const formc_mesh *mesh, const char *path, formc_error *err)
{
    formc_series *series;
    formc_status status = formc_series_create(path, &series, err);
    if (status == FORMC_OK)
        status = add(series, mesh, NULL, 0, err);
    formc_series_destroy(series);
    return status;
}

formc_status formc_series_add(formc_series *series, const formc_instance *instance, double t,
                              formc_error *err)
{
    if (!series || !instance || !isfinite(t))
        return formc_fail(err, FORMC_BAD_CALL,
                          "formc_series_add needs a series, an instance and a finite time");
    return add(series, instance->state.mesh, instance, t, err);
}
