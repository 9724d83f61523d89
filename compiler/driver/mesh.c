/* formc mesh */
#include "driver/commands.h"
#include "driver/domain.h"
#include "driver/json.h"
#include "driver/outputs.h"
#include "driver/words.h"

typedef struct description {
    formc_mesh_view view;
    formc_mesh_measures measures;
    FORMC_ARRAY(formc_tag_summary) tags;
} description;

static const char *what_it_marks(const formc_tag_summary *summary)
{
    return !summary->tag.of_facets                     ? "cells"
           : summary->interior_count == 0              ? "boundary facets"
           : summary->interior_count == summary->count ? "interior facets"
                                                       : "boundary and interior facets";
}

static void write_text(formc_text *out, const description *d)
{
    const formc_mesh_view *const v = &d->view;
    const formc_mesh_measures *const m = &d->measures;
    formc_text_print(out, "cell = %s\norder = %d\ncells = %d\nvertices = %d\n",
                     formc_cell_of(v->shape)->name, v->degree, v->cell_count, v->vertex_count);
    formc_text_print(out, "facets = %d\nboundary_facets = %d\n", v->facet_count,
                     v->boundary_facet_count);
    formc_text_print(out, "measure = %.10g\nboundary_measure = %.10g\n", m->measure,
                     m->boundary_measure);
    formc_text_print(out, "least_diameter = %.4g\ngreatest_diameter = %.4g\n", m->least_diameter,
                     m->greatest_diameter);
    formc_text_print(out, "worst_quality = %.3g\nmean_quality = %.3g\n", m->worst_quality,
                     m->mean_quality);
    if (d->tags.count > 0)
        formc_text_print(out, "\n%6s  %-20s %16s %9s\n", "tag", "name", "measure", "marks");
    FORMC_EACH (const formc_tag_summary, summary, d->tags) {
        formc_text_print(out, "%6d  ", summary->tag.number);
        words_pad(out,
                  summary->tag.name ? formc_pool_print(out->pool, "\"%s\"", summary->tag.name) : "",
                  -20);
        formc_text_print(out, " %16.10g %9d %s\n", summary->measure, summary->count,
                         what_it_marks(summary));
    }
}

static void write_tag(formc_text *out, const formc_tag_summary *summary)
{
    json_open(out, NULL, '{');
    json_string(out, "of", summary->tag.of_facets ? "facets" : "cells");
    json_integer(out, "number", summary->tag.number);
    json_string(out, "name", summary->tag.name);
    json_integer(out, "count", summary->count);
    if (summary->tag.of_facets)
        json_integer(out, "interior", summary->interior_count);
    json_number(out, "measure", summary->measure);
    json_close(out, '}');
}

static void write_json(formc_text *out, const description *d)
{
    json_open(out, NULL, '{');
    json_string(out, "cell", formc_cell_of(d->view.shape)->name);
    json_integer(out, "order", d->view.degree);
    json_integer(out, "cells", d->view.cell_count);
    json_integer(out, "vertices", d->view.vertex_count);
    json_integer(out, "facets", d->view.facet_count);
    json_integer(out, "boundary_facets", d->view.boundary_facet_count);
    json_number(out, "measure", d->measures.measure);
    json_number(out, "boundary_measure", d->measures.boundary_measure);
    json_number(out, "least_diameter", d->measures.least_diameter);
    json_number(out, "greatest_diameter", d->measures.greatest_diameter);
    json_number(out, "worst_quality", d->measures.worst_quality);
    json_number(out, "mean_quality", d->measures.mean_quality);
    json_open(out, "tags", '[');
    FORMC_EACH (const formc_tag_summary, summary, d->tags)
        write_tag(out, summary);
    json_close(out, ']');
    json_close(out, '}');
}

void command_mesh(invocation *s)
{
    outputs_check_files(s);
    const domain named = domain_named(s, s->options.input);
    const formc_mesh *const mesh = domain_make_mesh(s, &named, 0);
    outputs_check_pictures(s, mesh);

    invocation_enter(s, PHASE_OTHER);
    description d = {.view = view_mesh(s, mesh)};
    require(s, formc_mesh_get_measures(mesh, &d.measures, &s->err));
    for (int i = 0; i < formc_mesh_tag_count(mesh); i++) {
        formc_tag_summary summary;
        require(s, formc_mesh_get_tag(mesh, i, &summary, &s->err));
        FORMC_PUSH(&s->pool, &d.tags, summary);
    }
    formc_text out = {.pool = &s->pool};
    if (s->options.json)
        write_json(&out, &d);
    else
        write_text(&out, &d);
    print_result(s, &out);
    outputs_write_mesh(s, mesh);
}
