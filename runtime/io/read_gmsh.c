/* Gmsh's MSH format, in versions 1, 2, 4.0 and 4.1, as text or binary. Physical groups are the
 * tags. Before version 4 each element names one; since then elements come in blocks, and each block
 * belongs to an entity that lists its groups. */
#include <inttypes.h>
#include <limits.h>
#include <string.h>

#include "base/format.h"
#include "io/gmsh_types.h"
#include "io/numbering.h"
#include "io/readers.h"

typedef enum msh_version { MSH_1, MSH_2, MSH_4_0, MSH_4_1 } msh_version;

/* An entity's physical groups: a stretch of `groups`. */
typedef struct entity {
    size_t first, count;
} entity;

typedef struct reader {
    formc_scanner *s;
    formc_draft *draft;
    msh_version version;
    bool binary;
    int word_size, real_size;
    formc_numbering nodes, entity_keys;
    formc_numbering declared; /* the keys of named groups whose number is not positive */
    FORMC_ARRAY(entity) entities;
    FORMC_ARRAY(int) groups;
    int model_dim, mesh_dim; /* the highest among the entities, and among the elements */
    bool has_unknown_owner;  /* of a block of elements */
    bool has_grouped_element;
    double surplus_groups;
    int type; /* of the last element, whose kind is kept */
    formc_element_kind kind;
} reader;

/* ---- Numbers, as text or binary ---- */

static int64_t read_integer(reader *r, int size, const char *what)
{
    if (!r->binary)
        return formc_scan_integer(r->s, what);
    const char *const bytes = formc_scan_bytes(r->s, 1, (size_t)size, what);
    return bytes ? formc_load_signed(bytes, size, r->s->big_endian) : 0;
}

static int read_int(reader *r, const char *what)
{
    const int64_t value = read_integer(r, 4, what);
    if (value < -INT_MAX || value > INT_MAX)
        formc_scan_fail(r->s, "%" PRId64 " is too large for %s", value, what);
    return formc_scan_ok(r->s) ? (int)value : 0;
}

static int number_size(const reader *r)
{
    return r->version == MSH_4_1 ? r->word_size : 4;
}

/* The number of a node or an element. */
static formc_global read_number(reader *r, const char *what)
{
    return read_integer(r, number_size(r), what);
}

static size_t read_count(reader *r, const char *things)
{
    return formc_scan_bound(r->s, read_integer(r, r->word_size, "a count"), 2, things);
}

static double read_real(reader *r, const char *what)
{
    if (!r->binary)
        return formc_scan_real(r->s, what);
    const char *const bytes = formc_scan_bytes(r->s, 1, (size_t)r->real_size, what);
    return bytes ? formc_load_real(bytes, r->real_size, r->s->big_endian) : 0;
}

static void skip_reals(reader *r, int count, const char *what)
{
    for (int i = 0; i < count; i++)
        read_real(r, what);
}

static void skip_ints(reader *r, size_t count, const char *what)
{
    for (size_t i = 0; i < count && formc_scan_ok(r->s); i++)
        read_int(r, what);
}

static int read_dimension(reader *r)
{
    const int dim = read_int(r, "an entity's dimension");
    if (dim < 0 || dim > FORMC_MAX_DIM)
        formc_scan_fail(r->s, "an entity has the dimension %d", dim);
    return formc_scan_ok(r->s) ? dim : 0;
}

/* Binary data start right after the end of a line. */
static void start_data(reader *r)
{
    if (r->binary)
        formc_scan_line(r->s);
}

/* ---- The format, names and entities ---- */

static void read_format(reader *r)
{
    const double version = formc_scan_real(r->s, "the format's version");
    r->binary = formc_scan_integer(r->s, "0 for text or 1 for binary") != 0;
    const int64_t size = formc_scan_integer(r->s, "the size of a number");
    r->version = version < 3 ? MSH_2 : version < 4.05 ? MSH_4_0 : MSH_4_1;
    if (!(version >= 2 && version < 3) && !(version >= 4 && version < 4.15))
        formc_scan_fail(r->s, "version %g of Gmsh's format is not supported: save it as 4.1 or 2.2",
                        version);
    if (!r->binary)
        return;
    if (size != 4 && size != 8)
        formc_scan_fail(r->s, "numbers of %" PRId64 " bytes are not supported", size);
    r->word_size = size == 4 ? 4 : 8;
    r->real_size = r->version == MSH_2 ? r->word_size : 8;
    start_data(r);
    r->s->big_endian = *r->s->at == '\0';
    if (read_integer(r, 4, "the mark of the byte order") != 1)
        formc_scan_fail(r->s, "the binary data are damaged, as if the file was copied as text");
}

static formc_global entity_key(int dim, int number)
{
    return (formc_global)number * (FORMC_MAX_DIM + 1) + dim;
}

static void read_names(reader *r)
{
    const size_t count = formc_scan_count(r->s, "physical names");
    for (size_t i = 0; i < count && formc_scan_ok(r->s); i++) {
        /* Version 2.0 has no dimension here. */
        int dim = FORMC_NONE, number = formc_scan_int(r->s, "a physical group's dimension");
        if (formc_scan_peek(r->s) != '"') {
            dim = number;
            number = formc_scan_int(r->s, "a physical group's number");
        }
        formc_word name = formc_scan_line(r->s);
        const char *const last = memrchr(name.text, '"', name.length);
        if (name.text[0] == '"' && last > name.text)
            name = (formc_word){name.text + 1, (size_t)(last - name.text - 1)};
        formc_draft_add_name(r->s, r->draft, dim, number, name);
        if (number <= 0)
            formc_numbering_add(&r->draft->pool, &r->declared, entity_key(dim, number));
    }
}

static void read_entity(reader *r, int dim, bool partitioned)
{
    const int number = read_int(r, "an entity's number");
    int parent_dim = dim;
    if (partitioned) {
        parent_dim = read_int(r, "a parent's dimension");
        read_int(r, "a parent's number");
        skip_ints(r, read_count(r, "partitions"), "a partition");
    }
    skip_reals(r, dim == 0 && r->version == MSH_4_1 ? 3 : 6, "an entity's bounding box");
    if (dim > r->model_dim)
        r->model_dim = dim;
    entity added = {.first = r->groups.count};
    const size_t count = read_count(r, "physical groups");
    for (size_t i = 0; i < count && formc_draft_check(r->s, r->draft); i++) {
        const int group = read_int(r, "a physical group");
        /* A cut between partitions carries the groups of the domain that it cuts. */
        if (parent_dim == dim)
            added.count += FORMC_PUSH(&r->draft->pool, &r->groups, group);
    }
    if (dim > 0)
        skip_ints(r, read_count(r, "bounding entities"), "a bounding entity");
    if (FORMC_PUSH(&r->draft->pool, &r->entities, added))
        formc_numbering_add(&r->draft->pool, &r->entity_keys, entity_key(dim, number));
}

/* Version 4.0 wrote C's long, which has 4 bytes on Windows, and did not say so. Two small counts
 * then read as one huge one. */
static void guess_word_size(reader *r)
{
    const size_t left = (size_t)(r->s->end - r->s->at);
    if (r->binary && r->version == MSH_4_0 && left >= 8 &&
        formc_load_unsigned(r->s->at, 8, r->s->big_endian) > UINT32_MAX)
        r->word_size = 4;
}

static void read_entities(reader *r, bool partitioned)
{
    if (r->has_unknown_owner)
        formc_scan_fail(r->s, "the entities come after their elements: move this section ahead of "
                              "$Nodes");
    start_data(r);
    if (partitioned) {
        const int size = number_size(r);
        read_integer(r, size, "the number of partitions");
        const int64_t ghosts = read_integer(r, size, "the number of ghost entities");
        skip_ints(r, 2 * formc_scan_bound(r->s, ghosts, 2, "ghost entities"), "a ghost entity");
    } else {
        guess_word_size(r);
    }
    size_t counts[FORMC_MAX_DIM + 1];
    for (int dim = 0; dim <= FORMC_MAX_DIM; dim++)
        counts[dim] = read_count(r, "entities");
    for (int dim = 0; dim <= FORMC_MAX_DIM; dim++)
        for (size_t i = 0; i < counts[dim] && formc_draft_check(r->s, r->draft); i++)
            read_entity(r, dim, partitioned);
}

/* ---- Nodes ---- */

static void read_node_number(reader *r)
{
    formc_numbering_add(&r->draft->pool, &r->nodes, read_number(r, "a node's number"));
}

static void read_position(reader *r)
{
    formc_position position;
    for (int a = 0; a < FORMC_MAX_DIM; a++)
        position.x[a] = read_real(r, "a node's coordinate");
    formc_draft_add_node(r->s, r->draft, position);
}

static void read_node_list(reader *r, bool parametric)
{
    const size_t count = formc_scan_count(r->s, "nodes");
    start_data(r);
    for (size_t i = 0; i < count && formc_draft_check(r->s, r->draft); i++) {
        read_node_number(r);
        read_position(r);
        if (parametric) {
            const int dim = read_dimension(r);
            read_int(r, "an entity's number");
            skip_reals(r, dim % FORMC_MAX_DIM, "a node's parameter");
        }
    }
}

/* The head of $Nodes and of $Elements. Returns the number of blocks. */
static size_t read_block_count(reader *r, const char *things)
{
    start_data(r);
    guess_word_size(r);
    const size_t blocks = read_count(r, "blocks");
    read_count(r, things);
    if (r->version == MSH_4_1) {
        read_number(r, "the least number");
        read_number(r, "the greatest number");
    }
    return blocks;
}

/* The entity that a block belongs to. Returns its number. */
static int read_owner(reader *r, int *dim)
{
    const int number = r->version == MSH_4_0 ? read_int(r, "an entity's number") : 0;
    *dim = read_dimension(r);
    return r->version == MSH_4_0 ? number : read_int(r, "an entity's number");
}

static void read_node_block(reader *r)
{
    int dim;
    read_owner(r, &dim);
    const bool parametric = read_int(r, "0 or 1, for parametric nodes") != 0;
    const size_t count = read_count(r, "nodes");
    const int parameters = r->version == MSH_4_1 ? dim : dim % FORMC_MAX_DIM;
    for (size_t i = 0; r->version == MSH_4_1 && i < count && formc_scan_ok(r->s); i++)
        read_node_number(r);
    for (size_t i = 0; i < count && formc_draft_check(r->s, r->draft); i++) {
        if (r->version == MSH_4_0)
            read_node_number(r);
        read_position(r);
        skip_reals(r, parametric ? parameters : 0, "a node's parameter");
    }
}

static void read_nodes(reader *r, bool parametric)
{
    if (r->version <= MSH_2)
        read_node_list(r, parametric);
    else
        for (size_t left = read_block_count(r, "nodes"); left > 0 && formc_scan_ok(r->s); left--)
            read_node_block(r);
}

/* A node may be listed twice, but not in two places. */
static void seal_nodes(reader *r)
{
    if (r->nodes.sealed == r->nodes.entries.count)
        return;
    formc_numbering_seal(&r->draft->pool, &r->nodes);
    for (size_t i = 0; i < r->nodes.sealed && formc_draft_check(r->s, r->draft); i++) {
        const formc_numbered node = r->nodes.entries.items[i];
        const double *const x = r->draft->nodes.items[node.index].x;
        const double *const y =
            r->draft->nodes.items[formc_numbering_find(&r->nodes, node.number)].x;
        if (x[0] != y[0] || x[1] != y[1] || x[2] != y[2])
            formc_scan_fail(r->s, "two different nodes before this line have the number %" PRId64,
                            node.number);
    }
}

/* ---- Elements ---- */

static void read_type(reader *r)
{
    const int type = read_int(r, "an element's type");
    if (type != r->type || r->kind.size == 0)
        r->kind = formc_gmsh_kind(r->s, type);
    r->type = type;
}

static void read_element_nodes(reader *r, formc_global number)
{
    formc_index nodes[FORMC_MAX_FILE_NODES];
    for (int i = 0; i < r->kind.node_count; i++) {
        const formc_global node = read_number(r, "an element's node");
        nodes[i] = formc_numbering_find(&r->nodes, node);
        if (nodes[i] == FORMC_NONE)
            formc_refuse_node(r->s, number, node);
    }
    formc_draft_add_element(r->s, r->draft, &r->kind, number, nodes);
}

static bool is_declared(const reader *r, int group)
{
    const int dim = formc_cell_of(r->kind.shape)->dim;
    return formc_numbering_find(&r->declared, entity_key(dim, group)) != FORMC_NONE;
}

/* 0 is no group, and a minus sign only reverses the orientation, unless the group has a name. */
static void add_group(reader *r, int group, size_t element_count)
{
    const bool is_tag = group > 0 || is_declared(r, group);
    if (element_count == 0 || (!is_tag && group == 0))
        return;
    formc_draft_tag_last(r->s, r->draft, &r->kind, element_count, is_tag ? group : -group);
    r->has_grouped_element = true;
}

/* The first of an element's integers is its physical group. */
static void read_listed_element(reader *r, formc_global number, int integer_count)
{
    const int group = integer_count > 0 ? read_int(r, "an element's physical group") : 0;
    skip_ints(r, integer_count > 0 ? (size_t)integer_count - 1 : 0, "an element's tag");
    read_element_nodes(r, number);
    add_group(r, group, 1);
}

static void read_element_list(reader *r)
{
    const size_t count = formc_scan_count(r->s, "elements");
    start_data(r);
    for (size_t done = 0; done < count && formc_scan_ok(r->s);) {
        /* A binary file gives the type once for a run of elements. */
        const formc_global number = r->binary ? 0 : read_number(r, "an element's number");
        read_type(r);
        const int run = r->binary ? read_int(r, "a count") : 1;
        const int integer_count = r->version == MSH_1 ? 3 : read_int(r, "the number of tags");
        for (int i = 0; i < run && formc_scan_ok(r->s); i++, done++)
            read_listed_element(r, r->binary ? read_number(r, "an element's number") : number,
                                integer_count);
    }
}

/* The bulk of a large file. Returns how many it has read: it leaves a fault to the careful way. */
static size_t read_binary_elements(reader *r, size_t count)
{
    const formc_element_kind kind = r->kind;
    const int size = number_size(r);
    const size_t stride = (size_t)size * (kind.node_count + 1);
    if (kind.node_count < kind.size || count > (size_t)(r->s->end - r->s->at) / stride)
        return 0;
    formc_element_block *const block = formc_draft_reserve(r->s, r->draft, &kind, count);
    if (!block || count == 0)
        return 0;
    const formc_numbering numbering = r->nodes;
    const bool big_endian = r->s->big_endian;
    const char *at = r->s->at;
    formc_global *const numbers = block->numbers.items + block->numbers.count;
    formc_index *nodes = block->nodes.items + block->nodes.count;
    size_t done = 0;
    for (; done < count; done++, at += stride, nodes += kind.size) {
        bool is_known = true;
        for (int i = 0; i < kind.size; i++) {
            const formc_global node =
                formc_load_signed(at + (size_t)(i + 1) * size, size, big_endian);
            is_known &=
                (nodes[kind.places[i]] = formc_numbering_find(&numbering, node)) != FORMC_NONE;
        }
        if (!is_known)
            break;
        numbers[done] = formc_load_signed(at, size, big_endian);
    }
    r->s->at = at;
    block->numbers.count += done;
    block->nodes.count += done * kind.size;
    return done;
}

static void read_element_block(reader *r)
{
    int dim;
    const int number = read_owner(r, &dim);
    const formc_index found = formc_numbering_find(&r->entity_keys, entity_key(dim, number));
    const entity owner = found == FORMC_NONE ? (entity){0} : r->entities.items[found];
    r->has_unknown_owner |= found == FORMC_NONE;
    read_type(r);
    const size_t count = read_count(r, "elements");
    r->surplus_groups += formc_gmsh_surplus(count, owner.count);
    if (r->surplus_groups > FORMC_GMSH_SURPLUS_GROUPS)
        formc_scan_fail(r->s,
                        "entity %d has %zu elements in %zu physical groups, which passes the limit "
                        "of %d groups to an element and %d more in all: use fewer groups",
                        number, count, owner.count, FORMC_GMSH_FREE_GROUPS,
                        FORMC_GMSH_SURPLUS_GROUPS);
    if (count > 0 && formc_cell_of(r->kind.shape)->dim > r->mesh_dim)
        r->mesh_dim = formc_cell_of(r->kind.shape)->dim;
    for (size_t i = r->binary ? read_binary_elements(r, count) : 0;
         i < count && formc_scan_ok(r->s); i++)
        read_element_nodes(r, read_number(r, "an element's number"));
    for (size_t k = owner.first; k < owner.first + owner.count; k++)
        add_group(r, r->groups.items[k], count);
}

static void read_elements(reader *r)
{
    seal_nodes(r);
    formc_numbering_seal(&r->draft->pool, &r->entity_keys);
    formc_numbering_seal(&r->draft->pool, &r->declared);
    formc_draft_check(r->s, r->draft);
    if (r->version <= MSH_2)
        read_element_list(r);
    else
        for (size_t left = read_block_count(r, "elements"); left > 0 && formc_scan_ok(r->s); left--)
            read_element_block(r);
}

/* ---- Sections ---- */

static void skip_section(reader *r, const char *name, const char *closing)
{
    if (strcmp(name, "Periodic") == 0)
        formc_draft_add_note(r->s, r->draft,
                             "the file's $Periodic section is ignored: its periodic sides are "
                             "ordinary boundaries");
    for (;;) {
        const char *const next = memchr(r->s->at, '$', (size_t)(r->s->end - r->s->at));
        r->s->at = next ? next : r->s->end;
        formc_scanner ahead = *r->s;
        if (!next || formc_scan_keyword(&ahead, closing))
            return;
        formc_scan_word(r->s);
    }
}

static void read_section(reader *r, formc_word name)
{
    char closing[80];
    formc_format(closing, sizeof closing, "$End%s", formc_word_show(name).text);
    const bool has_entities = r->version >= MSH_4_0;
    if (formc_word_is(name, "MeshFormat"))
        read_format(r);
    else if (formc_word_is(name, "PhysicalNames"))
        read_names(r);
    else if (has_entities && formc_word_is(name, "Entities"))
        read_entities(r, false);
    else if (has_entities && formc_word_is(name, "PartitionedEntities"))
        read_entities(r, true);
    else if (formc_word_is(name, "Nodes") || formc_word_is(name, "NOD"))
        read_nodes(r, false);
    else if (formc_word_is(name, "ParametricNodes"))
        read_nodes(r, true);
    else if (formc_word_is(name, "Elements") || formc_word_is(name, "ELM"))
        read_elements(r);
    else
        skip_section(r, closing + strlen("$End"), closing);
    if (!formc_scan_keyword(r->s, closing))
        formc_scan_expected(r->s, closing);
}

/* Moves to the next line that starts with a $. Gmsh passes over other text between sections. */
static bool find_section(formc_scanner *s)
{
    while (formc_scan_peek(s) != '$' && s->at < s->end)
        formc_scan_line(s);
    return s->at < s->end;
}

bool formc_is_gmsh(formc_scanner s)
{
    for (; find_section(&s); formc_scan_line(&s))
        if (formc_scan_keyword(&s, "$MeshFormat") || formc_scan_keyword(&s, "$NOD"))
            return true;
    return false;
}

void formc_read_gmsh(formc_scanner *s, formc_draft *draft)
{
    draft->advice =
        "If the geometry has physical groups, Gmsh saves only their elements: the "
        "domain needs a Physical Surface or Physical Volume too, and meshing with -2 or -3";
    reader r = {.s = s, .draft = draft};
    while (formc_draft_check(s, draft) && find_section(s)) {
        s->at++;
        read_section(&r, formc_scan_word(s));
    }
    /* One flat side of a solid would pass for a plane mesh. */
    if (r.mesh_dim < r.model_dim)
        formc_draft_add_note(
            s, draft,
            formc_pool_print(&draft->pool,
                             "the file's geometry is %dD, but its mesh is only %dD. %s",
                             r.model_dim, r.mesh_dim, draft->advice));
    if (!r.has_grouped_element && draft->names.count > 0)
        formc_draft_add_note(s, draft,
                             "the file names physical groups, but no element is in one, so the "
                             "mesh has no tags. Gmsh drops them from version 2 with -save_all or "
                             "Mesh.SaveAll: leave that out, or save version 4.1");
    formc_pool_release(&draft->pool, r.nodes.entries.items);
    formc_pool_release(&draft->pool, r.nodes.table);
}
