#include "mesh/entities.h"

#include <string.h>

#include "base/processor.h"
#include "mesh/sort.h"

enum { LOCAL_BITS = 4, LEAST_TABLE_BITS = 10, BLOCK = 128 };

/* What the loops need of the mesh, close at hand. */
typedef struct layout {
    const formc_index *cell_vertices;
    const int (*corners)[FORMC_MAX_CORNERS];
    int cell_size, entity_size, per_cell;
    bool is_sorted;
} layout;

static layout layout_of(const formc_entities *entities)
{
    const formc_cell *const cell = entities->mesh->cell;
    return (layout){.cell_vertices = entities->mesh->cell_vertices,
                    .corners = cell->corners[entities->dim],
                    .cell_size = cell->entity_count[0],
                    .entity_size = cell->corner_count[entities->dim],
                    .per_cell = cell->entity_count[entities->dim],
                    .is_sorted = cell->is_simplex};
}

/* ---- Uses and their keys ---- */

static formc_use use_of(formc_index cell, int local)
{
    return (formc_use)cell << LOCAL_BITS | (formc_use)local;
}

/* The index of a use in `numbers`. */
FORMC_SPECIALISED formc_index place_of(const layout *l, formc_use use)
{
    return (formc_index)((use >> LOCAL_BITS) * (uint32_t)l->per_cell + use % (1U << LOCAL_BITS));
}

/* Without branches, since they could not be predicted. */
static inline void sort_vertices(formc_index *vertices, int count)
{
    for (int i = 1; i < count; i++)
        for (int j = i; j > 0; j--) {
            const formc_index a = vertices[j - 1], b = vertices[j];
            vertices[j - 1] = a < b ? a : b;
            vertices[j] = a < b ? b : a;
        }
}

/* An entity's key is its vertices, ascending. */
FORMC_SPECIALISED void read_key(const layout *l, formc_use use, formc_index *key)
{
    const formc_index *const vertices =
        l->cell_vertices + (size_t)(use >> LOCAL_BITS) * l->cell_size;
    FORMC_UNROLLED
    for (int i = 0; i < l->entity_size; i++)
        key[i] = vertices[l->corners[use % (1U << LOCAL_BITS)][i]];
    if (!l->is_sorted)
        sort_vertices(key, l->entity_size);
}

FORMC_SPECIALISED formc_index highest_vertex(const layout *l, formc_index cell, int local)
{
    formc_index key[FORMC_MAX_CORNERS] = {0};
    read_key(l, use_of(cell, local), key);
    return key[l->entity_size - 1];
}

/* A counting sort, which keeps the order of the cells. Returns the most uses at one vertex. */
FORMC_SPECIALISED uint32_t sort_uses(formc_entities *entities, const layout *l)
{
    const formc_index cell_count = entities->mesh->cell_count;
    uint32_t *const starts = entities->starts, most = 0;
    for (formc_index cell = 0; cell < cell_count; cell++) {
        FORMC_UNROLLED
        for (int local = 0; local < l->per_cell; local++)
            starts[highest_vertex(l, cell, local) + 2]++;
    }
    for (formc_index v = 0; v < entities->mesh->vertex_count; v++) {
        most = starts[v + 2] > most ? starts[v + 2] : most;
        starts[v + 2] += starts[v + 1];
    }
    for (formc_index cell = 0; cell < cell_count; cell++) {
        FORMC_UNROLLED
        for (int local = 0; local < l->per_cell; local++)
            entities->uses[starts[highest_vertex(l, cell, local) + 1]++] = use_of(cell, local);
    }
    return most;
}

/* ---- The table of one vertex ---- */

/* A slot that bears another vertex is free, so the table is never cleared. */
typedef struct formc_entity_slot {
    uint64_t digest;
    formc_index vertex; /* 1 more than the highest */
    formc_use use;      /* the first */
} slot;

/* Of all vertices but the highest. Up to two of them, it tells them apart for certain. */
FORMC_SPECIALISED uint64_t digest_of(const layout *l, const formc_index *key)
{
    uint64_t digest = 0;
    FORMC_UNROLLED
    for (int i = 0; i < l->entity_size - 1; i++)
        digest = (i < 2 ? digest << 32 : digest * UINT64_C(0xBF58476D1CE4E5B9)) + (uint32_t)key[i];
    return digest;
}

FORMC_SPECIALISED slot slot_of(const layout *l, const formc_index *key, formc_use use)
{
    return (slot){digest_of(l, key), key[l->entity_size - 1] + 1, use};
}

static size_t home_of(slot wanted, int table_bits)
{
    return wanted.digest * UINT64_C(0x9E3779B97F4A7C15) >> (64 - table_bits);
}

static bool has_key(const layout *l, formc_use use, const formc_index *key)
{
    formc_index other[FORMC_MAX_CORNERS] = {0};
    read_key(l, use, other);
    return memcmp(other, key, (size_t)l->entity_size * sizeof *key) == 0;
}

/* From `at` on, the slot that holds a key, or the free one where it belongs. Which of the two it is
 * cannot be predicted, so no branch asks that. */
FORMC_SPECIALISED slot *probe(const formc_entities *entities, const layout *l, size_t at,
                              slot wanted, const formc_index *key)
{
    for (;; at = (at + 1) & (((size_t)1 << entities->table_bits) - 1)) {
        slot *const s = &entities->table[at];
        const uint64_t taken = -(uint64_t)(s->vertex == wanted.vertex);
        if (((s->digest ^ wanted.digest) & taken) == 0 &&
            (l->entity_size <= 3 || !taken || has_key(l, s->use, key)))
            return s;
    }
}

/* Enters a block of the uses that are left. Unless `firsts` is NULL, each learns the place of its
 * entity's first. Their keys are read ahead of the stores, so that the cache misses overlap. */
FORMC_SPECIALISED void enter_block(formc_entities entities, const layout *l, const formc_use *uses,
                                   size_t left, formc_index *firsts)
{
    const size_t count = left < BLOCK ? left : BLOCK;
    formc_index keys[BLOCK][FORMC_MAX_CORNERS];
    slot wanted[BLOCK];
    size_t homes[BLOCK];
    formc_use first_uses[BLOCK];
    for (size_t i = 0; i < count; i++) {
        read_key(l, uses[i], keys[i]);
        wanted[i] = slot_of(l, keys[i], uses[i]);
        homes[i] = home_of(wanted[i], entities.table_bits);
    }
    for (size_t i = 0; i < count; i++) {
        if (firsts && i + count < left) {
            __builtin_prefetch(l->cell_vertices +
                               (size_t)(uses[i + count] >> LOCAL_BITS) * l->cell_size);
            __builtin_prefetch(firsts + place_of(l, uses[i + count]), 1);
        }
        slot *const s = probe(&entities, l, homes[i], wanted[i], keys[i]);
        const formc_use is_known = -(formc_use)(s->vertex == wanted[i].vertex);
        first_uses[i] = (s->use & is_known) | (uses[i] & ~is_known);
        *s = (slot){wanted[i].digest, wanted[i].vertex, first_uses[i]};
    }
    for (size_t i = 0; firsts && i < count; i++)
        firsts[place_of(l, uses[i])] = place_of(l, first_uses[i]);
}

FORMC_SPECIALISED void enter_vertices(const formc_entities *entities, const layout *l,
                                      formc_index first, formc_index end, formc_index *firsts)
{
    for (size_t at = entities->starts[first], stop = entities->starts[end]; at < stop; at += BLOCK)
        enter_block(*entities, l, entities->uses + at, stop - at, firsts);
}

/* ---- Numbering ---- */

/* Replaces the place of each first use by its entity's number. */
static formc_index number_in_order(formc_index *numbers, formc_index place_count)
{
    formc_index count = 0;
    for (formc_index place = 0; place < place_count; place++) {
        const formc_index first = numbers[place], is_new = first == place;
        numbers[place] = numbers[first] ^ ((numbers[first] ^ count) & -is_new);
        count += is_new;
    }
    return count;
}

FORMC_SPECIALISED formc_status number_entities(formc_entities *entities, layout l,
                                               formc_pool *scratch, formc_error *err)
{
    /* At an ordinary vertex the table is so sparse that collisions are rare. */
    const size_t most = sort_uses(entities, &l);
    entities->table_bits = LEAST_TABLE_BITS;
    while (((size_t)1 << entities->table_bits) < 2 * most)
        entities->table_bits++;
    entities->table = FORMC_NEW(scratch, slot, (size_t)1 << entities->table_bits);
    if (!entities->table)
        return formc_fail_memory(err);
    enter_vertices(entities, &l, 0, entities->mesh->vertex_count, entities->numbers);
    entities->count = number_in_order(entities->numbers, entities->mesh->cell_count * l.per_cell);
    return FORMC_OK;
}

formc_status formc_entities_create(const formc_mesh *mesh, int dim, formc_pool *pool,
                                   formc_pool *scratch, formc_entities *entities, formc_error *err)
{
    *entities = (formc_entities){.mesh = mesh, .dim = dim};
    const layout l = layout_of(entities);
    const size_t use_count = (size_t)mesh->cell_count * l.per_cell;
    entities->numbers = FORMC_NEW(pool, formc_index, use_count);
    entities->starts = FORMC_NEW(scratch, uint32_t, mesh->vertex_count + 2);
    entities->uses = FORMC_NEW(scratch, formc_use, use_count);
    if (!entities->numbers || !entities->starts || !entities->uses)
        return formc_fail_memory(err);
    /* The commonest cases are compiled with their sizes known. */
    const formc_index *const v = l.cell_vertices;
    if (mesh->cell->shape == FORMC_TRIANGLE && dim == 1)
        return number_entities(entities, (layout){v, l.corners, 3, 2, 3, true}, scratch, err);
    if (mesh->cell->shape == FORMC_TETRAHEDRON && dim == 1)
        return number_entities(entities, (layout){v, l.corners, 4, 2, 6, true}, scratch, err);
    if (mesh->cell->shape == FORMC_TETRAHEDRON && dim == 2)
        return number_entities(entities, (layout){v, l.corners, 4, 3, 4, true}, scratch, err);
    if (mesh->cell->shape == FORMC_TETRAHEDRON && dim == 3)
        return number_entities(entities, (layout){v, l.corners, 4, 4, 1, true}, scratch, err);
    return number_entities(entities, l, scratch, err);
}

/* ---- Searching ---- */

/* Taken by their highest vertex, the keys need each table only once. */
static void find_in_order(const formc_entities *entities, const formc_index *keys,
                          const formc_keyed *order, size_t count, formc_index *found)
{
    const layout l = layout_of(entities);
    memset(entities->table, 0, sizeof(slot) << entities->table_bits);
    for (size_t i = 0, filled = SIZE_MAX; i < count; i++) {
        const formc_index *const key = keys + (size_t)order[i].index * l.entity_size;
        const size_t vertex = order[i].key;
        found[order[i].index] = FORMC_NONE;
        if (key[0] == FORMC_NONE)
            continue;
        if (vertex != filled)
            enter_vertices(entities, &l, (formc_index)vertex, (formc_index)vertex + 1, NULL);
        filled = vertex;
        const slot wanted = slot_of(&l, key, 0);
        const slot *const s =
            probe(entities, &l, home_of(wanted, entities->table_bits), wanted, key);
        if (s->vertex == wanted.vertex)
            found[order[i].index] = entities->numbers[place_of(&l, s->use)];
    }
}

formc_status formc_entities_find(const formc_entities *entities, size_t count,
                                 formc_index *vertices, formc_index *found, formc_error *err)
{
    const int size = layout_of(entities).entity_size;
    formc_pool scratch = {0};
    formc_keyed *const order = FORMC_NEW(&scratch, formc_keyed, 2 * count);
    if (!order)
        return formc_fail_memory(err);
    for (size_t i = 0; i < count; i++) {
        sort_vertices(vertices + i * size, size);
        order[i] = (formc_keyed){(uint32_t)vertices[i * size + size - 1], (formc_index)i};
    }
    formc_sort_keyed(order, order + count, count);
    find_in_order(entities, vertices, order, count, found);
    formc_pool_free(&scratch);
    return FORMC_OK;
}

void formc_entities_release(formc_entities *entities, formc_pool *scratch)
{
    formc_pool_release(scratch, entities->starts);
    formc_pool_release(scratch, entities->uses);
    formc_pool_release(scratch, entities->table);
    entities->starts = entities->uses = NULL;
    entities->table = NULL;
}

formc_status formc_mesh_number_edges(const formc_mesh *mesh, formc_pool *pool,
                                     formc_index **cell_edges, formc_index *edge_count,
                                     formc_error *err)
{
    formc_pool scratch = {0};
    formc_entities edges;
    const formc_status status = formc_entities_create(mesh, 1, pool, &scratch, &edges, err);
    formc_pool_free(&scratch);
    *cell_edges = edges.numbers;
    *edge_count = edges.count;
    return status;
}

formc_status formc_mesh_number_entities(const formc_mesh *mesh, formc_pool *pool,
                                        formc_entity_numbers *entities, formc_error *err)
{
    *entities = (formc_entity_numbers){mesh->cell, {mesh->vertex_count}, {mesh->cell_vertices}};
    entities->counts[mesh->dim] = mesh->cell_count;
    if (mesh->dim > 1) {
        entities->counts[mesh->dim - 1] = mesh->facet_count;
        entities->numbers[mesh->dim - 1] = mesh->cell_facets;
    }
    formc_index *edges = NULL;
    if (mesh->dim == 3) {
        FORMC_TRY(formc_mesh_number_edges(mesh, pool, &edges, &entities->counts[1], err));
        entities->numbers[1] = edges;
    }
    return FORMC_OK;
}
