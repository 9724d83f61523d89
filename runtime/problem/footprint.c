#include "problem/footprint.h"

#include <math.h>

#include "base/format.h"
#include "base/memory.h"
#include "problem/hierarchy.h"

enum { ENTRY_BYTES = sizeof(formc_index) + sizeof(double) };

/* For each entry of a matrix of linear elements, at the peak of BoomerAMG's set-up for Poisson's
 * equation in 3D. */
static const double COARSE_ENTRY_BYTES = 40;

/* For each entry of a matrix that processes share: the part's own, and PETSc's with its maps. */
static const double SPREAD_ENTRY_BYTES = 64;

/* The functions of an element that do not vanish on an entity of this dimension. */
static double closure_size(const formc_element *element, int dim)
{
    const formc_cell *const entity = formc_cell_of(element->cell->entity_shape[dim]);
    double size = 0;
    for (int d = 0; d <= dim; d++)
        size += entity->entity_count[d] * element->entity_size[d];
    return size;
}

static double inner_facets(const formc_mesh *mesh)
{
    return (double)mesh->cell_count * mesh->cell->entity_count[mesh->dim - 1] - mesh->facet_count;
}

/* The entities of each dimension that are not on the boundary. Euler's formula gives the edges. */
static void count_inner_entities(const formc_mesh *mesh, double counts[FORMC_MAX_DIM + 1])
{
    const int dim = mesh->dim;
    const double cells = counts[dim] = mesh->cell_count;
    const double facets = counts[dim - 1] = inner_facets(mesh);
    if (dim == 2)
        counts[0] = fmax(0, facets - cells + 1);
    if (dim == 3) {
        const double outer = (mesh->facet_count - facets) / (mesh->cell->is_simplex ? 2 : 1) + 2;
        counts[0] = fmax(0, mesh->vertex_count - outer);
        counts[1] = fmax(0, facets - cells + counts[0] + 1);
    }
}

/* By inclusion and exclusion of what cells share. */
double formc_entries_in_cells(const formc_space *rows, const formc_space *columns)
{
    if (rows->element->traits.is_global || columns->element->traits.is_global)
        return (double)rows->size * columns->size;
    double counts[FORMC_MAX_DIM + 1] = {0}, pairs = 0;
    count_inner_entities(rows->mesh, counts);
    for (int d = 0; d <= rows->mesh->dim; d++)
        pairs =
            counts[d] * closure_size(rows->element, d) * closure_size(columns->element, d) - pairs;
    return pairs * rows->copies * columns->copies;
}

/* The functions of one cell that its neighbour across a facet does not share. */
static double unshared_size(const formc_space *space)
{
    const formc_element *const element = space->element;
    const double count = element->size - closure_size(element, space->mesh->dim - 1);
    return element->traits.is_global ? 0 : count * space->copies;
}

/* Whether the block has a kernel on all the cells, or one that couples across all the facets. */
static bool covers(const formc_system *system, const formc_block *block, formc_domain domain)
{
    const formc_form_descriptor *const form = system->instance->state.module->forms[block->form];
    for (int k = 0; k < form->kernel_count; k++) {
        const formc_kernel_descriptor *const kernel = form->kernels[k];
        if (kernel->domain == domain && kernel->region == FORMC_NONE &&
            (domain == FORMC_CELLS || kernel->sides & 6))
            return true;
    }
    return false;
}

/* Integrals over parts of the mesh are left out. */
static double block_entries(const formc_system *system, const formc_block *block)
{
    const formc_space *const rows = system->rows[block->row].space;
    const formc_space *const columns = system->columns[block->column].space;
    double entries = covers(system, block, FORMC_CELLS) ? formc_entries_in_cells(rows, columns) : 0;
    if (covers(system, block, FORMC_INTERIOR_FACETS))
        entries += 2 * inner_facets(rows->mesh) * unshared_size(rows) * unshared_size(columns);
    return entries;
}

/* A block's own matrix and its scatter map. */
static double matrix_bytes(const formc_system *system, const formc_block *block)
{
    const formc_space *const rows = system->rows[block->row].space;
    const double places = (double)rows->mesh->cell_count * rows->element->size *
                          system->columns[block->column].space->element->size;
    return block->matrix ? 0 : ENTRY_BYTES * block_entries(system, block) + places;
}

/* The factors that a block's actions keep at the quadrature points. */
static double stored_bytes(const formc_system *system, const formc_block *block)
{
    const formc_state *const state = &system->instance->state;
    const formc_form_descriptor *const form = state->module->forms[block->form];
    double count = 0;
    for (int k = 0; k < form->kernel_count && !block->action_stamp; k++) {
        const formc_kernel_descriptor *const kernel = form->kernels[k];
        if (kernel->region == FORMC_NONE && kernel->domain == FORMC_CELLS)
            count += (double)kernel->stored_size * state->mesh->cell_count;
        if (kernel->region == FORMC_NONE && kernel->domain == FORMC_INTERIOR_FACETS)
            count += (double)kernel->stored_size * state->mesh->facet_count;
    }
    return count * sizeof(double);
}

/* The level of linear elements, under the first unknown. */
static double coarse_bytes(const formc_system *system)
{
    const formc_space *const space = system->columns[0].space;
    const formc_mesh *const mesh = space->mesh;
    const double neighbours =
        mesh->cell->is_simplex ? pow(2, mesh->dim + 1) - 1 : pow(3, mesh->dim);
    return COARSE_ENTRY_BYTES * mesh->vertex_count * neighbours * space->copies * space->copies;
}

/* Those of the equations, of Newton's method and of the solver. GMRES seldom fills its basis. */
static double vector_bytes(const formc_system *system, formc_plan plan)
{
    static const int of_solver[FORMC_PLAN_NONE + 1] = {
        [FORMC_PLAN_PETSC] = 20,         [FORMC_PLAN_MATRIX_FREE] = 11,
        [FORMC_PLAN_SYMMETRIC] = 10,     [FORMC_PLAN_MATRIX_FREE_GMRES] = 25,
        [FORMC_PLAN_GMRES] = 25,         [FORMC_PLAN_INCOMPLETE] = 60,
        [FORMC_PLAN_PATIENT_GMRES] = 25, [FORMC_PLAN_NONE] = 6};
    const int count = 3 + (system->is_corrected ? 8 : 0) + of_solver[plan];
    return (double)count * system->size * sizeof(double);
}

static double bytes_with_matrix(const formc_system *system, formc_plan plan)
{
    double blocks = 0, entries = 0;
    for (int k = 0; k < system->block_count; k++) {
        blocks += matrix_bytes(system, &system->blocks[k]);
        /* A mass matrix shares its places with the block beside it. */
        if (!system->blocks[k].is_mass)
            entries += block_entries(system, &system->blocks[k]);
    }
    entries *= pow((double)system->size / system->column_size, 2);
    const bool copies_values = plan == FORMC_PLAN_NONE || plan == FORMC_PLAN_INCOMPLETE;
    const double solver = vector_bytes(system, plan) +
                          (copies_values ? sizeof(double) * entries : coarse_bytes(system));
    const bool drops_blocks =
        plan != FORMC_PLAN_NONE && system->is_solved_once && system->block_count == 1;
    return (system->matrix.values ? 0 : ENTRY_BYTES * entries) +
           (drops_blocks ? fmax(blocks, solver) : blocks + solver);
}

static double bytes_without_matrix(const formc_system *system, formc_plan plan)
{
    double bytes = vector_bytes(system, plan) + coarse_bytes(system);
    for (int k = 0; k < system->block_count; k++)
        bytes += stored_bytes(system, &system->blocks[k]);
    return bytes;
}

formc_status formc_check_footprint(const formc_system *system, formc_plan plan, formc_error *err)
{
    const bool is_free = formc_plan_is_matrix_free(plan);
    const bool could_be_free = system->stages == 1 && system->column_count == 1 &&
                               formc_has_coarser_level(system->columns[0].space) &&
                               system->instance->options.solver != FORMC_SOLVER_MATRIX_FREE;
    char job[100];
    formc_format(job, sizeof job, "%s solve for %d unknowns",
                 plan == FORMC_PLAN_NONE ? "even without its factors, a direct"
                 : is_free               ? "a matrix-free"
                                         : "an iterative",
                 system->size);
    const double bytes =
        is_free ? bytes_without_matrix(system, plan) : bytes_with_matrix(system, plan);
    const char *const cure = could_be_free && !is_free
                                 ? "'--solver matrix-free', a coarser mesh or a lower degree"
                                 : "a coarser mesh or a lower degree";
    return formc_locate(err, formc_check_memory(bytes, job, cure, err), system->origin);
}

formc_status formc_check_spread_footprint(const formc_system *system, formc_error *err)
{
    double bytes = vector_bytes(system, FORMC_PLAN_GMRES);
    for (int k = 0; k < system->block_count; k++) {
        const formc_block *const block = &system->blocks[k];
        if (!system->is_solved_once || system->block_count > 1)
            bytes += matrix_bytes(system, block);
        if (!block->is_mass)
            bytes += SPREAD_ENTRY_BYTES * block_entries(system, block) * pow(system->stages, 2);
    }
    return formc_locate(err,
                        formc_check_share_of_memory(
                            formc_processes_of(system->instance)->local_count, bytes, "the solve",
                            "more machines, a coarser mesh or a lower degree", err),
                        system->origin);
}
