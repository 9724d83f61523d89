/* Writing a mesh or an instance, in the format that the path's extension names. */
#include "io/scanner.h"
#include "io/writers.h"
#include "problem/instance.h"

static formc_status write_parts(const formc_mesh *mesh, const formc_instance *instance,
                                const char *path, formc_error *err)
{
    if (!formc_has_extension(path, ".vtu"))
        return formc_processes_refuse(mesh->processes, "output in a format other than .vtu", err);
    formc_pool pool = {0};
    const formc_status status = formc_write_vtu_set(&pool, mesh, instance, path, err);
    formc_pool_free(&pool);
    return formc_processes_end(mesh->processes, FORMC_DEPTH_READING, status, err);
}

static formc_status write_file(const formc_mesh *mesh, const formc_instance *instance,
                               const char *path, formc_error *err)
{
    if (mesh->processes)
        return write_parts(mesh, instance, path, err);
    const bool is_vtu = formc_has_extension(path, ".vtu");
    if (!is_vtu && !formc_has_extension(path, ".msh"))
        return formc_fail(err, FORMC_BAD_CALL,
                          "cannot tell from its extension what to write to %s: use .vtu or .msh",
                          formc_show(path).text);
    formc_output output;
    FORMC_TRY(formc_output_open(&output, path, err));
    formc_pool pool = {0};
    const formc_status status =
        is_vtu ? formc_write_vtu(&pool, mesh, instance, &output, &(formc_text){.pool = &pool}, err)
               : formc_write_gmsh(&pool, mesh, &output, err);
    formc_pool_free(&pool);
    return formc_output_finish(&output, status, err);
}

formc_status formc_mesh_write(const formc_mesh *mesh, const char *path, formc_error *err)
{
    if (!mesh || !path)
        return formc_fail(err, FORMC_BAD_CALL,
                          "formc_mesh_write needs a mesh and a path, not NULL");
    if (formc_has_extension(path, ".pvd"))
        return formc_write_series(mesh, path, err);
    return write_file(mesh, NULL, path, err);
}

formc_status formc_write(const formc_instance *instance, const char *path, formc_error *err)
{
    if (!instance || !path)
        return formc_fail(err, FORMC_BAD_CALL,
                          "formc_write needs an instance and a path, not NULL");
    return write_file(instance->state.mesh, instance, path, err);
}
