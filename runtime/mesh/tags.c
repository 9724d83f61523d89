#include "mesh/tags.h"

#include <stdlib.h>

#include "mesh/measure.h"
#include "mesh/sort.h"

enum { LOOKAHEAD = 16 }; /* the items of a list are scattered */

/* A set of tags: a smaller set, and one tag above all of that set's. */
typedef struct tag_set {
    formc_index rest, size;
    int tag;
    formc_index extension; /* the set that was last made from this one, or 0 */
    formc_index label;
} tag_set;

typedef FORMC_ARRAY(tag_set) tag_sets;

/* Indices of `tags`, by ascending tag. NULL if the pool fails. */
static formc_keyed *sort_tags(formc_pool *scratch, const int *tags, size_t count)
{
    formc_keyed *const sorted = FORMC_NEW(scratch, formc_keyed, count);
    formc_keyed *const spare = FORMC_NEW(scratch, formc_keyed, count);
    if (!sorted || !spare)
        return NULL;
    for (size_t i = 0; i < count; i++)
        sorted[i] = (formc_keyed){(uint32_t)tags[i] ^ 0x80000000U, (formc_index)i};
    formc_sort_keyed(sorted, spare, count);
    formc_pool_release(scratch, spare);
    return sorted;
}

static bool ascend(const int *tags, size_t count)
{
    for (size_t i = 1; i < count; i++)
        if (tags[i] < tags[i - 1])
            return false;
    return true;
}

/* Tags come in ascending order, so equal sets are made in the same steps, and are made once. */
static bool add_tag(formc_pool *scratch, tag_sets *sets, formc_index *set, int tag)
{
    const tag_set old = sets->items[*set];
    if (old.size > 0 && old.tag == tag)
        return true;
    if (!old.extension || sets->items[old.extension].tag != tag) {
        sets->items[*set].extension = (formc_index)sets->count;
        if (!FORMC_PUSH(scratch, sets, (tag_set){.rest = *set, .size = old.size + 1, .tag = tag}))
            return false;
    }
    *set = sets->items[*set].extension;
    return true;
}

/* Replaces each item's set by a label. Only the sets that an item ends up with get one. */
static formc_status label_sets(formc_pool *pool, formc_tagging *tagging, formc_index item_count,
                               const tag_sets *sets, formc_error *err)
{
    for (formc_index item = 0; item < item_count; item++)
        sets->items[tagging->labels[item]].label = 1;
    sets->items[0].label = 0;
    tagging->label_count = 1;
    size_t total = 0;
    FORMC_EACH (tag_set, set, *sets)
        if (set->label) {
            set->label = tagging->label_count++;
            total += (size_t)set->size;
        }
    tagging->starts = FORMC_NEW(pool, formc_index, tagging->label_count + 1);
    tagging->tags = FORMC_NEW(pool, int, total);
    if (!tagging->starts || !tagging->tags)
        return formc_fail_memory(err);
    FORMC_EACH (const tag_set, set, *sets) {
        if (!set->label)
            continue;
        const formc_index start = tagging->starts[set->label];
        tagging->starts[set->label + 1] = start + set->size;
        for (const tag_set *part = set; part->size > 0; part = &sets->items[part->rest])
            tagging->tags[start + part->size - 1] = part->tag;
    }
    for (formc_index item = 0; item < item_count; item++)
        if (tagging->labels[item])
            tagging->labels[item] = sets->items[tagging->labels[item]].label;
    return FORMC_OK;
}

formc_status formc_tagging_fill(formc_pool *pool, formc_tagging *tagging, formc_index item_count,
                                formc_tag_list list, formc_error *err)
{
    formc_pool scratch = {0};
    tag_sets sets = {0};
    const bool is_sorted = ascend(list.tags, list.count);
    const formc_keyed *const sorted = is_sorted ? NULL : sort_tags(&scratch, list.tags, list.count);
    bool ok = (is_sorted || sorted) && FORMC_PUSH(&scratch, &sets, (tag_set){0});
    for (size_t i = 0; ok && i < list.count; i++) {
        if (!sorted && list.items && i + LOOKAHEAD < list.count && list.items[i + LOOKAHEAD] > 0)
            __builtin_prefetch(&tagging->labels[list.items[i + LOOKAHEAD]], 1);
        const formc_index entry = sorted ? sorted[i].index : (formc_index)i;
        const formc_index item = list.items ? list.items[entry] : entry;
        if (item != FORMC_NONE)
            ok = add_tag(&scratch, &sets, &tagging->labels[item], list.tags[entry]);
    }
    const formc_status status =
        ok ? label_sets(pool, tagging, item_count, &sets, err) : formc_fail_memory(err);
    formc_pool_free(&scratch);
    return status;
}

formc_status formc_tagging_inherit(formc_pool *pool, formc_tagging *tagging,
                                   const formc_tagging *source, formc_error *err)
{
    const size_t count = (size_t)source->label_count;
    tagging->label_count = source->label_count;
    tagging->starts = formc_pool_copy(pool, source->starts, count + 1, sizeof *source->starts);
    tagging->tags =
        formc_pool_copy(pool, source->tags, (size_t)source->starts[count], sizeof *source->tags);
    return formc_pool_check(pool, err);
}

static int compare(int a, int b)
{
    return (a > b) - (a < b);
}

int formc_mesh_compare_subdomains(const formc_mesh *mesh, formc_index first, formc_index second)
{
    const formc_tagging *const tagging = &mesh->cell_tags;
    const formc_index a = tagging->labels[first], b = tagging->labels[second];
    if (a == b)
        return 0;
    const int *const a_tags = tagging->tags + tagging->starts[a];
    const int *const b_tags = tagging->tags + tagging->starts[b];
    const int a_count = tagging->starts[a + 1] - tagging->starts[a];
    const int b_count = tagging->starts[b + 1] - tagging->starts[b];
    int order = compare(a_count ? a_tags[0] : 0, b_count ? b_tags[0] : 0);
    for (int i = 1; order == 0 && i < a_count && i < b_count; i++)
        order = compare(a_tags[i], b_tags[i]);
    return order ? order : compare(a_count, b_count);
}

static int compare_summaries(const void *first, const void *second)
{
    const formc_tag_summary *const a = first, *const b = second;
    const int order = compare(a->tag.of_facets, b->tag.of_facets);
    return order ? order : compare(a->tag.number, b->tag.number);
}

formc_tag_summary *formc_mesh_find_tag(const formc_mesh *mesh, bool of_facets, int number)
{
    const formc_tag_summary key = {.tag = {.of_facets = of_facets, .number = number}};
    if (mesh->summaries.count == 0)
        return NULL;
    return bsearch(&key, mesh->summaries.items, mesh->summaries.count, sizeof key,
                   compare_summaries);
}

typedef struct label_total {
    formc_index count, interior_count;
    formc_sum measure;
} label_total;

static void total_labels(const formc_mesh *mesh, const formc_meter *meter, bool of_facets,
                         label_total *totals)
{
    const formc_index *const labels = of_facets ? mesh->facet_tags.labels : mesh->cell_tags.labels;
    for (formc_index i = 0; i < (of_facets ? mesh->facet_count : mesh->cell_count); i++) {
        if (labels[i] == 0)
            continue;
        label_total *const total = &totals[labels[i]];
        total->count++;
        total->interior_count += of_facets && mesh->facets[i].cells[1] != FORMC_NONE;
        formc_sum_add(&total->measure,
                      of_facets ? formc_measure_facet(meter, i) : formc_measure_cell(meter, i));
    }
}

/* Adds the summaries of the tags of cells, or of facets. */
static formc_status summarise(formc_mesh *mesh, bool of_facets, formc_pool *scratch,
                              formc_error *err)
{
    const formc_tagging *const tagging = of_facets ? &mesh->facet_tags : &mesh->cell_tags;
    const size_t count = (size_t)tagging->starts[tagging->label_count];
    if (count == 0)
        return FORMC_OK;
    const formc_meter *meter;
    FORMC_TRY(formc_meter_create(scratch, mesh, &meter, err));
    label_total *const totals = FORMC_NEW(scratch, label_total, tagging->label_count);
    formc_index *const owners = FORMC_NEW(scratch, formc_index, count);
    const formc_keyed *const sorted = sort_tags(scratch, tagging->tags, count);
    if (!totals || !owners || !sorted)
        return formc_fail_memory(err);
    total_labels(mesh, meter, of_facets, totals);
    for (formc_index label = 0; label < tagging->label_count; label++)
        for (formc_index i = tagging->starts[label]; i < tagging->starts[label + 1]; i++)
            owners[i] = label;

    for (size_t i = 0; i < count;) {
        formc_tag_summary summary = {.tag = {of_facets, tagging->tags[sorted[i].index], NULL}};
        for (const uint32_t key = sorted[i].key; i < count && sorted[i].key == key; i++) {
            const label_total *const total = &totals[owners[sorted[i].index]];
            summary.count += total->count;
            summary.interior_count += total->interior_count;
            summary.measure += total->measure.value;
        }
        if (!FORMC_PUSH(&mesh->pool, &mesh->summaries, summary))
            return formc_fail_memory(err);
    }
    return FORMC_OK;
}

formc_status formc_mesh_summarise_tags(formc_mesh *mesh, formc_error *err)
{
    formc_pool scratch = {0};
    formc_status status = summarise(mesh, false, &scratch, err);
    if (status == FORMC_OK)
        status = summarise(mesh, true, &scratch, err);
    formc_pool_free(&scratch);
    formc_mesh_name_summaries(mesh);
    return status;
}

void formc_mesh_name_summaries(formc_mesh *mesh)
{
    for (int i = 0; i < mesh->name_count; i++) {
        const formc_tag_name *const name = &mesh->names[i];
        formc_tag_summary *const summary = formc_mesh_find_tag(mesh, name->of_facets, name->number);
        if (summary && !summary->tag.name)
            summary->tag.name = name->name;
    }
}
