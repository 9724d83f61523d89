#include "io/draft.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/format.h"

/* ---- Kinds of element ---- */

formc_element_kind formc_kind_of(formc_scanner *s, formc_node_order order, formc_shape shape,
                                 int degree, int node_count)
{
    if (degree > FORMC_MAX_FILE_DEGREE) {
        formc_scan_fail(
            s,
            "the mesh has elements of degree %d, past the limit of %d on the geometry's "
            "degree: make it again with a lower order",
            degree, FORMC_MAX_FILE_DEGREE);
        return (formc_element_kind){0};
    }
    const int size = formc_lattice_size(shape, degree);
    formc_element_kind kind = {shape, degree, node_count ? node_count : size, size, {0}};
    formc_lattice_point theirs[FORMC_MAX_FILE_NODES], ours[FORMC_MAX_FILE_NODES];
    formc_lattice_list(order, shape, degree, theirs);
    formc_lattice_list(FORMC_ORDER_GMSH, shape, degree, ours);
    for (int i = 0; i < size; i++)
        kind.places[i] = (uint8_t)formc_lattice_find(ours, size, theirs[i]);
    return kind;
}

/* From a node to where the straight cell has a point of its lattice. */
static double distance_to_place(const formc_draft *draft, const formc_element_kind *kind,
                                const formc_index *nodes, int node, formc_lattice_point place)
{
    formc_lattice_point corners[FORMC_MAX_CORNERS];
    formc_lattice_list(FORMC_ORDER_GMSH, kind->shape, 1, corners);
    formc_position gap = draft->nodes.items[nodes[node]];
    for (int v = 0; v < formc_lattice_size(kind->shape, 1); v++) {
        const double weight = formc_lattice_weight(kind->shape, kind->degree, corners[v], place);
        for (int a = 0; a < FORMC_MAX_DIM; a++)
            gap.x[a] -= weight * draft->nodes.items[nodes[v]].x[a];
    }
    return hypot(hypot(gap.x[0], gap.x[1]), gap.x[2]);
}

void formc_kind_infer(formc_scanner *s, const formc_draft *draft, const formc_index *nodes,
                      formc_element_kind *kind)
{
    formc_lattice_point lattice[FORMC_MAX_FILE_NODES];
    formc_lattice_list(FORMC_ORDER_GMSH, kind->shape, kind->degree, lattice);
    const int corner_count = formc_lattice_size(kind->shape, 1);
    bool taken[FORMC_MAX_FILE_NODES] = {false};
    for (int node = corner_count; node < kind->node_count && formc_scan_ok(s); node++) {
        int nearest = corner_count;
        double least = INFINITY;
        for (int place = corner_count; place < kind->node_count; place++) {
            const double distance = distance_to_place(draft, kind, nodes, node, lattice[place]);
            if (distance < least) {
                least = distance;
                nearest = place;
            }
        }
        if (taken[nearest])
            formc_scan_fail(s, "the order of this curved element's nodes is not clear from their "
                               "places: save the mesh in Gmsh's format");
        taken[nearest] = true;
        kind->places[node] = (uint8_t)nearest;
    }
}

double formc_kind_misfit(const formc_draft *draft, const formc_element_kind *kind,
                         const formc_index *nodes)
{
    formc_lattice_point lattice[FORMC_MAX_FILE_NODES];
    formc_lattice_list(FORMC_ORDER_GMSH, kind->shape, kind->degree, lattice);
    double sum = 0;
    for (int node = 0; node < kind->node_count; node++)
        sum += distance_to_place(draft, kind, nodes, node, lattice[kind->places[node]]);
    return sum;
}

void formc_refuse_elements(formc_scanner *s, const char *elements)
{
    formc_scan_fail(s,
                    "the mesh has %s, which formc does not support: mesh the domain with only "
                    "triangles, only quadrilaterals, only tetrahedra or only hexahedra",
                    elements);
}

/* ---- Filling a draft ---- */

bool formc_draft_check(formc_scanner *s, const formc_draft *draft)
{
    return formc_scan_ok(s) && formc_scan_adopt(s, formc_pool_check(&draft->pool, s->err));
}

static bool has_room(formc_scanner *s, size_t count, const char *things)
{
    if (count >= INT32_MAX)
        formc_scan_fail(s, "the mesh has more %s than the limit of %d", things, INT32_MAX);
    return formc_scan_ok(s);
}

void formc_draft_add_node(formc_scanner *s, formc_draft *draft, formc_position position)
{
    if (!isfinite(position.x[0]) || !isfinite(position.x[1]) || !isfinite(position.x[2]))
        formc_scan_fail(s, "a node has a coordinate that is not a finite number");
    if (has_room(s, draft->nodes.count, "nodes") &&
        !FORMC_PUSH(&draft->pool, &draft->nodes, position))
        formc_draft_check(s, draft);
}

void formc_draft_scan_node(formc_scanner *s, formc_draft *draft, int dim)
{
    formc_position position = {{0}};
    for (int a = 0; a < dim; a++)
        position.x[a] = formc_scan_real(s, "a node's coordinate");
    formc_draft_add_node(s, draft, position);
}

void formc_refuse_node(formc_scanner *s, formc_global element, formc_global node)
{
    formc_scan_fail(s, "element %" PRId64 " has node %" PRId64 ", which the file does not define",
                    element, node);
}

void formc_draft_scan_nodes(formc_scanner *s, const formc_draft *draft, formc_global element,
                            formc_global first, int count, formc_index *nodes)
{
    for (int i = 0; i < count; i++) {
        const formc_global node = formc_scan_integer(s, "an element's node");
        if (node < first || node - first >= (formc_global)draft->nodes.count)
            formc_refuse_node(s, element, node);
        nodes[i] = (formc_index)(node - first);
    }
}

formc_element_block *formc_draft_reserve(formc_scanner *s, formc_draft *draft,
                                         const formc_element_kind *kind, size_t count)
{
    formc_element_block *const block = &draft->blocks[kind->shape][kind->degree];
    if (!has_room(s, block->numbers.count + count, "elements"))
        return NULL;
    if (FORMC_RESERVE(&draft->pool, &block->nodes, block->nodes.count + count * kind->size) &&
        FORMC_RESERVE(&draft->pool, &block->numbers, block->numbers.count + count))
        return block;
    formc_draft_check(s, draft);
    return NULL;
}

void formc_draft_add_element(formc_scanner *s, formc_draft *draft, const formc_element_kind *kind,
                             formc_global number, const formc_index *nodes)
{
    formc_element_block *const block = formc_draft_reserve(s, draft, kind, 1);
    if (!block)
        return;
    block->numbers.items[block->numbers.count++] = number;
    formc_index *const added = block->nodes.items + block->nodes.count;
    block->nodes.count += (size_t)kind->size;
    for (int i = 0; i < kind->size; i++)
        added[kind->places[i]] = i < kind->node_count ? nodes[i] : FORMC_NONE;
    block->is_incomplete |= kind->node_count < kind->size;
}

void formc_draft_tag_last(formc_scanner *s, formc_draft *draft, const formc_element_kind *kind,
                          size_t count, int tag)
{
    formc_element_block *const block = &draft->blocks[kind->shape][kind->degree];
    const size_t first = block->tags.count;
    if (!formc_scan_ok(s))
        return;
    if (!FORMC_RESERVE(&draft->pool, &block->tagged, first + count) ||
        !FORMC_RESERVE(&draft->pool, &block->tags, first + count)) {
        formc_draft_check(s, draft);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        block->tagged.items[first + i] = (formc_index)(block->numbers.count - count + i);
        block->tags.items[first + i] = tag;
    }
    block->tagged.count = block->tags.count = first + count;
}

void formc_draft_add_name(formc_scanner *s, formc_draft *draft, int dim, int number,
                          formc_word name)
{
    /* The names in a binary file have not been decoded with the rest. */
    formc_text text = {.pool = &draft->pool};
    for (const char *at = name.text, *const end = at + name.length; at < end;) {
        char bytes[4];
        const int length = formc_encode_character(formc_next_character(&at, end), bytes);
        formc_text_append(&text, bytes, (size_t)length);
    }
    (void)FORMC_PUSH(&draft->pool, &draft->names,
                     (formc_draft_name){dim, number, formc_text_string(&text)});
    formc_draft_check(s, draft);
}

void formc_draft_add_note(formc_scanner *s, formc_draft *draft, const char *note)
{
    enum { MAX_NOTES = 16 };
    bool is_new = draft->notes.count < MAX_NOTES;
    FORMC_EACH (const char *, made, draft->notes)
        is_new = is_new && strcmp(*made, note) != 0;
    if (is_new)
        (void)FORMC_PUSH(&draft->pool, &draft->notes, note);
    formc_draft_check(s, draft);
}

/* ---- Equal sets ---- */

static uint64_t hash_set(const formc_index *set, int size)
{
    uint64_t sum = 0;
    for (int i = 0; i < size; i++) {
        const uint64_t spread = ((uint64_t)set[i] + 2) * UINT64_C(0x9E3779B97F4A7C15);
        sum += (spread ^ spread >> 29) * UINT64_C(0xBF58476D1CE4E5B9);
    }
    return sum ^ sum >> 32;
}

static bool sets_are_equal(const formc_index *a, const formc_index *b, int size)
{
    for (int i = 0; i < size; i++) {
        int surplus = 0;
        for (int j = 0; j < size; j++)
            surplus += (a[j] == a[i]) - (b[j] == a[i]);
        if (surplus != 0)
            return false;
    }
    return true;
}

formc_index *formc_first_equal_sets(formc_pool *pool, const formc_index *sets, size_t count,
                                    int stride, int size)
{
    enum { LOOKAHEAD = 16 };
    typedef struct slot {
        uint32_t check;  /* more of the hash, which saves a look at the set */
        formc_index end; /* the set's index plus 1; 0 in an empty slot */
    } slot;
    size_t capacity = 2;
    while (capacity < count + count / 2 + 1)
        capacity *= 2;
    slot *const slots = FORMC_NEW(pool, slot, capacity);
    formc_index *const first = FORMC_NEW(pool, formc_index, count);
    if (!slots || !first)
        return NULL;
    for (size_t i = 0; i < count; i++) {
        const formc_index *const set = sets + i * (size_t)stride;
        if (i + LOOKAHEAD < count)
            __builtin_prefetch(
                &slots[hash_set(set + (size_t)LOOKAHEAD * (size_t)stride, size) & (capacity - 1)]);
        const uint64_t hash = hash_set(set, size);
        const uint32_t check = (uint32_t)(hash >> 32);
        size_t at = hash & (capacity - 1);
        while (slots[at].end &&
               !(slots[at].check == check &&
                 sets_are_equal(set, sets + (size_t)(slots[at].end - 1) * (size_t)stride, size)))
            at = (at + 1) & (capacity - 1);
        if (!slots[at].end)
            slots[at] = (slot){check, (formc_index)i + 1};
        first[i] = slots[at].end - 1;
    }
    formc_pool_release(pool, slots);
    return first;
}
