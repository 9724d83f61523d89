/* Reading a mesh file: telling its format from its content. */
#include <string.h>

#include "io/readers.h"

static const struct {
    bool (*recognise)(formc_scanner s);
    void (*read)(formc_scanner *s, formc_draft *draft);
    bool may_be_binary;
} formats[] = {
    {formc_is_legacy_vtk, formc_read_legacy_vtk, true},
    {formc_is_vtu, formc_read_vtu, true},
    {formc_is_medit, formc_read_medit, false},
    {formc_is_triangle, formc_read_triangle, false},
    {formc_is_freefem, formc_read_freefem, false},
    {formc_is_gmsh, formc_read_gmsh, true},
};

/* What people mistake for a mesh that formc reads. */
static const struct {
    const char *start, *extension, *what;
} strangers[] = {
    {"\x1f\x8b", ".gz", "is compressed with gzip: unpack it first"},
    {"PK\x03\x04", ".zip", "is a zip archive: unpack it first"},
    {"version https://git-lfs", NULL, "is a Git LFS pointer: fetch the mesh with 'git lfs pull'"},
    {"SetFactory", ".geo", "is a Gmsh geometry: mesh it first, with 'gmsh -2' or 'gmsh -3'"},
    {"ISO-10303", ".step", "is a CAD model: mesh it first, for example with Gmsh"},
    {"solid ", ".stl", "is an STL surface: mesh its inside first, for example with Gmsh"},
    {NULL, ".meshb", "is a binary Medit file: save it as text (.mesh)"},
};

static formc_status fail_unknown(formc_scanner s, formc_error *err)
{
    const char *what = "is not a mesh in a format that formc knows. It reads Gmsh, Medit, FreeFEM, "
                       "Triangle, TetGen, VTU and legacy VTK files; 'meshio convert' makes those "
                       "from many others";
    formc_scan_peek(&s);
    if (s.at == s.end)
        what = "is empty";
    for (size_t i = 0; i < sizeof strangers / sizeof *strangers; i++) {
        const char *const start = strangers[i].start, *const extension = strangers[i].extension;
        if ((start && strncmp(s.at, start, strlen(start)) == 0) ||
            (extension && formc_has_extension(s.path, extension)))
            what = strangers[i].what;
    }
    return formc_fail(err, FORMC_BAD_INPUT, "%s %s", formc_show(s.path).text, what);
}

static formc_status fill_draft(formc_pool *pool, const char *path, formc_bytes bytes,
                               formc_draft *draft, formc_error *err)
{
    /* Every binary format has small integers, and so zero bytes. */
    const bool is_binary = !formc_is_wide_text(&bytes) && memchr(bytes.items, '\0', bytes.size);
    if (!is_binary) {
        FORMC_TRY(formc_decode_text(pool, path, &bytes, err));
        formc_restore_ascii(&bytes);
    }
    formc_scanner s = formc_scanner_of(path, bytes, err);
    s.is_binary = is_binary;
    formc_scanner quiet = s;
    quiet.err = NULL;
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
        if (!formats[i].recognise(quiet))
            continue;
        if (is_binary && !formats[i].may_be_binary) {
            s.at = s.start + strlen(s.start);
            return formc_scan_fail(&s, "a zero byte stands in the text: the file is damaged");
        }
        formats[i].read(&s, draft);
        formc_draft_check(&s, draft);
        return s.status;
    }
    return fail_unknown(s, err);
}

/* Frees the pool, which holds the file, before the mesh needs its memory. */
static formc_status parse(formc_pool *pool, const char *path, formc_bytes bytes, formc_mesh **mesh,
                          formc_error *err)
{
    formc_draft draft = {0};
    formc_status status = fill_draft(pool, path, bytes, &draft, err);
    formc_pool_free(pool);
    if (status == FORMC_OK)
        status = formc_draft_finish(&draft, path, mesh, err);
    formc_pool_free(&draft.pool);
    return status;
}

formc_status formc_mesh_parse(const char *path, const void *bytes, size_t size, formc_mesh **mesh,
                              formc_error *err)
{
    *mesh = NULL;
    formc_pool pool = {0};
    char *const copy = FORMC_NEW(&pool, char, size + 1);
    if (!copy)
        return formc_fail_memory(err);
    if (size > 0)
        memcpy(copy, bytes, size);
    return parse(&pool, path, (formc_bytes){copy, size}, mesh, err);
}

formc_status formc_mesh_read(const char *path, formc_mesh **mesh, formc_error *err)
{
    if (mesh)
        *mesh = NULL;
    if (!path || !mesh)
        return formc_fail(err, FORMC_BAD_CALL,
                          "formc_mesh_read needs a path and a place for the mesh, not NULL");
    formc_pool pool = {0};
    formc_bytes bytes;
    formc_status status = formc_read_file(&pool, path, FORMC_MAX_MESH_FILE, &bytes, err);
    if (status == FORMC_OK)
        status = parse(&pool, path, bytes, mesh, err);
    formc_pool_free(&pool);
    return status;
}
