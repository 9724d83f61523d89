/* The plug-in of linalg/plugin.h. */
#include "linalg/plugin.h"
#include "petsc/cycle.h"

_Static_assert(sizeof(PetscInt) == sizeof(formc_index) && sizeof(PetscScalar) == sizeof(double),
               "the plug-in needs PETSc with real doubles and 32-bit indices");

typedef struct solver {
    PetscInt *starts;
    Mat a;
    Vec b, x; /* without arrays of their own */
    KSP ksp;
} solver;

/* The matrix shares its columns and values with the caller's. */
static PetscErrorCode make_matrix(const formc_plugin_request *request, solver *s)
{
    const formc_sparse *const a = request->a;
    PetscCheck(formc_sparse_count(a) <= PETSC_MAX_INT, PETSC_COMM_SELF, PETSC_ERR_SUP,
               "the matrix has more entries than its indices can count");
    PetscCall(PetscMalloc1(a->rows + 1, &s->starts));
    for (formc_index i = 0; i <= a->rows; i++)
        s->starts[i] = (PetscInt)a->starts[i];
    PetscCall(MatCreateSeqAIJWithArrays(PETSC_COMM_SELF, a->rows, a->rows, s->starts, a->indices,
                                        a->values, &s->a));
    PetscCall(MatSetBlockSize(s->a, request->block));
    PetscCall(VecCreateSeqWithArray(PETSC_COMM_SELF, request->block, a->rows, NULL, &s->b));
    PetscCall(VecCreateSeqWithArray(PETSC_COMM_SELF, request->block, a->rows, NULL, &s->x));
    return 0;
}

static PetscErrorCode add_rigid_motions(const formc_plugin_request *request, const solver *s)
{
    MatNullSpace motions;
    PetscCall(VecPlaceArray(s->b, request->nodes));
    PetscCall(MatNullSpaceCreateRigidBody(s->b, &motions));
    PetscCall(VecResetArray(s->b));
    PetscCall(MatSetNearNullSpace(s->a, motions));
    return MatNullSpaceDestroy(&motions);
}

static const char *prefix_of(const formc_plugin_request *request)
{
    if (request->job != FORMC_PLUGIN_CYCLE)
        return "";
    if (request->effort != FORMC_PLUGIN_PLAIN)
        return request->effort == FORMC_PLUGIN_CHEAP ? "formc_cheap_" : "formc_thorough_";
    return request->nodes ? "formc_elastic_" : "formc_scalar_";
}

static PetscErrorCode name_fields(const formc_plugin_request *request, PC pc)
{
    for (int field = 0; request->fields && field < request->field_count; field++) {
        PetscInt *rows, count = 0;
        IS set;
        PetscCall(PetscMalloc1(request->a->rows, &rows));
        for (formc_index i = 0; i < request->a->rows; i++)
            if (request->fields[i] == field)
                rows[count++] = i;
        PetscCall(ISCreateGeneral(PETSC_COMM_SELF, count, rows, PETSC_OWN_POINTER, &set));
        PetscCall(PCFieldSplitSetIS(pc, request->field_names[field], set));
        PetscCall(ISDestroy(&set));
    }
    return 0;
}

static PetscErrorCode make_solver(const formc_plugin_request *request, solver *s)
{
    PC pc;
    PetscCall(make_matrix(request, s));
    if (request->nodes)
        PetscCall(add_rigid_motions(request, s));
    PetscCall(KSPCreate(PETSC_COMM_SELF, &s->ksp));
    PetscCall(KSPSetOperators(s->ksp, s->a, s->a));
    PetscCall(KSPGetPC(s->ksp, &pc));
    if (request->job == FORMC_PLUGIN_GENERAL) {
        PetscCall(PCSetType(pc, PCLU));
        PetscCall(PCFactorSetMatSolverType(pc, MATSOLVERUMFPACK));
    } else if (request->nodes) {
        PetscCall(formc_petsc_choose_aggregation(s->ksp, prefix_of(request)));
    } else {
        if (request->effort == FORMC_PLUGIN_THOROUGH)
            PetscCall(formc_petsc_suggest("-formc_thorough_pc_hypre_boomeramg_cycle_type", "W"));
        if (request->effort == FORMC_PLUGIN_CHEAP)
            PetscCall(formc_petsc_suggest("-formc_cheap_pc_hypre_boomeramg_agg_nl", "1"));
        PetscCall(formc_petsc_choose_cycle(s->ksp, prefix_of(request)));
    }
    /* The caller refines the solution, so one solve need not give all its digits. */
    PetscCall(KSPSetType(s->ksp, request->job == FORMC_PLUGIN_CYCLE ? KSPPREONLY : KSPGMRES));
    PetscCall(KSPSetTolerances(s->ksp, 1e-6, 0, PETSC_DEFAULT, PETSC_DEFAULT));
    PetscCall(KSPSetFromOptions(s->ksp));
    PetscCall(name_fields(request, pc));
    return KSPSetUp(s->ksp);
}

static PetscErrorCode run_solver(const solver *s, const double *b, double *x)
{
    PetscCall(VecPlaceArray(s->b, b));
    PetscCall(VecPlaceArray(s->x, x));
    const PetscErrorCode code = KSPSolve(s->ksp, s->b, s->x);
    PetscCall(VecResetArray(s->x));
    PetscCall(code);
    PetscCall(VecResetArray(s->b));
    KSPConvergedReason reason;
    PetscInt steps;
    PetscReal residual;
    PetscCall(KSPGetConvergedReason(s->ksp, &reason));
    PetscCall(KSPGetIterationNumber(s->ksp, &steps));
    PetscCall(KSPGetResidualNorm(s->ksp, &residual));
    if (reason > 0)
        return 0;
    return formc_petsc_stall("PETSc's solver ended with %s after %d steps, with a residual of %.1e",
                             KSPConvergedReasons[reason], (int)steps, (double)residual);
}

static PetscErrorCode free_solver(solver *s)
{
    PetscCall(KSPDestroy(&s->ksp));
    PetscCall(VecDestroy(&s->b));
    PetscCall(VecDestroy(&s->x));
    PetscCall(MatDestroy(&s->a));
    PetscCall(PetscFree(s->starts));
    return PetscFree(s);
}

static formc_status create(const formc_plugin_request *request, void **result, formc_error *err)
{
    solver *s = NULL;
    PetscErrorCode code = formc_petsc_enter();
    code = code ? code : PetscNew(&s);
    code = code ? code : make_solver(request, s);
    *result = s;
    return formc_petsc_leave(code, err);
}

static formc_status solve(void *s, const double *b, double *x, formc_error *err)
{
    const PetscErrorCode code = formc_petsc_enter();
    return formc_petsc_leave(code ? code : run_solver(s, b, x), err);
}

static void destroy(void *s)
{
    const PetscErrorCode code = formc_petsc_enter();
    formc_petsc_leave(code ? code : free_solver(s), NULL);
}

FORMC_API const formc_plugin formc_petsc_plugin_2 = {create, solve, destroy};
