/* Quadrilaterals and hexahedra are ordered by their middles. Simplices far outnumber their corners,
 * so those are ordered, and a cell comes with the last of its own.
 *
 * Lengths along each axis are counted in mean cell widths, so that neither a long domain nor
 * stretched cells distort the curve. Where many points fall into one square of its grid, as in a
 * graded mesh, they get a curve of their own. */
#include "mesh/curve.h"

#include "mesh/sort.h"

enum { KEY_BITS = 30, SHORT_RUN = 4, SAMPLES = 1 << 14, OCTANTS = 1 << FORMC_MAX_DIM };

/* The curve's way through a box is a state: the corner where it enters, and the axis along which
 * it has moved when it leaves. Each octant has a rank, and a state of its own. */
typedef struct turn {
    uint8_t rank, state;
} turn;

typedef struct curve {
    const formc_mesh_arrays *arrays;
    const formc_lattice *lattice;
    turn turns[FORMC_MAX_DIM * OCTANTS][OCTANTS];
    const double *points; /* [point][dim] */
    double units[FORMC_MAX_DIM];
    formc_keyed *spare;
} curve;

static unsigned gray_code(unsigned rank)
{
    return rank ^ (rank >> 1);
}

static unsigned rotate_left(unsigned bits, unsigned by, unsigned dim)
{
    by %= dim;
    return ((bits << by) | (bits >> (dim - by))) & ((1U << dim) - 1);
}

/* The curve visits octants in the order of a Gray code, reflected and rotated by its state. */
static void tabulate_turns(curve *c, unsigned dim)
{
    for (unsigned axis = 0; axis < dim; axis++)
        for (unsigned entry = 0; entry < 1U << dim; entry++)
            for (unsigned rank = 0; rank < 1U << dim; rank++) {
                const unsigned octant = rotate_left(gray_code(rank), axis + 1, dim) ^ entry;
                const unsigned inner_entry = rank ? gray_code((rank - 1) & ~1U) : 0;
                const unsigned inner_axis = rank ? (unsigned)__builtin_ctz((rank + 1) & ~1U) : 0;
                const unsigned state = (axis + inner_axis + 1) % dim * OCTANTS +
                                       (entry ^ rotate_left(inner_entry, axis + 1, dim));
                c->turns[axis * OCTANTS + entry][octant] = (turn){(uint8_t)rank, (uint8_t)state};
            }
}

/* `square` holds the coordinates side by side, in so many bits each. */
static uint32_t hilbert_key(const curve *c, uint64_t square, int bits)
{
    uint32_t key = 0;
    int state = 0;
    for (int bit = bits - 1; bit >= 0; bit--) {
        const uint64_t from = square >> bit;
        const uint64_t octant = (from & 1) | (from >> bits & 1) << 1 | (from >> 2 * bits & 1) << 2;
        const turn next = c->turns[state][octant];
        key = key << c->lattice->dim | next.rank;
        state = next.state;
    }
    return key;
}

static const double *place_of(const curve *c, formc_index point)
{
    return c->points + (size_t)point * c->lattice->dim;
}

static formc_index corner_of(const curve *c, formc_index cell, int corner)
{
    return c->arrays->cells[(size_t)cell * c->lattice->size + c->lattice->corners[corner]];
}

static formc_box box_of_corners(const curve *c, formc_index cell)
{
    const int dim = c->lattice->dim;
    formc_box box = formc_box_empty();
    for (int corner = 0; corner < c->lattice->cell->entity_count[0]; corner++)
        formc_box_add(&box, dim, c->arrays->coordinates + (size_t)corner_of(c, cell, corner) * dim);
    return box;
}

/* Of many cells a scattered sample is enough. */
static void sum_widths(curve *c)
{
    const uint32_t count = (uint32_t)c->arrays->cell_count;
    for (uint32_t i = 0; i < count && i < SAMPLES; i++) {
        const uint64_t cell = count <= SAMPLES ? i : (uint64_t)(i * 0x9E3779B9U) * count >> 32;
        const formc_box box = box_of_corners(c, (formc_index)cell);
        for (int a = 0; a < c->lattice->dim; a++)
            c->units[a] += box.upper[a] - box.lower[a];
    }
}

/* Sets the keys of some points. False if they all lie at one place. */
static bool assign_keys(const curve *c, formc_keyed *points, size_t count)
{
    const int dim = c->lattice->dim;
    formc_box box = formc_box_empty();
    for (size_t i = 0; i < count; i++)
        formc_box_add(&box, dim, place_of(c, points[i].index));
    double side = 0;
    for (int a = 0; a < dim; a++)
        side = fmax(side, (box.upper[a] - box.lower[a]) / c->units[a]);
    if (!(side > 0))
        return false;

    const int bits = (int)fmin(KEY_BITS, log2((double)count) + 2 * dim) / dim;
    const double last = (1 << bits) - 1;
    for (size_t i = 0; i < count; i++) {
        const double *const x = place_of(c, points[i].index);
        uint64_t square = 0;
        for (int a = 0; a < dim; a++) {
            const double place = (x[a] - box.lower[a]) / (c->units[a] * side) * (last + 1);
            square |= (uint64_t)(int)(place >= 0 && place < last ? place : last) << a * bits;
        }
        points[i].key = hilbert_key(c, square, bits);
    }
    return true;
}

static void order_run(const curve *c, formc_keyed *points, size_t count)
{
    if (!assign_keys(c, points, count))
        return;
    formc_sort_keyed(points, c->spare, count);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && points[end].key == points[first].key)
            end++;
        if (end - first > SHORT_RUN && end - first < count)
            order_run(c, points + first, end - first);
    }
}

/* Sets ranks[point] for the points that are listed. */
static void rank_points(curve *c, formc_keyed *points, size_t count, formc_index *ranks)
{
    order_run(c, points, count);
    for (size_t i = 0; i < count; i++)
        ranks[points[i].index] = (formc_index)i;
}

static void order_by_middles(curve *c, formc_pool *pool, formc_index *places)
{
    const size_t count = (size_t)c->arrays->cell_count, dim = (size_t)c->lattice->dim;
    double *const middles = FORMC_NEW(pool, double, count *dim);
    formc_keyed *const points = FORMC_NEW(pool, formc_keyed, 2 * count);
    if (!middles || !points)
        return;
    for (size_t cell = 0; cell < count; cell++) {
        const formc_box box = box_of_corners(c, (formc_index)cell);
        for (size_t a = 0; a < dim; a++)
            middles[cell * dim + a] = box.lower[a] + (box.upper[a] - box.lower[a]) / 2;
        points[cell].index = (formc_index)cell;
    }
    c->points = middles;
    c->spare = points + count;
    rank_points(c, points, count, places);
}

/* Lists the nodes that are corners. is_corner[node] is 0 before. */
static size_t list_corners(const curve *c, formc_index *is_corner, formc_keyed *points)
{
    const formc_index cell_count = c->arrays->cell_count;
    const int corner_count = c->lattice->cell->entity_count[0];
    for (formc_index cell = 0; cell < cell_count; cell++)
        for (int corner = 0; corner < corner_count; corner++)
            is_corner[corner_of(c, cell, corner)] = 1;
    size_t count = 0;
    for (formc_index node = 0; node < c->arrays->node_count; node++)
        if (is_corner[node])
            points[count++].index = node;
    return count;
}

/* A counting sort. starts[node_count + 1] is 0 before. */
static void place_cells(const curve *c, const formc_index *ranks, formc_index *starts,
                        formc_index *places)
{
    const formc_index cell_count = c->arrays->cell_count;
    const int corner_count = c->lattice->cell->entity_count[0];
    for (formc_index cell = 0; cell < cell_count; cell++) {
        formc_index last = 0;
        for (int corner = 0; corner < corner_count; corner++) {
            const formc_index rank = ranks[corner_of(c, cell, corner)];
            last = rank > last ? rank : last;
        }
        places[cell] = last;
    }
    for (formc_index cell = 0; cell < cell_count; cell++)
        starts[places[cell] + 1]++;
    for (formc_index rank = 0; rank < c->arrays->node_count; rank++)
        starts[rank + 1] += starts[rank];
    for (formc_index cell = 0; cell < cell_count; cell++)
        places[cell] = starts[places[cell]]++;
}

static void order_by_corners(curve *c, formc_pool *pool, formc_index *places)
{
    const size_t node_count = (size_t)c->arrays->node_count;
    formc_keyed *const points = FORMC_NEW(pool, formc_keyed, 2 * node_count);
    formc_index *const ranks = FORMC_NEW(pool, formc_index, node_count);
    formc_index *const starts = FORMC_NEW(pool, formc_index, node_count + 1);
    if (!points || !ranks || !starts)
        return;
    c->points = c->arrays->coordinates;
    c->spare = points + node_count;
    rank_points(c, points, list_corners(c, ranks, points), ranks);
    place_cells(c, ranks, starts, places);
}

formc_status formc_order_cells(const formc_mesh_arrays *arrays, const formc_lattice *lattice,
                               formc_index *places, formc_error *err)
{
    formc_pool pool = {0};
    curve c = {.arrays = arrays, .lattice = lattice};
    tabulate_turns(&c, (unsigned)lattice->dim);
    sum_widths(&c);
    if (lattice->cell->is_simplex)
        order_by_corners(&c, &pool, places);
    else
        order_by_middles(&c, &pool, places);
    const formc_status status = formc_pool_check(&pool, err);
    formc_pool_free(&pool);
    return status;
}
