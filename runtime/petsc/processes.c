/* The transport of base/processes.h. A failure of MPI itself ends the job, as is its default. */
#include "petsc/processes.h"

#include <limits.h>
#include <unistd.h>

/* How long a process that PETSc has failed waits: for the others to come out of it too, for their
 * notices, and for one of them to end the job. */
enum { PATIENCE_SECONDS = 2, NOTICE_SECONDS = 1, SPEAKER_SECONDS = 30, POLL_MICROSECONDS = 1000 };

enum { EXIT_BAD_INPUT = 1, EXIT_FAILED = 3 }; /* as the command gives them */
enum { NOTICE_TAG = 1 };

typedef enum outcome { ALL_CAME, NOTICE, SILENCE } outcome;

static MPI_Comm comm_of(formc_processes *p)
{
    return formc_mpi_of(p)->comm;
}

static void combine(formc_processes *p, formc_combination how, double *values, int count)
{
    MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, how == FORMC_SUM ? MPI_SUM : MPI_MAX,
                  comm_of(p));
}

static void broadcast(formc_processes *p, int root, void *bytes, size_t size)
{
    for (size_t done = 0; done < size; done += INT_MAX)
        MPI_Bcast((char *)bytes + done, size - done < INT_MAX ? (int)(size - done) : INT_MAX,
                  MPI_BYTE, root, comm_of(p));
}

static formc_global count_before(formc_processes *p, formc_global count)
{
    formc_global through = 0;
    MPI_Scan(&count, &through, 1, MPI_INT64_T, MPI_SUM, comm_of(p));
    return through - count;
}

/* Waits until the request is done or another process has given notice, but not past `seconds`. */
static outcome wait_for(formc_processes *p, MPI_Request request, double seconds)
{
    for (const double start = MPI_Wtime(); MPI_Wtime() < start + seconds;
         usleep(POLL_MICROSECONDS)) {
        int is_done = 0, has_notice = 0;
        MPI_Iprobe(MPI_ANY_SOURCE, NOTICE_TAG, comm_of(p), &has_notice, MPI_STATUS_IGNORE);
        if (has_notice)
            return NOTICE;
        MPI_Request_get_status(request, &is_done, MPI_STATUS_IGNORE);
        if (is_done)
            return ALL_CAME;
    }
    return SILENCE;
}

/* Several may have failed, and only one is to print. So each gives notice to the others, unless it
 * has had one, and of those whose notices cross, the first speaks. */
static bool is_speaker(formc_processes *p)
{
    for (int rank = 0; rank < p->count; rank++) {
        MPI_Request notice;
        if (rank == p->rank)
            continue;
        MPI_Send_init(NULL, 0, MPI_BYTE, rank, NOTICE_TAG, comm_of(p), &notice);
        MPI_Start(&notice);
        MPI_Request_free(&notice); /* nobody waits for it */
    }
    for (const double start = MPI_Wtime(); MPI_Wtime() < start + NOTICE_SECONDS;
         usleep(POLL_MICROSECONDS)) {
        int has_notice = 0;
        for (int rank = 0; rank < p->rank && !has_notice; rank++)
            MPI_Iprobe(rank, NOTICE_TAG, comm_of(p), &has_notice, MPI_STATUS_IGNORE);
        if (has_notice)
            return false;
    }
    return true;
}

/* The others may be waiting inside PETSc for a message from this process, and nothing can call them
 * back. So if they do not come, the only alternative to hanging is to end the job. */
static void wait_or_abort(formc_processes *p, MPI_Request request, const formc_error *failure)
{
    const outcome seen = wait_for(p, request, PATIENCE_SECONDS);
    if (seen == ALL_CAME)
        return;
    if (seen == NOTICE || !is_speaker(p))
        sleep(SPEAKER_SECONDS);
    (void)fprintf(stderr, "formc: error: on process %d: %s\n", p->rank, failure->message);
    MPI_Abort(comm_of(p), failure->status == FORMC_BAD_CALL ? EXIT_BAD_INPUT : EXIT_FAILED);
}

formc_status formc_petsc_leave_together(formc_processes *p, PetscErrorCode code, formc_error *err)
{
    formc_error common = {0};
    const formc_status status = formc_petsc_leave(code, &common);
    int culprit = status == FORMC_OK ? p->count : p->rank;
    MPI_Request request;
    MPI_Iallreduce(MPI_IN_PLACE, &culprit, 1, MPI_INT, MPI_MIN, comm_of(p), &request);
    if (status != FORMC_OK && !formc_petsc_is_stall(code))
        wait_or_abort(p, request, &common);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    if (culprit == p->count)
        return FORMC_OK;
    broadcast(p, culprit, &common, sizeof common);
    if (err)
        *err = common;
    return common.status;
}

static PetscErrorCode free_processes(formc_mpi_processes *m)
{
    PetscCall(PetscCommDestroy(&m->inner));
    PetscCallMPI(MPI_Comm_free(&m->comm));
    return PetscFree(m);
}

static void destroy(formc_processes *p)
{
    formc_petsc_tidy(p);
    const PetscErrorCode code = formc_petsc_enter();
    formc_petsc_leave(code ? code : free_processes(formc_mpi_of(p)), NULL);
}

static const formc_transport transport = {combine,
                                          broadcast,
                                          count_before,
                                          formc_petsc_link,
                                          formc_petsc_spread,
                                          formc_petsc_collect,
                                          formc_petsc_unlink,
                                          formc_petsc_partition,
                                          formc_petsc_tidy,
                                          destroy,
                                          &formc_petsc_spread_solvers};

static PetscErrorCode make_processes(MPI_Comm comm, formc_processes **processes)
{
    formc_mpi_processes *m;
    PetscCall(PetscNew(&m));
    m->base = (formc_processes){.transport = &transport, .culprit = FORMC_NONE};
    PetscCallMPI(MPI_Comm_dup(comm, &m->comm));
    PetscCallMPI(MPI_Comm_set_errhandler(m->comm, MPI_ERRORS_ARE_FATAL));
    PetscCallMPI(MPI_Comm_rank(m->comm, &m->base.rank));
    PetscCallMPI(MPI_Comm_size(m->comm, &m->base.count));
    MPI_Comm machine;
    PetscCallMPI(MPI_Comm_split_type(m->comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine));
    PetscCallMPI(MPI_Comm_size(machine, &m->base.local_count));
    PetscCallMPI(MPI_Comm_free(&machine));
    PetscCall(PetscCommDuplicate(m->comm, &m->inner, NULL));
    *processes = &m->base;
    return 0;
}

static formc_status create(const void *communicator, formc_processes **processes, formc_error *err)
{
    int has_started = 0, has_ended = 0;
    MPI_Initialized(&has_started);
    MPI_Finalized(&has_ended);
    MPI_Comm comm = communicator ? *(const MPI_Comm *)communicator : MPI_COMM_WORLD;
    if (has_ended || comm == MPI_COMM_NULL || (communicator && !has_started))
        return formc_fail(err, FORMC_BAD_CALL,
                          "formc_processes_create needs a communicator that is not MPI_COMM_NULL, "
                          "between MPI_Init and MPI_Finalize");
    const PetscErrorCode code = formc_petsc_enter();
    return formc_petsc_leave(code ? code : make_processes(comm, processes), err);
}

FORMC_API const formc_process_maker formc_petsc_processes_2 = {create};
