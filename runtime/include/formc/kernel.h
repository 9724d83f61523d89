/* The kernel ABI: all that passes between a generated module and the code that drives it.
 *
 * A module is constant data and pure functions. Every descriptor starts with the ABI number that it
 * was generated for and its own size, is reached through a pointer, and only ever grows at the end.
 * The small structs that stand in arrays (origins, tags, lists, samples, guards) never change.
 *
 * Array shapes are written as in C, so the last index runs fastest. */
#ifndef FORMC_KERNEL_H
#define FORMC_KERNEL_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define FORMC_ABI 1

/* An index that refers to nothing. */
#define FORMC_NONE (-1)

/* ---- Cells and spaces ----
 *
 * A reference simplex has vertex 0 at the origin and vertex i + 1 on axis i. Facet i of a triangle
 * or tetrahedron is opposite vertex i; facet i of an interval is vertex i. The vertices of each
 * simplex are given in ascending order of their numbers in the mesh. Neighbours then agree on every
 * edge and face, and the Jacobian's determinant may have either sign.
 *
 * The reference quadrilateral and hexahedron are [0, 1]^dim. Bit a of a vertex's number is its
 * coordinate on axis a, and facet 2a + e lies where that coordinate is e. A facet's own axes are
 * the remaining ones, in order. Unknowns are numbered like the vertices: axis 0 runs fastest. */
typedef enum formc_shape {
    FORMC_POINT,
    FORMC_INTERVAL,
    FORMC_TRIANGLE,
    FORMC_QUADRILATERAL,
    FORMC_TETRAHEDRON,
    FORMC_HEXAHEDRON
} formc_shape;

/* How the second quadrilateral or hexahedron at a facet sees it. To get its facet coordinates from
 * the first cell's, reverse the axes that are named, then exchange the two. 0 on simplices. */
enum { FORMC_REVERSE_FIRST = 1, FORMC_REVERSE_SECOND = 2, FORMC_EXCHANGE_AXES = 4 };

typedef struct formc_space_descriptor {
    int abi, size;
    const char *name;
    const char *family; /* as in the language: "Lagrange" */
    int degree;
    int copies;          /* 1, or n for V^n. Local unknown i*copies + c is copy c of function i. */
    int rank;            /* of its values: 0 for scalars, 1 for vectors */
    int functions;       /* the element's dimension */
    const double *nodes; /* [functions][dimension]: where on the reference cell each one lives */
    const int *entities; /* [functions][2]: the dimension and local number of its entity */
} formc_space_descriptor;

/* ---- Places, tags and lists ---- */

/* A stretch of the .form file, in bytes of its text as UTF-8, and where it starts. */
typedef struct formc_origin {
    int line, column; /* from 1; 0 when there is no place */
    int offset, length;
} formc_origin;

/* A tag of the mesh: by name, or by number where the name is NULL. */
typedef struct formc_tag {
    const char *name;
    int number;
} formc_tag;

/* Indices into one of the module's arrays. */
typedef struct formc_list {
    int count;
    const int *items;
} formc_list;

typedef enum formc_domain {
    FORMC_CELLS,
    FORMC_BOUNDARY_FACETS,
    FORMC_INTERIOR_FACETS,
    FORMC_ALL_FACETS /* of regions only: a kernel has one of the others */
} formc_domain;

/* The cells or facets that carry any of some tags. Each tag must mark something in `domain`. */
typedef struct formc_region_descriptor {
    int abi, size;
    formc_domain domain;
    int tag_count;
    const formc_tag *tags;
    formc_origin origin;
} formc_region_descriptor;

/* ---- Kernels ---- */

/* A coefficient that the application supplies: values[count][its size] at x[count][dimension].
 * Several threads may call it at once. */
typedef void formc_coefficient(int count, const double *x, double t, double *values, void *user);

typedef struct formc_extern {
    formc_coefficient *function;
    void *user;
} formc_extern;

/* What a kernel reads for one batch. `lane` runs over the module's lanes, one cell or facet each.
 * `side` has two values on interior facets (0 is inside) and one elsewhere. A kernel reads only
 * what its descriptor asks for. Arrays need no alignment, but 64 bytes is fastest. */
typedef struct formc_batch {
    const double *coordinates;   /* [side][node of the geometry][axis][lane] */
    const double *const *fields; /* by the module's index, each [side][local unknown][lane] */
    const double *numbers;       /* the module's numbers, by index */
    const double *markers;       /* [the kernel's marker][side][lane]: 1 in the region, else 0 */
    const double *volumes;       /* [side][lane]: the measure of the cell */
    const formc_extern *externs; /* by the module's index */
    const double *operand;       /* [side][local trial unknown][lane]: what an action applies to */
    const double *stored;        /* [stored_size][lane]: what `store` wrote for this batch */
    double *scratch;             /* [scratch_size][lane] */
    int facets[2];               /* each side's local number of the facet */
    int orientation;             /* of side 1 against side 0 */
} formc_batch;

/* Overwrites all of `result`. */
typedef void formc_kernel_function(const formc_batch *batch, double *result);

/* The geometry, a field or an operand, on a whole mesh. */
typedef struct formc_nodal {
    const double *values;     /* [function][copy] */
    const int32_t *functions; /* [cell][local function] */
} formc_nodal;

/* A list of cells whose results are added to a vector, or to a matrix in compressed rows. */
typedef struct formc_walk {
    int cell_count;
    const int32_t *cells; /* filled up to whole batches by repeating the last */
    formc_nodal geometry, operand;
    const formc_nodal *fields;     /* by the module's index */
    const int32_t *test_functions; /* [cell][local function] */
    int32_t own_begin, own_end;    /* only the rows of these test functions are added to */
    int owns_all;                  /* they are all that the cells have */
    double *target;                /* the vector, or the matrix's values */
    const int64_t *starts;         /* [row], into them; NULL for a vector */
    /* [place in `cells`][test function][trial function]: the trial functions before it in the row
     */
    const unsigned char *places;
    const char *ahead; /* memory to bring into the cache meanwhile: `ahead_step` bytes a batch */
    size_t ahead_step;
} formc_walk;

/* Gathers, computes and adds, cell after cell. Of `batch` it reads numbers, externs, scratch, and
 * `stored` for the first batch. Returns 0 if some result was not finite, or close to overflow. */
typedef int formc_walk_function(const formc_batch *batch, const formc_walk *walk);

/* The integrals of one form over one domain and region.
 *
 * Hermite, Argyris and BFS kernels work in the reference basis composed with the inverse of the
 * cell's map. The caller changes fields to that basis, and results from it. */
typedef struct formc_kernel_descriptor {
    int abi, size;
    formc_shape shape;
    formc_domain domain;
    int region;          /* or FORMC_NONE for the whole domain */
    formc_origin origin; /* of its first integral */
    int rows, columns;   /* local test and trial unknowns on all sides; 1 with no such argument */
    int sides;           /* bit 2*(test side) + (trial side) is clear where that block is zero */
    int symmetric;       /* its matrix equals its transpose */
    int unoriented;      /* its value changes when the two sides of the facet are exchanged */
    formc_list fields, externs;
    formc_list markers; /* regions; both sides of a facet get the marker of a facet region */
    int uses_volumes;
    size_t scratch_size;             /* enough for each function below */
    formc_kernel_function *tabulate; /* result[rows][columns][lane] */

    /* A bilinear form without its matrix. They are NULL in other forms, and where a command had no
     * use for them. If stored_size is not 0, `action` reads only operand, stored, facets and
     * orientation, and `store` must be run again whenever one of its inputs changes. */
    formc_kernel_function *action;   /* result[rows][lane] */
    formc_kernel_function *diagonal; /* result[rows][lane], if test and trial space are the same */
    formc_kernel_function *store;    /* result[stored_size][lane] */
    size_t stored_size;
    double operations, action_operations; /* for each cell or facet; a multiply-add counts two */

    /* `tabulate` and `action` with the gathering and scattering built in, or NULL. Only small cell
     * kernels of linear and bilinear forms have them, since there that is most of the work. */
    formc_walk_function *tabulate_walk, *action_walk;
} formc_kernel_descriptor;

/* A demand on the mesh that a flux makes. It fails, with its message, if a facet of `domain` lies
 * in `region`, in `within` (FORMC_NONE holds every facet), and in none of the regions `unless`. */
typedef struct formc_guard {
    formc_domain domain;
    int region, within;
    formc_list unless;
    const char *message;
    formc_origin origin;
} formc_guard;

typedef struct formc_form_descriptor {
    int abi, size;
    const char *name; /* NULL if the compiler derived it */
    formc_origin origin;
    int rank;        /* 0: a number; 1: a vector; 2: a matrix */
    int test, trial; /* the spaces of the rows and of the columns, or FORMC_NONE */
    int symmetric;
    int varies_in_time; /* it reads t or an extern, directly or through a number */
    int kernel_count;
    const formc_kernel_descriptor *const *kernels;
    formc_list needs; /* the derived numbers to compute first, in order */
    int guard_count;
    const formc_guard *guards;
    const struct formc_formula *value; /* of a named number, which then has no kernels */
} formc_form_descriptor;

/* ---- Expressions at points that the caller chooses ---- */

typedef enum formc_source {
    FORMC_SAMPLE_GEOMETRY,     /* a reference derivative of coordinate `component` */
    FORMC_SAMPLE_FIELD,        /* a reference derivative of field `index` before any Piola map;
                                * `component` is its copy, or its reference component */
    FORMC_SAMPLE_EXTERN,       /* `component` of extern `index` */
    FORMC_SAMPLE_VERTEX,       /* coordinate `component` of the cell's vertex `index` */
    FORMC_SAMPLE_FACET_VERTEX, /* the same for the facet's vertex `index` */
    FORMC_SAMPLE_NORMAL,       /* `component` of the facet's outward normal on the reference cell */
    FORMC_SAMPLE_VOLUME,       /* the measure of the cell */
    FORMC_SAMPLE_MARKER        /* 1 if the cell or facet is in region `index`, else 0 */
} formc_source;

typedef struct formc_sample {
    formc_source source;
    int index, component;
    int derivative[3]; /* how often along each reference axis */
} formc_sample;

/* Scalar functions of position, with one point in each lane. The caller computes the samples. */
typedef struct formc_expression_descriptor {
    int abi, size;
    formc_origin origin;
    int value_count;
    int degree; /* on the reference cell: exact for a polynomial, else enough to keep the order */
    int sample_count;
    const formc_sample *samples;
    formc_list needs;
    /* values[value_count][lane] from samples[sample_count][lane] */
    void (*evaluate)(const double *numbers, const double *samples, double *values);
} formc_expression_descriptor;

/* ---- Numbers: every scalar that is known only at run time ---- */

/* A function of the module's numbers. */
typedef struct formc_formula {
    double (*evaluate)(const double *numbers);
    formc_list needs;
} formc_formula;

typedef enum formc_number_kind {
    FORMC_NUMBER_TIME,     /* always number 0 */
    FORMC_NUMBER_CONSTANT, /* an entry of a constant; `formula` is its default */
    FORMC_NUMBER_RESULT,   /* a report, an estimate or an eigenvalue: its statement sets it */
    /* The rest are derived: they are computed anew for whatever `needs` them. */
    FORMC_NUMBER_INTEGRAL,    /* the value of form `index` */
    FORMC_NUMBER_POINT_VALUE, /* `expression` at `point` */
    FORMC_NUMBER_DIMENSION    /* of space `index` */
} formc_number_kind;

typedef struct formc_number_descriptor {
    int abi, size;
    formc_number_kind kind;
    formc_origin origin;
    int index;
    const formc_formula *formula;
    const formc_expression_descriptor *expression;
    const formc_formula *point[3];
} formc_number_descriptor;

/* A constant, an extern or a field. */
typedef struct formc_symbol_descriptor {
    int abi, size;
    const char *name;
    formc_origin origin;
    int rank, rows, columns; /* the shape of its values; an extent that it lacks is 1 */
    int index; /* a constant's first number, with the others after it by rows; a field's space */
    int rate;  /* of a field u: the field that holds dt(u), or FORMC_NONE */
    int is_rate;
} formc_symbol_descriptor;

/* ---- Problems ---- */

typedef enum formc_trace {
    FORMC_TRACE_VALUE,            /* whatever trace the space has */
    FORMC_TRACE_NORMAL_DERIVATIVE /* of a C1 space */
} formc_trace;

/* An essential condition. dot(u, n) = g is stated as the value g*n. */
typedef struct formc_condition_descriptor {
    int abi, size;
    formc_origin origin;
    int target;  /* the place of its unknown in the problem, or of its test function */
    int on_test; /* it makes a test function vanish, and has no data */
    formc_trace trace;
    int copy;   /* the one copy of V^n that it fixes, or FORMC_NONE for all */
    int region; /* or FORMC_NONE for the boundary */
    const formc_expression_descriptor *where; /* NULL, or 1 at the midpoints of facets to keep */
    const formc_expression_descriptor *data;  /* laid out as for FORMC_INTERPOLATE */
    int varies_in_time;
} formc_condition_descriptor;

typedef enum formc_scheme {
    FORMC_STEADY,
    FORMC_EIGENVALUES,
    FORMC_EULER,
    FORMC_CRANK_NICOLSON,
    FORMC_CONTINUOUS_GALERKIN,
    FORMC_DISCONTINUOUS_GALERKIN,
    FORMC_LINES
} formc_scheme;

/* A `find`: G(t, u, du/dt; v) = 0 for all v, or A u = lambda B u. Its lists of forms hold
 * FORMC_NONE where a block is zero. */
typedef struct formc_problem_descriptor {
    int abi, size;
    formc_origin origin;
    formc_scheme scheme;
    formc_list unknowns; /* fields */
    formc_list tests;    /* the test functions' spaces; each matched one has its unknown's place */
    formc_list matches;  /* for each test function the place of its unknown, or FORMC_NONE */
    int linear;          /* G is affine in u and du/dt */
    int symmetric;       /* `jacobian` and `mass` are, as matrices of blocks, after `signs` */
    formc_list signs;    /* 1 or -1 for each test function: the factor that gives that symmetry */
    formc_list residual; /* [test]: G; in a linear problem, G at u = 0 and du/dt = 0 */
    formc_list jacobian; /* [test][unknown]: dG/du, or A */
    formc_list mass;     /* [test][unknown]: dG/d(du/dt), or B; empty in a steady problem */
    int condition_count;
    const formc_condition_descriptor *const *conditions; /* in order: the later one holds */

    int time_degree;
    const formc_formula *start, *end, *steps, *tolerance; /* NULL where the scheme has none */
    formc_origin time_origin;
    formc_list gram;    /* [unknown]: the form inner(u, v)*dx of each unknown under dt */
    formc_list initial; /* [unknown]: the form inner(u0, v)*dx of each `initially` */

    int eigenvalue_count, first_eigenvalue; /* they are consecutive numbers */
    const formc_formula *near;
} formc_problem_descriptor;

typedef enum formc_statement_kind {
    /* Field `target` becomes the interpolant of `expression`, whose values are
     * [derivative][component]: the physical derivatives up to the highest order that the space's
     * nodal variables take, as 1, x, y, xx, xy, yy. */
    FORMC_INTERPOLATE,
    FORMC_CLEMENT, /* field `target` from `forms`, the cell integral of each component */
    FORMC_FIND,    /* solves `problem` */
    FORMC_REPORT,  /* number `target` becomes `formula` */
    FORMC_ESTIMATE /* number `target` becomes the square root of the one form in `forms` */
} formc_statement_kind;

typedef struct formc_statement_descriptor {
    int abi, size;
    formc_statement_kind kind;
    const char *name; /* of its field, its report, or its first unknown */
    formc_origin origin;
    int target;
    formc_list forms;
    const formc_expression_descriptor *expression;
    const formc_formula *formula;
    const formc_problem_descriptor *problem;
} formc_statement_descriptor;

/* ---- The module ---- */

typedef struct formc_module {
    int abi, size;
    const char *name; /* of its .form file, without the folder */
    int lanes;        /* 8, 4, 2 or 1, from the target that it was compiled for */
    formc_shape shape;
    int dimension, geometric_dimension;
    const formc_space_descriptor *geometry; /* Lagrange, of the geometry's degree */
    int space_count, field_count, constant_count, extern_count;
    int number_count, region_count, form_count, statement_count;
    const formc_space_descriptor *const *spaces;
    const formc_symbol_descriptor *const *fields;
    const formc_symbol_descriptor *const *constants;
    const formc_symbol_descriptor *const *externs;
    const formc_number_descriptor *const *numbers; /* each depends only on those before it */
    const formc_region_descriptor *const *regions;
    const formc_form_descriptor *const *forms;
    const formc_statement_descriptor *const *statements;
} formc_module;

#ifdef __cplusplus
}
#endif

#endif
