/* det J is a polynomial, which lies between its least and greatest Bernstein coefficient. Where
 * those do not settle its sign, the cell is halved. A simplex is treated as a collapsed cube. */
#include "mesh/validity.h"

#include "mesh/affine.h"
#include "mesh/limits.h"

enum {
    MAX_SIDE = FORMC_MAX_DIM * FORMC_MAX_GEOMETRY_DEGREE,
    MAX_SAMPLES = MAX_SIDE * MAX_SIDE * MAX_SIDE,
    HALVINGS = 5 /* along each axis */
};

/* How many times det J must exceed its rounding error. */
static const double FLAT = 2, PLAINLY_SOLID = 8, DIVISIBLE = 128;

/* det J may touch zero, as at a straight angle, and files give few digits. */
static const double NEGLIGIBLE = 1e-5;

/* Two cubic edges on one arc overshoot their straight angle, and Gmsh makes such quadrilaterals
 * without a warning. The sliver where det J is then negative holds next to none of the cell. */
static const double OVERSHOOT = 5e-3;

struct formc_cell_judge {
    int dim;
    int side, count;                         /* samples of det J along an axis, and in all */
    formc_lattice_basis middle, *samples;    /* the samples are evenly spaced, axis 0 fastest */
    double to_bernstein[MAX_SIDE][MAX_SIDE]; /* [sample][coefficient] */
    double steepness; /* bounds the gradient of a function that is at most 1 on the lattice */
};

/* Multiplies out each Lagrange polynomial in the Bernstein basis, factor by factor. */
static void tabulate_conversion(formc_cell_judge *judge)
{
    const int degree = judge->side - 1;
    for (int i = 0; i <= degree; i++) {
        double *const b = judge->to_bernstein[i];
        b[0] = 1;
        for (int root = 0, n = 0; root <= degree; root++) {
            if (root == i)
                continue;
            const double left = (double)-root / (i - root);
            const double right = (double)(degree - root) / (i - root);
            for (int k = ++n; k >= 0; k--)
                b[k] = ((n - k) * left * b[k] + (k ? k * right * b[k - 1] : 0)) / n;
        }
    }
}

static void tabulate_sample(formc_cell_judge *judge, const formc_lattice *lattice, int sample)
{
    double point[FORMC_MAX_DIM] = {0}, room = 1;
    for (int a = 0, rest = sample; a < judge->dim; a++, rest /= judge->side) {
        point[a] = room * (rest % judge->side) / (judge->side - 1);
        if (lattice->cell->is_simplex)
            room -= point[a];
    }
    formc_lattice_basis *const basis = &judge->samples[sample];
    formc_lattice_tabulate(lattice, point, basis);
    double sum = 0;
    for (int i = 0; i < lattice->size; i++)
        for (int a = 0; a < judge->dim; a++)
            sum += fabs(basis->gradients[i][a]);
    judge->steepness = fmax(judge->steepness, 1.25 * sum); /* with room for between the samples */
}

const formc_cell_judge *formc_cell_judge_create(formc_pool *pool, const formc_lattice *lattice)
{
    formc_cell_judge *const judge = FORMC_NEW(pool, formc_cell_judge, 1);
    if (!judge)
        return NULL;
    const int dim = judge->dim = lattice->dim;
    formc_lattice_tabulate(lattice, lattice->middle, &judge->middle);
    if (lattice->is_affine)
        return judge;
    judge->side = formc_determinant_degree(lattice) + 1;
    judge->count = 1;
    for (int a = 0; a < dim; a++)
        judge->count *= judge->side;
    judge->samples = FORMC_NEW(pool, formc_lattice_basis, judge->count);
    if (!judge->samples)
        return NULL;
    for (int sample = 0; sample < judge->count; sample++)
        tabulate_sample(judge, lattice, sample);
    tabulate_conversion(judge);
    return judge;
}

/* Most cells are so close to their tangent map that J cannot become singular. */
static bool is_nearly_affine(const formc_cell_judge *judge, const formc_chart *chart,
                             const formc_jacobian *tangent)
{
    const formc_lattice *const lattice = chart->lattice;
    const formc_jacobian inverse = formc_inverse(tangent);
    formc_box deviations = formc_box_empty();
    for (int i = 0; i < lattice->size; i++) {
        double offset[FORMC_MAX_DIM], deviation[FORMC_MAX_DIM];
        for (int a = 0; a < FORMC_MAX_DIM; a++)
            offset[a] = chart->x[i][a] - chart->x[0][a];
        for (int r = 0; r < FORMC_MAX_DIM; r++)
            deviation[r] = formc_dot(inverse.at[r], offset) - lattice->points[i][r];
        formc_box_add(&deviations, FORMC_MAX_DIM, deviation);
    }
    for (int r = 0; r < FORMC_MAX_DIM; r++)
        if (!((deviations.upper[r] - deviations.lower[r]) / 2 * judge->steepness < 1))
            return false;
    return true;
}

/* Up to the rounding of the corners' own extent along each axis. */
static bool has_coincident_corners(const formc_chart *chart)
{
    const formc_lattice *const lattice = chart->lattice;
    const int count = lattice->cell->entity_count[0];
    formc_box box = formc_box_empty();
    for (int i = 0; i < count; i++)
        formc_box_add(&box, lattice->dim, chart->x[lattice->corners[i]]);
    for (int i = 0; i < count; i++)
        for (int j = 0; j < i; j++) {
            const double *const x = chart->x[lattice->corners[i]];
            const double *const y = chart->x[lattice->corners[j]];
            bool coincide = true;
            for (int a = 0; a < lattice->dim; a++)
                coincide &= fabs(x[a] - y[a]) <= DBL_EPSILON * (box.upper[a] - box.lower[a]);
            if (coincide)
                return true;
        }
    return false;
}

/* A node far from the corners dwarfs the part where det J has the other sign. */
static bool has_stray_node(const formc_chart *chart)
{
    enum { FARTHEST = 1000 }; /* times the distance of the farthest corner */
    const formc_lattice *const lattice = chart->lattice;
    const double *const first = chart->x[lattice->corners[0]];
    double size = 0;
    for (int i = 1; i < lattice->cell->entity_count[0]; i++)
        size = fmax(size, formc_distance(lattice->dim, first, chart->x[lattice->corners[i]]));
    for (int i = 0; i < lattice->size; i++)
        if (formc_distance(lattice->dim, first, chart->x[i]) > FARTHEST * size)
            return true;
    return false;
}

/* Where a line of coefficients starts, along the axis that has this stride. */
static int line_start(const formc_cell_judge *judge, int stride, int line)
{
    return line / stride * stride * judge->side + line % stride;
}

static void convert_to_bernstein(const formc_cell_judge *judge, double *values)
{
    for (int stride = 1; stride < judge->count; stride *= judge->side)
        for (int line = 0; line < judge->count / judge->side; line++) {
            const int start = line_start(judge, stride, line);
            double sums[MAX_SIDE] = {0};
            for (int i = 0; i < judge->side; i++)
                for (int k = 0; k < judge->side; k++)
                    sums[k] += judge->to_bernstein[i][k] * values[start + i * stride];
            for (int k = 0; k < judge->side; k++)
                values[start + k * stride] = sums[k];
        }
}

/* De Casteljau's algorithm. The coefficients become those of the upper half. */
static void halve(const formc_cell_judge *judge, int stride, double *coefficients, double *lower)
{
    for (int line = 0; line < judge->count / judge->side; line++) {
        const int start = line_start(judge, stride, line);
        for (int round = 0; round < judge->side; round++) {
            lower[start + round * stride] = coefficients[start];
            for (int k = 0, at = start; k + round + 1 < judge->side; k++, at += stride)
                coefficients[at] = (coefficients[at] + coefficients[at + stride]) / 2;
        }
    }
}

static bool falls_below(const formc_cell_judge *judge, double *coefficients, double bound,
                        int stride, int halvings)
{
    /* The first and the last coefficient are values. */
    if (coefficients[0] < bound || coefficients[judge->count - 1] < bound)
        return true;
    bool may_fall = false;
    for (int i = 0; i < judge->count; i++)
        may_fall |= coefficients[i] < bound;
    if (!may_fall || halvings == 0)
        return false;
    double lower[MAX_SAMPLES] = {0};
    halve(judge, stride, coefficients, lower);
    const int next = stride * judge->side < judge->count ? stride * judge->side : 1;
    return falls_below(judge, lower, bound, next, halvings - 1) ||
           falls_below(judge, coefficients, bound, next, halvings - 1);
}

static formc_verdict judge_by_samples(const formc_cell_judge *judge, const formc_chart *chart,
                                      const formc_box *box)
{
    double values[MAX_SAMPLES] = {0}, extreme = 0, noise = 0;
    for (int i = 0; i < judge->count; i++) {
        const formc_jacobian jacobian = formc_chart_jacobian(chart, &judge->samples[i]);
        values[i] = formc_determinant(&jacobian);
        if (fabs(values[i]) > fabs(extreme)) {
            extreme = values[i];
            noise = judge->steepness * formc_determinant_noise(&jacobian, judge->dim, box);
        }
    }
    if (!(fabs(extreme) > noise))
        return FORMC_CELL_FLAT;
    const bool may_overshoot = !chart->lattice->cell->is_simplex && chart->lattice->degree == 3;
    const double bound = -(may_overshoot ? OVERSHOOT : NEGLIGIBLE) - noise / fabs(extreme);
    for (int i = 0; i < judge->count; i++) {
        values[i] /= extreme;
        if (values[i] < bound)
            return FORMC_CELL_TANGLED;
    }
    convert_to_bernstein(judge, values);
    if (falls_below(judge, values, bound, 1, HALVINGS * judge->dim))
        return FORMC_CELL_TANGLED;
    return extreme > 0 ? FORMC_CELL_POSITIVE : FORMC_CELL_NEGATIVE;
}

FORMC_SPECIALISED bool sign_simplex(int dim, const double *coordinates, const formc_index *corners,
                                    bool *is_negative)
{
    const formc_affine cell = formc_affine_gather(dim, coordinates, corners);
    const formc_box box = formc_affine_box(&cell);
    const formc_jacobian jacobian = formc_affine_jacobian(&cell);
    const double determinant = formc_determinant(&jacobian);
    double measure = 1;
    FORMC_UNROLLED
    for (int a = 0; a < FORMC_MAX_DIM; a++)
        measure *= a < dim ? box.upper[a] - box.lower[a] : 1;
    *is_negative = determinant < 0;
    return FORMC_LEAST_MEASURE <= measure && measure <= FORMC_GREATEST_MEASURE &&
           fabs(determinant) > PLAINLY_SOLID * formc_determinant_noise(&jacobian, dim, &box);
}

bool formc_sign_simplices(const formc_mesh *mesh, bool *is_negative)
{
    const int dim = mesh->dim;
    const double *const coordinates = mesh->vertices;
    const formc_index *corners = mesh->cell_vertices, count = mesh->cell_count;
    for (formc_index cell = 0; cell < count; cell++, corners += dim + 1)
        if (!(dim == 3 ? sign_simplex(3, coordinates, corners, &is_negative[cell])
                       : sign_simplex(dim, coordinates, corners, &is_negative[cell])))
            return false;
    return true;
}

static bool precedes(const double *x, const double *y)
{
    int a = 0;
    while (a + 1 < FORMC_MAX_DIM && x[a] == y[a])
        a++;
    return x[a] < y[a];
}

static void swap_corners(formc_chart *chart, int i, int j, bool *is_reflected)
{
    for (int a = 0; a < FORMC_MAX_DIM; a++) {
        const double kept = chart->x[i][a];
        chart->x[i][a] = chart->x[j][a];
        chart->x[j][a] = kept;
    }
    *is_reflected ^= i != j;
}

/* Rounding depends on the order of the corners, and the verdict must not, or a mesh that was
 * written might not be read. So they are sorted, and then each is tried as the first. */
static formc_verdict judge_simplex(const formc_cell_judge *judge, formc_chart chart,
                                   const formc_box *box)
{
    bool is_reflected = false;
    for (int i = 1; i <= judge->dim; i++)
        for (int j = i; j > 0 && precedes(chart.x[j], chart.x[j - 1]); j--)
            swap_corners(&chart, j, j - 1, &is_reflected);
    for (int first = 0; first <= judge->dim; first++) {
        swap_corners(&chart, 0, first, &is_reflected);
        const formc_jacobian jacobian = formc_chart_jacobian(&chart, &judge->middle);
        const double determinant = formc_determinant(&jacobian);
        if (fabs(determinant) > FLAT * formc_determinant_noise(&jacobian, judge->dim, box))
            return (determinant < 0) == is_reflected ? FORMC_CELL_POSITIVE : FORMC_CELL_NEGATIVE;
    }
    return has_coincident_corners(&chart) ? FORMC_CELL_COLLAPSED : FORMC_CELL_FLAT;
}

formc_verdict formc_judge_cell(const formc_cell_judge *judge, const formc_chart *chart)
{
    const formc_box box = formc_chart_box(chart);
    double measure = 1;
    for (int a = 0; a < judge->dim; a++) {
        if (box.upper[a] == box.lower[a])
            return FORMC_CELL_FLAT;
        measure *= box.upper[a] - box.lower[a];
    }
    if (!(FORMC_LEAST_MEASURE <= measure && measure <= FORMC_GREATEST_MEASURE))
        return FORMC_CELL_OUT_OF_RANGE;

    if (chart->lattice->is_affine)
        return judge_simplex(judge, *chart, &box);
    const formc_jacobian tangent = formc_chart_jacobian(chart, &judge->middle);
    const double determinant = formc_determinant(&tangent);
    if (fabs(determinant) > FLAT * formc_determinant_noise(&tangent, judge->dim, &box) &&
        is_nearly_affine(judge, chart, &tangent))
        return determinant > 0 ? FORMC_CELL_POSITIVE : FORMC_CELL_NEGATIVE;
    if (has_coincident_corners(chart))
        return FORMC_CELL_COLLAPSED;
    if (has_stray_node(chart))
        return FORMC_CELL_TANGLED;
    return judge_by_samples(judge, chart, &box);
}

bool formc_is_divisible(const formc_jacobian *jacobian, int dim, const formc_box *box)
{
    const double measure = fabs(formc_determinant(jacobian));
    return measure > DIVISIBLE * formc_determinant_noise(jacobian, dim, box) &&
           measure > DIVISIBLE * FORMC_LEAST_MEASURE;
}
