#include "assembly/schedule.h"

#include <stdlib.h>

/* Doubles that a chunk's inputs and results may fill: half of a first-level cache. */
enum { CHUNK_BUDGET = 2048 };

enum { MAX_FACETS = 6, ORIENTATIONS = 8, KINDS = MAX_FACETS * MAX_FACETS * ORIENTATIONS };

/* A batch that is being filled. */
typedef struct bucket {
    formc_batch_head head;
    formc_index cells[2][FORMC_MAX_LANES];
} bucket;

/* Sorts a stream of cells or facets into batches. A batch is closed as soon as it is full, so the
 * batches keep nearly the order of the stream. */
typedef struct batcher {
    formc_pool *pool;
    const formc_state *state;
    formc_pass *pass;
    int lanes;
    bucket *buckets; /* [KINDS]: by local facets and orientation */
    FORMC_ARRAY(formc_batch_head) heads;
    FORMC_ARRAY(formc_index) cells[2];
} batcher;

bool formc_side_in_region(const formc_state *state, int region, formc_index cell, int facet)
{
    if (region == FORMC_NONE)
        return true;
    if (state->module->regions[region]->domain == FORMC_CELLS)
        return formc_state_in_region(state, region, cell);
    const formc_mesh *const mesh = state->mesh;
    const size_t facets = (size_t)mesh->cell->entity_count[mesh->dim - 1];
    return formc_state_in_region(state, region, mesh->cell_facets[(size_t)cell * facets + facet]);
}

static void close_batch(batcher *b, bucket *full)
{
    const int count = full->head.count;
    if (count == 0 || b->pool->failed || !FORMC_PUSH(b->pool, &b->heads, full->head)) {
        full->head.count = 0;
        return;
    }
    for (int side = 0; side < b->pass->sides; side++) {
        if (!FORMC_RESERVE(b->pool, &b->cells[side], b->cells[side].count + (size_t)b->lanes))
            break;
        for (int lane = 0; lane < b->lanes; lane++)
            b->cells[side].items[b->cells[side].count++] =
                full->cells[side][lane < count ? lane : count - 1];
    }
    full->head.count = 0;
}

/* A cell is given as a facet with no outside. An entity belongs to the owner of its inside. */
FORMC_SPECIALISED void add(batcher *b, formc_facet entity)
{
    const int region = b->pass->kernel->region;
    if (entity.cells[0] >= b->state->mesh->owned_cell_count ||
        !formc_side_in_region(b->state, region, entity.cells[0], entity.local[0]))
        return;
    const int kind = (entity.local[0] * MAX_FACETS + entity.local[1]) * ORIENTATIONS;
    bucket *const open = &b->buckets[kind + entity.orientation];
    const int lane = open->head.count;
    open->head = (formc_batch_head){
        (uint8_t)(lane + 1), {entity.local[0], entity.local[1]}, entity.orientation};
    open->cells[0][lane] = entity.cells[0];
    open->cells[1][lane] = entity.cells[1];
    if (lane + 1 == b->lanes)
        close_batch(b, open);
}

/* Without a region, the full batches are known beforehand. Returns the cells in them. */
static formc_index add_full_batches(batcher *b, const formc_mesh *mesh)
{
    const size_t count = (size_t)(mesh->owned_cell_count / b->lanes);
    if (b->pass->kernel->region != FORMC_NONE || !FORMC_RESERVE(b->pool, &b->heads, count + 1) ||
        !FORMC_RESERVE(b->pool, &b->cells[0], (count + 1) * b->lanes))
        return 0;
    b->heads.count = count;
    b->cells[0].count = count * b->lanes;
    for (size_t batch = 0; batch < count; batch++)
        b->heads.items[batch] = (formc_batch_head){.count = (uint8_t)b->lanes};
    for (size_t cell = 0; cell < b->cells[0].count; cell++)
        b->cells[0].items[cell] = (formc_index)cell;
    return (formc_index)b->cells[0].count;
}

static void add_cells(batcher *b, const formc_mesh *mesh)
{
    for (formc_index cell = add_full_batches(b, mesh); cell < mesh->cell_count; cell++)
        add(b, (formc_facet){.cells = {cell, FORMC_NONE}});
}

static void add_boundary_facets(batcher *b, const formc_mesh *mesh)
{
    for (formc_index f = 0; f < mesh->facet_count; f++) {
        const formc_facet *const facet = &mesh->facets[f];
        if (facet->cells[1] == FORMC_NONE)
            add(b, (formc_facet){{facet->cells[0], FORMC_NONE}, {facet->local[0], 0}, 0});
    }
}

/* Each comes with the later of its cells, so it touches no row before its time. */
static void add_interior_facets(batcher *b, const formc_mesh *mesh)
{
    const int count = mesh->cell->entity_count[mesh->dim - 1];
    for (formc_index cell = 0; cell < mesh->cell_count; cell++) {
        for (int local = 0; local < count; local++) {
            const formc_facet facet = mesh->facets[mesh->cell_facets[(size_t)cell * count + local]];
            if (facet.cells[1] != FORMC_NONE && facet.cells[0] <= cell && facet.cells[1] <= cell)
                add(b, facet);
        }
    }
}

static void make_batches(batcher b)
{
    const formc_domain domain = b.pass->kernel->domain;
    if (domain == FORMC_CELLS)
        add_cells(&b, b.state->mesh);
    else if (domain == FORMC_BOUNDARY_FACETS)
        add_boundary_facets(&b, b.state->mesh);
    else
        add_interior_facets(&b, b.state->mesh);
    for (int kind = 0; kind < KINDS; kind++)
        close_batch(&b, &b.buckets[kind]);
    b.pass->batch_count = b.heads.count;
    b.pass->heads = b.heads.items;
    b.pass->cells[0] = b.cells[0].items;
    b.pass->cells[1] = b.cells[1].items;
}

static int chunk_length(const formc_state *state, const formc_pass *pass)
{
    const formc_kernel_descriptor *const kernel = pass->kernel;
    size_t inputs = (size_t)state->mesh->geometry->size * (size_t)state->mesh->dim;
    for (int f = 0; f < kernel->fields.count; f++) {
        const int index = state->module->fields[kernel->fields.items[f]]->index;
        inputs += (size_t)state->spaces[index].element->size * (size_t)state->spaces[index].copies;
    }
    const size_t size = inputs * (size_t)pass->sides + (size_t)kernel->rows * kernel->columns;
    const size_t length = CHUNK_BUDGET / (size * (size_t)state->module->lanes);
    return length < 1 ? 1 : length > FORMC_MAX_CHUNK ? FORMC_MAX_CHUNK : (int)length;
}

static formc_range touched_by(const formc_schedule *schedule, const formc_pass *pass, size_t batch,
                              formc_index *last_cell)
{
    const formc_layout test = schedule->test;
    formc_index last = *last_cell, lowest = INT32_MAX, highest = 0;
    for (int side = 0; side < pass->sides; side++) {
        const formc_index *const cells = pass->cells[side] + batch * (size_t)schedule->lanes;
        for (int lane = 0; lane < schedule->lanes; lane++) {
            const formc_index *const nodes = formc_layout_nodes(&test, &cells[lane]);
            last = cells[lane] > last ? cells[lane] : last;
            for (int i = 0; i < test.count; i++) {
                lowest = nodes[i] < lowest ? nodes[i] : lowest;
                highest = nodes[i] > highest ? nodes[i] : highest;
            }
        }
    }
    *last_cell = last;
    return (formc_range){lowest, highest + 1};
}

static formc_chunk make_chunk(const formc_schedule *schedule, int index, size_t first,
                              formc_range *batches)
{
    const formc_pass *const pass = &schedule->passes[index];
    const size_t left = pass->batch_count - first;
    const int count = left < (size_t)pass->chunk_length ? (int)left : pass->chunk_length;
    formc_index last_cell = 0;
    formc_range all = {INT32_MAX, 0};
    for (int k = 0; k < count; k++) {
        const formc_range own = batches[k] = touched_by(schedule, pass, first + k, &last_cell);
        all.begin = own.begin < all.begin ? own.begin : all.begin;
        all.end = own.end > all.end ? own.end : all.end;
    }
    return (formc_chunk){index, count, first, last_cell, all, 0, batches};
}

static int compare_chunks(const void *left, const void *right)
{
    const formc_chunk *const a = left, *const b = right;
    if (a->last_cell != b->last_cell)
        return a->last_cell < b->last_cell ? -1 : 1;
    if (a->pass != b->pass)
        return a->pass < b->pass ? -1 : 1;
    return (a->first > b->first) - (a->first < b->first);
}

static void make_chunks(formc_pool *pool, formc_schedule *schedule)
{
    size_t count = 0;
    for (int p = 0; p < schedule->pass_count; p++) {
        const size_t length = (size_t)schedule->passes[p].chunk_length;
        count += (schedule->passes[p].batch_count + length - 1) / length;
    }
    formc_chunk *const chunks = FORMC_NEW(pool, formc_chunk, count);
    if (!chunks)
        return;
    schedule->chunks = chunks;
    for (int p = 0; p < schedule->pass_count; p++) {
        const formc_pass *const pass = &schedule->passes[p];
        formc_range *const batches = FORMC_NEW(pool, formc_range, pass->batch_count);
        if (!batches)
            return;
        for (size_t first = 0; first < pass->batch_count; first += (size_t)pass->chunk_length)
            chunks[schedule->chunk_count++] = make_chunk(schedule, p, first, batches + first);
    }
    if (schedule->pass_count > 1)
        qsort(chunks, count, sizeof *chunks, compare_chunks);
    formc_index reach = 0;
    for (size_t c = 0; c < count; c++) {
        reach = chunks[c].touched.end > reach ? chunks[c].touched.end : reach;
        chunks[c].reach = reach;
    }
}

static formc_layout argument_layout(const formc_state *state, int space)
{
    return space == FORMC_NONE ? formc_layout_of_cells(state->mesh)
                               : formc_layout_of_space(&state->spaces[space]);
}

formc_status formc_schedule_create(formc_pool *pool, const formc_state *state,
                                   const formc_form_descriptor *form, formc_schedule *schedule,
                                   formc_error *err)
{
    *schedule = (formc_schedule){
        .lanes = state->module->lanes,
        .test = argument_layout(state, form->test),
        .trial = argument_layout(state, form->trial),
        .pass_count = form->kernel_count,
        .passes = FORMC_NEW(pool, formc_pass, form->kernel_count),
    };
    bucket *const buckets = FORMC_NEW(pool, bucket, KINDS);
    FORMC_TRY(formc_pool_check(pool, err));
    for (int p = 0; p < schedule->pass_count; p++) {
        formc_pass *const pass = &schedule->passes[p];
        pass->kernel = form->kernels[p];
        pass->sides = pass->kernel->domain == FORMC_INTERIOR_FACETS ? 2 : 1;
        pass->chunk_length = chunk_length(state, pass);
        make_batches((batcher){pool, state, pass, schedule->lanes, .buckets = buckets});
    }
    formc_pool_release(pool, buckets);
    FORMC_TRY(formc_pool_check(pool, err));
    make_chunks(pool, schedule);
    return formc_pool_check(pool, err);
}

formc_schedule formc_schedule_for(formc_pool *pool, const formc_schedule *schedule,
                                  const formc_space *space)
{
    const formc_layout layout = formc_layout_of_space(space);
    formc_schedule other = {schedule->lanes, layout, layout, schedule->pass_count,
                            .passes = schedule->passes};
    make_chunks(pool, &other);
    return other;
}
