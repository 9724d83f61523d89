/* The formats that formc writes. Each writer leaves its memory in the pool. */
#ifndef FORMC_IO_WRITERS_H
#define FORMC_IO_WRITERS_H

#include "base/format.h"
#include "base/output_file.h"
#include "mesh/mesh.h"

/* Gmsh 4.1, as text. */
formc_status formc_write_gmsh(formc_pool *pool, const formc_mesh *mesh, formc_output *output,
                              formc_error *err);

/* VTU: the instance's fields on the mesh, or, if it is NULL, the mesh with its tagged facets. Of a
 * part it writes the own cells. `outline` gets the arrays, as a .pvtu file declares them. */
formc_status formc_write_vtu(formc_pool *pool, const formc_mesh *mesh,
                             const formc_instance *instance, formc_output *output,
                             formc_text *outline, formc_error *err);

/* For NAME.vtu, each process writes NAME_pRANK.vtu, and the first lists those in NAME.pvtu. */
formc_status formc_write_vtu_set(formc_pool *pool, const formc_mesh *mesh,
                                 const formc_instance *instance, const char *path,
                                 formc_error *err);

/* A .pvd series whose one step, at time 0, is the mesh with its tags. */
formc_status formc_write_series(const formc_mesh *mesh, const char *path, formc_error *err);

/* Appends a user's text as the value of an XML attribute. What XML cannot hold becomes U+FFFD. */
void formc_text_append_xml(formc_text *text, const char *value);

#endif
