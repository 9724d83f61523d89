#include "assembly/sweep.h"

#include <math.h>
#include <omp.h>
#include <string.h>

#include "assembly/scatter.h"
#include "assembly/walk.h"
#include "assembly/wide.h"

/* The operations that pay for waking a thread: about a tenth of a millisecond of work. */
static const double THREAD_WORK = 1e6;

/* What gathering or scattering a value costs, in operations of a kernel. */
static const double MOVE_COST = 10;

/* A thread's part of the chunks, in shares of the whole. */
typedef struct stretch {
    double begin, end;
} stretch;

static size_t chunks_before(const formc_schedule *schedule, double share)
{
    return (size_t)((double)schedule->chunk_count * share);
}

/* ---- Numbers ---- */

/* Knuth's two-sum: the rounding error of the addition is found exactly. */
static void accumulate(formc_sum *sum, double term)
{
    const double value = sum->value + term, part = value - sum->value;
    sum->error += (sum->value - (value - part)) + (term - part);
    sum->value = value;
}

double formc_sum_total(const formc_sum *sums, size_t count)
{
    formc_sum total = {0};
    for (size_t i = 0; i < count; i++) {
        accumulate(&total, sums[i].value);
        total.error += sums[i].error;
    }
    return total.value + total.error;
}

static formc_sum sum_of(const formc_local *results)
{
    formc_sum sum = {0};
    for (int batch = 0; batch < results->batch_count; batch++)
        for (int lane = 0; lane < results->heads[batch].count; lane++)
            accumulate(&sum, results->values[batch * results->stride + lane]);
    return sum;
}

/* Chunks whose results have places of their own need no owners. */
static bool sweep_chunks(const formc_task *task, formc_sum *sums, const formc_worker *worker,
                         stretch part)
{
    const formc_schedule *const schedule = task->schedule;
    const size_t end = chunks_before(schedule, part.end);
    bool finite = true;
    for (size_t c = chunks_before(schedule, part.begin); c < end; c++) {
        const formc_chunk *const chunk = &schedule->chunks[c];
        if (!sums && schedule->passes[chunk->pass].kernel->stored_size == 0)
            continue;
        const formc_local results = formc_worker_compute(worker, task, chunk, UINT32_MAX);
        if (sums) {
            sums[c] = sum_of(&results);
            finite &= isfinite(sums[c].value) != 0;
        }
    }
    return finite;
}

/* ---- Vectors and matrices ---- */

static void add_blocks(const formc_schedule *schedule, const formc_chunk *chunk,
                       formc_local results, const formc_range *owned, const formc_pattern *pattern)
{
    const formc_pass *const pass = &schedule->passes[chunk->pass];
    const size_t lanes = (size_t)schedule->lanes;
    const size_t skipped = chunk->first * lanes * (size_t)schedule->test.count *
                           (size_t)schedule->trial.count * (size_t)pattern->place_size;
    formc_block block = {schedule->test, schedule->trial,
                         .row_stride = pass->sides * formc_layout_size(&schedule->trial) * lanes,
                         .place_size = pattern->place_size,
                         .ahead = formc_pattern_ahead(pattern, schedule, chunk)};
    for (int s = 0; s < pass->sides; s++) {
        for (int t = 0; t < pass->sides; t++) {
            if (!formc_pass_couples(pass, s, t))
                continue;
            const size_t offset = s * formc_layout_size(&block.test) * block.row_stride +
                                  t * formc_layout_size(&block.trial) * lanes;
            block.local = formc_local_side(pass, chunk, results, s, offset);
            block.places = (const char *)pattern->places[chunk->pass].blocks[s][t] + skipped;
            if (owned || !formc_scatter_dense(&block, &pattern->matrix))
                formc_scatter_matrix(&block, owned, &pattern->matrix);
        }
    }
}

static void add_results(const formc_schedule *schedule, const formc_chunk *chunk,
                        formc_local results, const formc_range *owned, formc_destination to)
{
    if (to.pattern) {
        add_blocks(schedule, chunk, results, owned, to.pattern);
        return;
    }
    const formc_pass *const pass = &schedule->passes[chunk->pass];
    const size_t side_step = to.shares ? 0 : formc_layout_size(&schedule->test) * results.lanes;
    if (to.shares && pass->sides == 2)
        for (size_t i = 0; i < results.batch_count * results.stride; i++)
            results.values[i] /= 2;
    for (int side = 0; side < pass->sides; side++) {
        const formc_local local = formc_local_side(pass, chunk, results, side, side * side_step);
        formc_scatter_vector(&schedule->test, &local, owned, to.shares ? to.shares : to.vector);
    }
}

static void clear(const formc_layout *test, formc_destination to, formc_range nodes)
{
    size_t begin = (size_t)nodes.begin * test->width, end = (size_t)nodes.end * test->width;
    double *values = to.shares ? to.shares : to.vector;
    if (to.pattern) {
        begin = (size_t)to.pattern->matrix.starts[begin];
        end = (size_t)to.pattern->matrix.starts[end];
        values = to.pattern->matrix.values;
    }
    memset(values + begin, 0, (end - begin) * sizeof *values);
}

static bool is_inside(formc_range touched, formc_range owned)
{
    return touched.begin >= owned.begin && touched.end <= owned.end;
}

static bool is_apart(formc_range touched, formc_range owned)
{
    return touched.end <= owned.begin || touched.begin >= owned.end;
}

/* Whether a batch has a node in the range. Its lowest and its highest mostly tell. */
static bool touches(const formc_schedule *schedule, const formc_chunk *chunk, int batch,
                    formc_range owned)
{
    const formc_range touched = chunk->batches[batch];
    if (is_apart(touched, owned) || touched.begin >= owned.begin || touched.end <= owned.end)
        return !is_apart(touched, owned);
    const formc_pass *const pass = &schedule->passes[chunk->pass];
    for (int side = 0; side < pass->sides; side++) {
        const formc_index *cell = pass->cells[side] + (chunk->first + batch) * schedule->lanes;
        for (int lane = 0; lane < schedule->lanes; lane++) {
            const formc_index *const nodes = formc_layout_nodes(&schedule->test, cell++);
            for (int i = 0; i < schedule->test.count; i++)
                if (formc_range_holds(owned, nodes[i]))
                    return true;
        }
    }
    return false;
}

/* A bit for each of a chunk's batches: those that touch an owned node, and those that touch no
 * other. */
typedef struct claim {
    uint32_t wanted, whole;
} claim;

static claim claim_of(const formc_schedule *schedule, const formc_chunk *chunk, formc_range owned)
{
    if (is_apart(chunk->touched, owned))
        return (claim){0, 0};
    if (is_inside(chunk->touched, owned))
        return (claim){UINT32_MAX, UINT32_MAX};
    claim found = {0, UINT32_MAX};
    for (int batch = 0; batch < chunk->count; batch++) {
        found.wanted |= (uint32_t)touches(schedule, chunk, batch, owned) << batch;
        found.whole &= ~((uint32_t)!is_inside(chunk->batches[batch], owned) << batch);
    }
    return found;
}

/* Only the batches on the border between two threads need each row's owner looked up. */
static bool walk_claim(const formc_worker *worker, const formc_task *task, const formc_chunk *chunk,
                       claim ours, const formc_range *owned, formc_destination to)
{
    const uint64_t changes = (ours.wanted ^ ours.wanted >> 1) | (ours.whole ^ ours.whole >> 1);
    bool tame = true;
    for (int begin = 0, end = 0; begin < chunk->count; begin = end) {
        end = begin + 1 + __builtin_ctzll((changes | (uint64_t)1 << (chunk->count - 1)) >> begin);
        if (ours.wanted >> begin & 1)
            tame &= formc_walk_chunk(worker, task, chunk, (formc_range){begin, end},
                                     ours.whole >> begin & 1 ? NULL : owned, to);
    }
    return tame;
}

/* A walk needs no work space, so it takes the chunks that follow along, if they are wholly ours.
 * Chunks are sized for the matrix, and would be too short to pay for starting a walk. */
static formc_chunk join_chunks(const formc_schedule *schedule, size_t *c, formc_range owned)
{
    formc_chunk joined = schedule->chunks[*c];
    for (; *c + 1 < schedule->chunk_count; ++*c) {
        const formc_chunk *const next = &schedule->chunks[*c + 1];
        if (next->pass != joined.pass || next->first != joined.first + (size_t)joined.count ||
            joined.count + next->count > FORMC_MAX_CHUNK || !is_inside(next->touched, owned))
            break;
        joined.count += next->count;
        joined.reach = next->reach;
    }
    return joined;
}

/* The first node of a part: the first that its share of the chunks is alone in reaching. */
static formc_index border(const formc_schedule *schedule, double share)
{
    const size_t before = chunks_before(schedule, share);
    if (share == 1)
        return schedule->test.node_count;
    return before == 0 ? 0 : schedule->chunks[before - 1].reach;
}

/* Nodes are numbered as the cells reach them, so each row is cleared just before its first use,
 * and comes into the cache only once. */
static bool sweep_nodes(const formc_task *task, formc_destination to, const formc_worker *worker,
                        stretch part)
{
    const formc_schedule *const schedule =
        to.projection ? &to.projection->schedule : task->schedule;
    const formc_range owned = {border(schedule, part.begin), border(schedule, part.end)};
    formc_index cleared = owned.begin;
    bool tame = true;
    for (size_t c = 0; c < schedule->chunk_count; c++) {
        const formc_chunk *const chunk = &schedule->chunks[c];
        const claim ours = claim_of(schedule, chunk, owned);
        const uint32_t wanted = ours.wanted;
        if (!wanted)
            continue;
        const bool walks = formc_can_walk(task, chunk, to);
        const formc_chunk joined = walks && !to.pattern && is_inside(chunk->touched, owned)
                                       ? join_chunks(schedule, &c, owned)
                                       : *chunk;
        const formc_index needed = joined.reach < owned.end ? joined.reach : owned.end;
        if (needed > cleared) {
            clear(&schedule->test, to, (formc_range){cleared, needed});
            cleared = needed;
        }
        const formc_range *const limit = ours.whole == UINT32_MAX ? NULL : &owned;
        if (walks) {
            tame &= walk_claim(worker, task, &joined, ours, &owned, to);
            continue;
        }
        const formc_local results =
            to.projection ? formc_project_chunk(to.projection, worker, task, chunk, wanted)
                          : formc_worker_compute(worker, task, chunk, wanted);
        tame &= formc_are_tame(results.values, results.batch_count * results.stride);
        add_results(schedule, chunk, results, limit, to);
    }
    clear(&schedule->test, to, (formc_range){cleared, owned.end});
    return tame;
}

/* ---- Threads ---- */

int formc_sweep_threads(const formc_task *task)
{
    const formc_schedule *const schedule = task->schedule;
    double work = 0;
    for (int p = 0; p < schedule->pass_count; p++) {
        const formc_kernel_descriptor *const kernel = schedule->passes[p].kernel;
        const double each =
            task->operation == FORMC_TABULATE
                ? kernel->operations + MOVE_COST * (kernel->rows + 1.0) * (kernel->columns + 1.0)
                : kernel->action_operations + MOVE_COST * (kernel->rows + kernel->columns);
        work += each * (double)schedule->passes[p].batch_count * schedule->lanes;
    }
    const double most = fmin(task->state->threads, (double)schedule->chunk_count);
    return (int)fmax(1, fmin(most, work / THREAD_WORK));
}

static bool sweep_part(const formc_task *task, formc_destination to, const formc_worker *worker,
                       stretch part)
{
    if (to.sums || task->operation == FORMC_STORE)
        return sweep_chunks(task, to.sums, worker, part);
    return sweep_nodes(task, to, worker, part);
}

/* Cores differ in speed, and so do parts of a mesh. A thread's share follows its pace in the last
 * sweeps, within bounds that one disturbed sweep cannot upset. No result depends on it. */
static double speed_of(const formc_worker *worker)
{
    return exp(worker->lead);
}

static stretch stretch_of(const formc_worker *workers, int part, int parts)
{
    double before = 0, total = 0;
    for (int p = 0; p < parts; p++) {
        total += speed_of(&workers[p]);
        before = p < part ? total : before;
    }
    return (stretch){before / total, (before + speed_of(&workers[part])) / total};
}

static double within(double bound, double x)
{
    return fmax(-bound, fmin(bound, x));
}

static void adjust_leads(formc_worker *workers, int parts)
{
    double mean = 0;
    for (int p = 0; p < parts; p++)
        mean += log(workers[p].seconds) / parts;
    for (int p = 0; isfinite(mean) && p < parts; p++)
        workers[p].lead =
            within(1, workers[p].lead + within(0.2, 0.7 * (mean - log(workers[p].seconds))));
}

bool formc_sweep(const formc_task *task, formc_destination destination, formc_worker *workers,
                 int threads)
{
    if (threads == 1) /* even a team of one is allocated */
        return sweep_part(task, destination, workers, (stretch){0, 1});
    int failures = 0;
    /* A smaller team would make OpenMP end its other threads, and start them again later. */
#pragma omp parallel for num_threads(task->state->threads) schedule(static, 1) reduction(+ : failures)
    for (int part = 0; part < threads; part++) {
        const double start = omp_get_wtime();
        failures +=
            !sweep_part(task, destination, &workers[part], stretch_of(workers, part, threads));
        workers[part].seconds = omp_get_wtime() - start;
    }
    adjust_leads(workers, threads);
    return failures == 0;
}
