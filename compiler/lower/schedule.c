#include "lower/schedule.h"

#include "algebra/build.h"

const char *schedule_name(schedule_kind schedule)
{
    static const char *const names[] = {"auto", "reference-tensor", "quadrature", "sum-factorised"};
    return names[schedule];
}

void part_add(part *p, const block *b, node_id value)
{
    FORMC_EACH (const int, place, b->places)
        p->sums[*place] = graph_add(p->l->graph, p->sums[*place], value);
}

typedef struct choice {
    schedule_kind schedule;
    double cost;
} choice;

/* The better of the two schedules that take any factor. */
static choice choose_general(const part *p, const block_list *blocks)
{
    const schedule_kind forced = p->l->options.schedule;
    const choice plain = {SCHEDULE_QUADRATURE, quadrature_cost(p, blocks)};
    if (p->shape->level_count < 2 || forced == SCHEDULE_QUADRATURE)
        return plain;
    const choice factorised = {SCHEDULE_SUM_FACTORISED, sum_factorised_cost(p, blocks)};
    return forced == SCHEDULE_SUM_FACTORISED || factorised.cost < plain.cost ? factorised : plain;
}

static unsigned write_general(part *p, const block_list *blocks)
{
    if (blocks->count == 0)
        return 0;
    const schedule_kind schedule = choose_general(p, blocks).schedule;
    if (schedule == SCHEDULE_QUADRATURE)
        write_quadrature(p, blocks);
    else
        write_sum_factorised(p, blocks);
    return 1U << schedule;
}

unsigned schedule_part(part *p, const polynomial *terms, statement_list *body)
{
    lowering *const l = p->l;
    polynomial fitting = {0}, others = {0};
    FORMC_EACH (const monomial, term, *terms) {
        polynomial *const group = fits_reference_tensor(p, term) ? &fitting : &others;
        FORMC_PUSH(l->pool, group, *term);
    }
    const block_list all = distinct_blocks(l, p->shape, terms);
    const block_list constant = distinct_blocks(l, p->shape, &fitting);
    const block_list varying = distinct_blocks(l, p->shape, &others);
    const double split = reference_tensor_cost(p, &constant) + choose_general(p, &varying).cost;
    const schedule_kind forced = l->options.schedule;
    const bool splits = constant.count > 0 &&
                        (forced == SCHEDULE_REFERENCE_TENSOR ||
                         (forced == SCHEDULE_CHEAPEST && split <= choose_general(p, &all).cost));
    if (splits)
        write_reference_tensor(p, &constant);
    unsigned used = write_general(p, splits ? &varying : &all);
    /* A factor that varies before constant tables is summed over the points all the same. */
    for (size_t k = 0; splits && k < fitting.count; k++)
        used |= 1U << (varies_with_point(l, fitting.items[k].factor) ? SCHEDULE_QUADRATURE
                                                                     : SCHEDULE_REFERENCE_TENSOR);
    if (p->at_points.count > 0) {
        add_comment(l, body, "The factors at the quadrature points.");
        add_statements(l, add_point_loop(l, body, p->points), &p->at_points);
    }
    add_statements(l, body, &p->after);
    return used;
}
