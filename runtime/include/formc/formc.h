/* The formc runtime: meshes, assembly and solvers for generated modules.
 *
 * A function that can fail returns a status and takes a formc_error last, which may be NULL. After
 * a failure the objects that it was given are still usable, and a handle that it was to make is
 * NULL. Each destroy function accepts NULL. The library has no global state and prints nothing.
 * A mesh never changes, so threads may share one; an instance belongs to one thread at a time.
 *
 * Arguments come in one order: the object, the name of something in the .form file, what goes in,
 * what comes out, the error. An array of the caller's is followed by its length, which is checked.
 * The arrays and strings in a view belong to the object that filled it.
 *
 * A function's name starts with its object, as in formc_mesh_refine. Those that work on an instance
 * leave it out, as in formc_solve. Whatever hands out a handle through a pointer to it passes the
 * ownership to the caller. A version with a new soname may add members at the end of a struct, so
 * start yours from zero and set its members by name. */
#ifndef FORMC_FORMC_H
#define FORMC_FORMC_H

#include <stddef.h>
#include <stdint.h>

#include "formc/kernel.h"

#ifdef __cplusplus
extern "C" {
#endif

#define FORMC_VERSION "0.1.0"

#if defined(__GNUC__)
#define FORMC_API __attribute__((visibility("default")))
#else
#define FORMC_API
#endif

typedef int32_t formc_index;  /* of a vertex, cell, facet or unknown in one process */
typedef int64_t formc_global; /* the same among all processes, or in a file */
typedef int64_t formc_offset; /* of an entry of a matrix */

/* ---- Errors ---- */

typedef enum formc_status {
    FORMC_OK,
    FORMC_BAD_INPUT, /* a mesh, a form or a file is wrong, or cannot be read or written */
    FORMC_BAD_CALL,  /* a null handle, a wrong size, an unknown name */
    FORMC_SINGULAR,
    FORMC_NOT_CONVERGED,
    FORMC_NOT_FINITE,
    FORMC_NO_MEMORY,
    FORMC_CANCELLED
} formc_status;

typedef struct formc_error {
    formc_status status;
    formc_origin origin; /* the place in the .form file that it concerns, if line is not 0 */
    char message[1024];  /* the cause and the cure, in UTF-8 */
} formc_error;

/* ---- Meshes ---- */

typedef struct formc_mesh formc_mesh;

/* The most cells that a mesh may have. */
#define FORMC_CELL_LIMIT 100000000

/* The name of a tag. Cells and facets number their tags apart. */
typedef struct formc_tag_name {
    int of_facets; /* 0 for a tag of cells */
    int number;
    const char *name;
} formc_tag_name;

/* A mesh in plain arrays. Leave what you do not have at zero. */
typedef struct formc_mesh_arrays {
    formc_shape shape;
    int degree; /* of the geometry: 1 (or 0), 2 or 3 */
    formc_index node_count, cell_count;
    const double *coordinates; /* [node][axis], with as many axes as the shape has */
    /* [cell][local node], from 0, in either orientation. Local nodes are evenly spaced, in the
     * order of Lagrange(degree)'s unknowns; see kernel.h for the corners of a quadrilateral. */
    const formc_index *cells;
    const formc_global *cell_numbers; /* [cell]: what messages call it; by default its index */

    /* Tags are lists, so a cell or facet may stand in them any number of times. */
    size_t cell_tag_count;
    const formc_index *tagged_cells; /* [cell_tag_count]; NULL means 0, 1, 2, ... */
    const int *cell_tags;            /* [cell_tag_count] */
    size_t facet_tag_count;
    const formc_index *tagged_facets; /* [facet_tag_count][corner]: nodes, in any order */
    const int *facet_tags;            /* [facet_tag_count] */
    int name_count;
    const formc_tag_name *names;
} formc_mesh_arrays;

/* Makes a mesh from a copy of the arrays. It numbers cells and vertices anew, for locality;
 * formc_mesh_view leads back to the caller's numbers. */
FORMC_API formc_status formc_mesh_create(const formc_mesh_arrays *arrays, formc_mesh **mesh,
                                         formc_error *err);

/* Makes a built-in mesh, written as in a .form file: "cube(8, cell = hexahedron)". */
FORMC_API formc_status formc_mesh_builtin(const char *description, formc_mesh **mesh,
                                          formc_error *err);

/* Checks such a description and gives the shape of its cells, without making the mesh. */
FORMC_API formc_status formc_mesh_builtin_shape(const char *description, formc_shape *shape,
                                                formc_error *err);

/* Reads a mesh file. Its content tells its format. */
FORMC_API formc_status formc_mesh_read(const char *path, formc_mesh **mesh, formc_error *err);

/* Writes the mesh with its tags, as Gmsh 4.1 (.msh), VTU (.vtu) or a series of one step (.pvd). On
 * failure a file that was there stays as it was. */
FORMC_API formc_status formc_mesh_write(const formc_mesh *mesh, const char *path, formc_error *err);

/* Makes the mesh in which each cell is split into 2^dimension, with the same tags. */
FORMC_API formc_status formc_mesh_refine(const formc_mesh *mesh, formc_mesh **fine,
                                         formc_error *err);

/* Makes the conforming mesh in which each simplex with a nonzero marks[cell] is bisected, and as
 * few others as that takes. */
FORMC_API formc_status formc_mesh_bisect(const formc_mesh *mesh, const unsigned char *marks,
                                         size_t count, formc_mesh **fine, formc_error *err);

/* Undoes bisections: makes the coarsest conforming mesh in which each cell has lost at most
 * marks[cell] of those that made it. A cell stays if its neighbours need it, and none gets coarser
 * than in the mesh where bisection began. That mesh, and those between, may have been destroyed.
 * Tetrahedra can need each other in a ring, which only marks above 1 release. */
FORMC_API formc_status formc_mesh_coarsen(const formc_mesh *mesh, const unsigned char *marks,
                                          size_t count, formc_mesh **coarse, formc_error *err);

/* Destroy a mesh's instances first. */
FORMC_API void formc_mesh_destroy(formc_mesh *mesh);

/* What a mesh is made of. The arrays belong to the mesh. */
typedef struct formc_mesh_view {
    formc_shape shape;
    int dimension, degree;
    formc_index vertex_count, cell_count, facet_count, boundary_facet_count;
    const double *vertices;           /* [vertex][axis] */
    const formc_index *cells;         /* [cell][corner] */
    const formc_global *cell_numbers; /* [cell]: its number in the file or the arrays */
    /* [vertex]: its node in the arrays, if formc_mesh_create has made the mesh; otherwise NULL */
    const formc_index *vertex_nodes;
    int note_count;
    const char *const *notes;     /* what is doubtful about the input, such as duplicate nodes */
    formc_index owned_cell_count; /* in a part of a mesh, the cells after these are ghosts */
} formc_mesh_view;

FORMC_API formc_status formc_mesh_get_view(const formc_mesh *mesh, formc_mesh_view *view,
                                           formc_error *err);

typedef struct formc_mesh_measures {
    double measure, boundary_measure;
    double least_diameter, greatest_diameter;
    double worst_quality, mean_quality; /* 1 for a regular cell, 0 for a flat one */
} formc_mesh_measures;

FORMC_API formc_status formc_mesh_get_measures(const formc_mesh *mesh,
                                               formc_mesh_measures *measures, formc_error *err);

typedef struct formc_tag_summary {
    formc_tag_name tag;         /* its name is NULL if it has none */
    formc_index count;          /* of the cells or facets that it marks */
    formc_index interior_count; /* of the interior facets among them */
    double measure;
} formc_tag_summary;

/* The number of tags that mark something; 0 for a null handle. */
FORMC_API int formc_mesh_tag_count(const formc_mesh *mesh);

/* Describes a tag. Those of cells come first, and each kind ascends by number. */
FORMC_API formc_status formc_mesh_get_tag(const formc_mesh *mesh, int index,
                                          formc_tag_summary *summary, formc_error *err);

/* ---- Many processes. They need the PETSc plug-in; see docs/clusters.md. ----
 *
 * A part of a mesh is a mesh. With it and its instances, all processes make the same calls in the
 * same order, each from one thread. A failure on one of them is returned by all. Reports,
 * statistics, measures and tags are those of the whole; views are those of the part. */

typedef struct formc_processes formc_processes;

/* `communicator` is the address of an MPI_Comm, which is duplicated. NULL stands for
 * MPI_COMM_WORLD, and starts MPI if the application has not. */
FORMC_API formc_status formc_processes_create(const void *communicator, formc_processes **processes,
                                              formc_error *err);

/* Destroy their meshes first, and finalise MPI afterwards. */
FORMC_API void formc_processes_destroy(formc_processes *processes);

/* They give 0 and 1 for NULL. */
FORMC_API int formc_processes_rank(const formc_processes *processes);
FORMC_API int formc_processes_count(const formc_processes *processes);

/* Waits until all have called it, and gives all the failure that came first. A process whose own
 * work has failed may skip other calls and come here; those then fail on the rest. */
FORMC_API formc_status formc_processes_agree(formc_processes *processes, formc_status status,
                                             formc_error *err);

/* Gives each process a part of the first one's mesh. The others may pass NULL for it. */
FORMC_API formc_status formc_mesh_distribute(const formc_mesh *mesh, formc_processes *processes,
                                             formc_mesh **part, formc_error *err);

/* ---- Instances: a module on a mesh, with its own constants, fields and reports ---- */

typedef struct formc_instance formc_instance;

/* The module and the mesh must outlive the instance. */
FORMC_API formc_status formc_instance_create(const formc_module *module, const formc_mesh *mesh,
                                             formc_instance **instance, formc_error *err);

FORMC_API void formc_instance_destroy(formc_instance *instance);

typedef enum formc_solver {
    FORMC_SOLVER_AUTO,
    FORMC_SOLVER_DIRECT,
    FORMC_SOLVER_ITERATIVE,
    FORMC_SOLVER_MATRIX_FREE,
    FORMC_SOLVER_PETSC
} formc_solver;

/* Zero asks for the default of each, so to change just one, start from formc_get_options. */
typedef struct formc_options {
    int threads; /* OMP_NUM_THREADS, or else every core */
    formc_solver solver;
    double tolerance; /* the relative error at which Newton's method and iterations stop: 1e-10 */
    int newton_steps; /* the most steps of Newton's method: 50 */
    int step_factor;  /* multiplies the steps of each `time` statement, or divides its tolerance: 1
                       */
    int watch_every;  /* see FORMC_EVENT_STEP: never */
} formc_options;

FORMC_API formc_status formc_set_options(formc_instance *instance, const formc_options *options,
                                         formc_error *err);

/* Gives the options in force, with the defaults filled in. */
FORMC_API formc_status formc_get_options(const formc_instance *instance, formc_options *options,
                                         formc_error *err);

typedef enum formc_event_kind {
    FORMC_EVENT_PROGRESS, /* a statement or a time step begins, or an iteration has taken a step */
    FORMC_EVENT_DETAIL,   /* the solver that was chosen, the residual of a step, and the like */
    FORMC_EVENT_WARNING,  /* the result is doubtful */
    /* With the option watch_every, a `find` in time has its initial value, or has taken a multiple
     * of that many steps or its last one. The statements up to the next `find` have been run; until
     * the last step, a report that is not finite is no error. */
    FORMC_EVENT_STEP
} formc_event_kind;

typedef struct formc_event {
    formc_event_kind kind;
    const formc_instance *instance; /* the monitor may read it, and write it to a file */
    formc_origin origin;
    const char *message; /* one line, without its end; valid during the call */
    double fraction;     /* done of a `find` in time, or else of an iteration; otherwise 0 */
} formc_event;

/* Returns 0 to go on. Anything else makes the running call fail with FORMC_CANCELLED. */
typedef int formc_monitor(const formc_event *event, void *user);

/* The monitor is called in the caller's thread. NULL removes it. */
FORMC_API formc_status formc_set_monitor(formc_instance *instance, formc_monitor *monitor,
                                         void *user, formc_error *err);

/* The times and counts of steps add up over the instance's life. */
typedef struct formc_statistics {
    formc_global cells;
    formc_global unknowns; /* the summed dimension of the spaces of the module's last `find` */
    double assemble_seconds, solve_seconds;
    int64_t factorisations, linear_solves, iterations, newton_steps;
} formc_statistics;

FORMC_API formc_status formc_get_statistics(const formc_instance *instance,
                                            formc_statistics *statistics, formc_error *err);

/* ---- Constants and externs ---- */

/* Sets a `constant`; a matrix goes by rows. Defaults that use it follow it. */
FORMC_API formc_status formc_set_constant(formc_instance *instance, const char *name,
                                          const double *values, size_t count, formc_error *err);

FORMC_API formc_status formc_get_constant(formc_instance *instance, const char *name,
                                          double *values, size_t count, formc_error *err);

/* Supplies an `extern`. See formc_coefficient in kernel.h. Call it again whenever the function's
 * own data have changed, so that the fields, numbers and matrices that came from it follow. */
FORMC_API formc_status formc_set_extern(formc_instance *instance, const char *name,
                                        formc_coefficient *function, void *user, formc_error *err);

/* Sets the t that forms and statements see until a `find` steps in time. It starts as 0. It cannot
 * be set between formc_start and the last step. */
FORMC_API formc_status formc_set_time(formc_instance *instance, double t, formc_error *err);

/* ---- Spaces and fields ---- */

typedef struct formc_space_view {
    const formc_space_descriptor *descriptor;
    formc_index size; /* its dimension, before any conditions */
    int cell_size;    /* the unknowns of one cell */
    int components;   /* of its values */
} formc_space_view;

/* Describes a space. Here and in the next two functions, a field's name stands for its space. */
FORMC_API formc_status formc_get_space(const formc_instance *instance, const char *name,
                                       formc_space_view *view, formc_error *err);

/* Where each unknown lives: x[size][axis]. A moment lives in the middle of its edge, face or cell.
 * For Lagrange and DG, an unknown is the value of its copy at that point. */
FORMC_API formc_status formc_get_nodes(const formc_instance *instance, const char *name, double *x,
                                       size_t count, formc_error *err);

/* The unknowns[cell_size] of a cell of formc_mesh_view, in the local order of kernel.h. */
FORMC_API formc_status formc_get_cell_unknowns(const formc_instance *instance, const char *name,
                                               formc_index cell, formc_index *unknowns,
                                               size_t count, formc_error *err);

typedef struct formc_field_view {
    const char *name;
    formc_space_view space;
    const double *values; /* [space.size]; it stays in its place, and changes with the field */
} formc_field_view;

/* The name of a field, counted from 0 in the order of the file. NULL past the last. */
FORMC_API const char *formc_field_name(const formc_instance *instance, int index);

FORMC_API formc_status formc_get_field(const formc_instance *instance, const char *name,
                                       formc_field_view *view, formc_error *err);

/* Sets a field's unknowns. From then on its `= E` in the file is passed over. A `find` starts from
 * these values: Newton's method, and a problem in time that has no `initially` for it. */
FORMC_API formc_status formc_set_field(formc_instance *instance, const char *name,
                                       const double *values, size_t count, formc_error *err);

/* A field's values[point][component] at x[point][axis]. A point outside the mesh is an error. */
FORMC_API formc_status formc_evaluate(const formc_instance *instance, const char *name,
                                      const double *x, size_t x_count, double *values,
                                      size_t value_count, formc_error *err);

typedef enum formc_clement_kind {
    FORMC_CLEMENT_EVERYWHERE,
    FORMC_CLEMENT_ZERO_ON_BOUNDARY
} formc_clement_kind;

/* Computes a `field w in V = clement(E)` now, and in this way whenever its statement runs again. */
FORMC_API formc_status formc_set_clement(formc_instance *instance, const char *name,
                                         formc_clement_kind kind, formc_error *err);

/* ---- Statements ---- */

/* Runs every statement, in order. It may be called again, as after a constant has changed: Newton's
 * method then starts from its last solution, and a problem in time from its initial value. */
FORMC_API formc_status formc_run(formc_instance *instance, formc_error *err);

/* Runs every statement but the `find`s. A report that is not finite is no error here. */
FORMC_API formc_status formc_run_without_finds(formc_instance *instance, formc_error *err);

/* Solves the first `find` that has this unknown, and runs the statements up to the next `find`.
 * Earlier statements that have not yet run are run first. An earlier `find` keeps its solution,
 * even if a constant has changed since: to bring everything up to date, call formc_run.
 *
 * Here and in assembly, the fields and reports that stand before the file's first `find` follow
 * what the application sets, except for a field that a `find` has solved for. */
FORMC_API formc_status formc_solve(formc_instance *instance, const char *unknown, formc_error *err);

/* The name of a `report` or an `estimate`, counted from 0 in the order of the file. NULL past the
 * last. */
FORMC_API const char *formc_report_name(const formc_instance *instance, int index);

/* The value that a `report` or an `estimate` had when it last ran. It is an error if it has not. */
FORMC_API formc_status formc_get_report(const formc_instance *instance, const char *name,
                                        double *value, formc_error *err);

/* The eigenvalues, ascending, of the `find` that has this unknown. */
FORMC_API formc_status formc_get_eigenvalues(const formc_instance *instance, const char *unknown,
                                             double *values, size_t count, formc_error *err);

/* ---- Forms ----
 *
 * After the first call for a form, assembling it again allocates nothing. */

typedef struct formc_form_view {
    const formc_form_descriptor *descriptor; /* its rank, its spaces, whether it is symmetric */
    formc_index rows, columns;               /* 1 where it has no such argument */
} formc_form_view;

FORMC_API formc_status formc_get_form(const formc_instance *instance, const char *name,
                                      formc_form_view *view, formc_error *err);

/* A matrix by compressed rows, which belong to the test function. Each form has one, which stays in
 * its place for the life of the instance. The application may change its values. */
typedef struct formc_matrix_view {
    formc_index rows, columns;
    const formc_offset *starts; /* [rows + 1]; starts[rows] is the number of nonzeros */
    const formc_index *indices; /* the column of each, ascending within a row */
    double *values;
} formc_matrix_view;

/* Makes the pattern of a bilinear form's matrix, without its values. Assembly does so if needed. */
FORMC_API formc_status formc_prepare_matrix(formc_instance *instance, const char *name,
                                            formc_matrix_view *matrix, formc_error *err);

/* Each assembles a `form` of that rank, and overwrites its result. */
FORMC_API formc_status formc_assemble_matrix(formc_instance *instance, const char *name,
                                             formc_matrix_view *matrix, formc_error *err);
FORMC_API formc_status formc_assemble_vector(formc_instance *instance, const char *name,
                                             double *vector, size_t count, formc_error *err);
FORMC_API formc_status formc_assemble_number(formc_instance *instance, const char *name,
                                             double *number, formc_error *err);

/* Evaluates the coefficients that the next two functions use. They do so themselves whenever the
 * instance has changed, so this only chooses when that work is done. */
FORMC_API formc_status formc_prepare_action(formc_instance *instance, const char *name,
                                            formc_error *err);

/* Sets y = Ax for a bilinear form, without its matrix. The arrays must not overlap. */
FORMC_API formc_status formc_apply(formc_instance *instance, const char *name, const double *x,
                                   size_t x_count, double *y, size_t y_count, formc_error *err);

/* The diagonal of a bilinear form on one space, without its matrix. */
FORMC_API formc_status formc_assemble_diagonal(formc_instance *instance, const char *name,
                                               double *diagonal, size_t count, formc_error *err);

/* The essential conditions on an unknown, at the present t: for each k below `count`,
 *
 *     u[fixed[k]] = values[k] + the sum of weights[e]*u[masters[e]], starts[k] <= e < starts[k + 1]
 *
 * No master is fixed. The sums are empty except on slanted edges of spaces with derivatives. */
typedef struct formc_conditions_view {
    formc_index count;
    const formc_index *fixed; /* ascending */
    const double *values;
    const formc_index *starts, *masters;
    const double *weights;
} formc_conditions_view;

/* The conditions of the first `find` that has this unknown. The view holds until the next call that
 * takes the instance without const. */
FORMC_API formc_status formc_get_conditions(formc_instance *instance, const char *unknown,
                                            formc_conditions_view *view, formc_error *err);

/* Changes a freshly assembled matrix and vector on the unknown's space, so that the solution of
 * their system meets those conditions. Symmetry, definiteness and the pattern are kept. */
FORMC_API formc_status formc_apply_conditions(formc_instance *instance, const char *unknown,
                                              const formc_matrix_view *matrix, double *vector,
                                              size_t count, formc_error *err);

/* ---- Time, one step at a time ---- */

typedef struct formc_clock {
    double t, start, end;
    int64_t step, steps; /* taken, and in all; `lines` chooses its steps, and has steps = 0 */
    int finished;
} formc_clock;

/* Gives the `find` in time that has this unknown its initial value; NULL means the first `find` in
 * time. Other statements run as in formc_solve. */
FORMC_API formc_status formc_start(formc_instance *instance, const char *unknown, formc_error *err);

/* Takes the next step, and runs the statements up to the next `find`; until the last step, a report
 * that is not finite is no error. Constants, externs and fields may be set between steps. A step
 * that fails leaves the fields and the clock as they were. */
FORMC_API formc_status formc_step(formc_instance *instance, formc_error *err);

/* Takes the steps that are left, and runs the rest of the module. */
FORMC_API formc_status formc_finish(formc_instance *instance, formc_error *err);

/* Where the latest `find` in time stands. Before there is one, it holds only t, and is finished. */
FORMC_API formc_status formc_get_clock(const formc_instance *instance, formc_clock *clock,
                                       formc_error *err);

/* ---- Adaptivity ---- */

/* The squared indicators[cell] of the `estimate` that ran last, or the error that it ran into. */
FORMC_API formc_status formc_get_indicators(const formc_instance *instance, double *indicators,
                                            size_t count, formc_error *err);

typedef enum formc_marking {
    FORMC_MARK_DOERFLER, /* the fewest cells that hold `fraction` of the squared estimate */
    FORMC_MARK_MAXIMUM,  /* cells whose indicator is at least `fraction` of the largest */
    FORMC_MARK_SMALLEST  /* to coarsen: the most cells that hold at most `fraction` of it */
} formc_marking;

/* Sets marks[cell] to 1 or 0 by those indicators, for formc_mesh_bisect or formc_mesh_coarsen. */
FORMC_API formc_status formc_mark(const formc_instance *instance, formc_marking marking,
                                  double fraction, unsigned char *marks, size_t count,
                                  formc_error *err);

/* Makes an instance on another mesh that takes over the options, the monitor, the constants, the
 * externs and the fields. The mesh is the source's own, refines it, or comes from the same mesh as
 * it by bisection and coarsening. Fields move exactly where the spaces are nested.
 *
 * Between formc_start and the last step, the clock moves too, and the unknowns move by their L2
 * projection; before the first step the initial value is computed anew. So a step of Rothe's method
 * is this call and formc_step, which may be repeated on one mesh after another. */
FORMC_API formc_status formc_instance_transfer(const formc_instance *source, const formc_mesh *mesh,
                                               formc_instance **instance, formc_error *err);

/* ---- Output ---- */

/* Writes every field under its name, the cell tags and the indicators, as VTU (.vtu), or only the
 * mesh, as Gmsh 4.1 (.msh). On failure a file that was there stays as it was. */
FORMC_API formc_status formc_write(const formc_instance *instance, const char *path,
                                   formc_error *err);

/* A time series for ParaView: NAME.pvd, which lists NAME_000000.vtu, NAME_000001.vtu, ... beside
 * it. The list is valid after every step, so a run that is stopped keeps what it had written. */
typedef struct formc_series formc_series;

/* Checks that the path can be written. Nothing is written before the first step. */
FORMC_API formc_status formc_series_create(const char *path, formc_series **series,
                                           formc_error *err);

/* Writes the instance as formc_write does, and lists it at time t. Its mesh may be another each
 * time. */
FORMC_API formc_status formc_series_add(formc_series *series, const formc_instance *instance,
                                        double t, formc_error *err);

FORMC_API void formc_series_destroy(formc_series *series);

/* ---- Pictures, as .png or .svg. They need libcairo, which is loaded when one is drawn. ---- */

/* Leave what you do not need at zero. NULL stands for all of that. */
typedef struct formc_picture_options {
    const char *title;
    const char *field; /* the one to draw, or "u[0]"; by default each gets a panel */
    const char *slice; /* cuts a 3D mesh: "z=0.25", or "z" for the middle */
} formc_picture_options;

/* Fails, before any work is done, if the slice is not understood (FORMC_BAD_CALL), or misses the
 * mesh, or cairo is absent. The mesh may be NULL. */
FORMC_API formc_status formc_picture_check(const formc_mesh *mesh,
                                           const formc_picture_options *options, formc_error *err);

/* Draws the fields, or the mesh if there are none. */
FORMC_API formc_status formc_draw(const formc_instance *instance, const char *path,
                                  const formc_picture_options *options, formc_error *err);

/* Draws the tags of cells and facets, with a legend. */
FORMC_API formc_status formc_mesh_draw(const formc_mesh *mesh, const char *path,
                                       const formc_picture_options *options, formc_error *err);

/* Named lists of numbers over a common axis, such as errors over the mesh size. */
typedef struct formc_plot {
    const char *title, *x_label; /* or NULL */
    int point_count, curve_count;
    const double *x;          /* [point] */
    const char *const *names; /* [curve] */
    const double *y;          /* [curve][point]: sizes are drawn, and 0 and NaN are left out */
} formc_plot;

/* Draws the curves on log-log axes, each with its slope at the end. */
FORMC_API formc_status formc_plot_draw(const formc_plot *plot, const char *path, formc_error *err);

#ifdef __cplusplus
}
#endif

#endif
