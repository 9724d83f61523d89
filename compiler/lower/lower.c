/* Finds what a module needs code for, and lowers each. For one integral the passes are:
 *
 *     degree.c      chooses its quadrature
 *     factorise.c   brings it to the canonical form, through pullback.c
 *     evaluate.c    computes the geometry and the fields at the points
 *     schedule.c    sums over the points in the cheapest of three ways
 *     unroll.c      turns small loops into straight-line code
 *     storage.c     places the arrays */
#include "lower/lower.h"

#include <string.h>

#include "algebra/fingerprint.h"
#include "lower/expression.h"
#include "lower/kernel.h"
#include "lower/needs.h"

typedef struct usage {
    lowering *l;
    lowered_module *module;
} usage;

static void use_form(usage *u, form_id id);

static void use_numbers(usage *u, needs wanted)
{
    FORMC_EACH (const number_id, id, wanted.numbers) {
        const program_number *const number = &u->l->program->numbers.items[*id];
        if (number->kind == FORMC_NUMBER_INTEGRAL)
            use_form(u, number->index);
        if (number->kind == FORMC_NUMBER_POINT_VALUE &&
            !lowered_expression_of(u->l, &number->expression))
            lower_expression(u->l, &number->expression);
    }
    formc_pool_release(u->l->pool, wanted.numbers.items);
}

static void use_form(usage *u, form_id id)
{
    if (id == FORMC_NONE || u->module->forms[id].is_used)
        return;
    const program_form *const form = &u->l->program->forms.items[id];
    u->module->forms[id].is_used = true;
    use_numbers(u, needs_of_form(u->l->program, form));
    lower_form(u->l, form, &u->module->forms[id]);
}

static void use_forms(usage *u, const index_list *forms)
{
    FORMC_EACH (const form_id, id, *forms)
        use_form(u, *id);
}

static void use_expression(usage *u, const program_expression *expression)
{
    use_numbers(u, needs_of(u->l->program, expression->values.items, expression->values.count));
    lower_expression(u->l, expression);
}

static void use_problem(usage *u, const program_problem *problem)
{
    const node_id formulas[] = {problem->start, problem->end, problem->steps, problem->tolerance,
                                problem->near};
    use_numbers(u, needs_of(u->l->program, formulas, sizeof formulas / sizeof *formulas));
    use_forms(u, &problem->jacobian);
    use_forms(u, &problem->mass);
    use_forms(u, &problem->residual);
    use_forms(u, &problem->gram);
    use_forms(u, &problem->initial);
    FORMC_EACH (const program_condition, condition, problem->conditions) {
        use_expression(u, &condition->where);
        use_expression(u, &condition->data);
    }
}

bool has_statement(const lowered_module *module, const program_statement *s)
{
    return module->options.with_problems || s->kind != FORMC_FIND;
}

static void lower_all(lowering *l, lowered_module *module)
{
    const program *const p = l->program;
    usage u = {l, module};
    lowering_check(l, formc_element_create(l->pool, "Lagrange", p->cell->shape, p->geometry_degree,
                                           &l->geometry, &l->failure));
    for (size_t space = 0; space < p->spaces.count; space++) {
        l->origin = p->spaces.items[space].origin;
        lowering_element(l, (space_id)space);
    }
    for (size_t id = 0; id < p->forms.count; id++) {
        const char *const name = p->forms.items[id].name, *const only = l->options.only_form;
        if (name && (l->options.all_forms || (only && strcmp(name, only) == 0)))
            use_form(&u, (form_id)id);
    }
    FORMC_EACH (const program_statement, s, p->statements) {
        if (!has_statement(module, s))
            continue;
        use_forms(&u, &s->forms);
        use_expression(&u, &s->expression);
        if (s->kind == FORMC_REPORT)
            use_numbers(&u, needs_of(p, &s->formula, 1));
        if (s->problem)
            use_problem(&u, s->problem);
    }
}

formc_status lower_program(const program *p, const lower_options *options, lowered_module *module,
                           formc_error *err)
{
    jmp_buf escape;
    lowering *const l = FORMC_NEW(p->pool, lowering, 1);
    *l = (lowering){.program = p,
                    .options = *options,
                    .pool = p->pool,
                    .graph = p->graph,
                    .elements = FORMC_NEW(p->pool, const formc_element *, p->spaces.count),
                    .fingerprints = fingerprinter_create(p->graph),
                    .load_indices = {.pool = p->pool},
                    .tables = {.pool = p->pool},
                    .expressions = {.pool = p->pool},
                    .escape = &escape};
    *module = (lowered_module){p, *options, FORMC_NEW(p->pool, lowered_form, p->forms.count), l};
    p->graph->most_nodes = GRAPH_MAX_LOWERED_NODES;
    if (setjmp(escape) == 0)
        lower_all(l, module);
    l->escape = NULL;
    if (l->failure.status != FORMC_OK && err)
        *err = l->failure;
    return l->failure.status;
}
