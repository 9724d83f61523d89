#include "linalg/resources.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <omp.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "base/memory.h"

/* OpenBLAS maps this much for each thread, and tries for ever if it cannot. */
enum { BLAS_BUFFER_BYTES = 129 << 20 };

static pthread_mutex_t metis_turn = PTHREAD_MUTEX_INITIALIZER;

formc_library_threads formc_libraries_enter(int threads)
{
    const formc_library_threads before = {openblas_get_num_threads(), omp_get_max_active_levels()};
    if (threads > before.blas) /* new threads may take an eighth of the address space */
        threads =
            (int)fmax(before.blas, fmin(threads, formc_address_limit() / 8 / BLAS_BUFFER_BYTES));
    if (threads != before.blas)
        openblas_set_num_threads(threads);
    omp_set_max_active_levels(0); /* CHOLMOD asks for four threads, whatever the machine */
    return before;
}

void formc_libraries_leave(formc_library_threads before)
{
    if (openblas_get_num_threads() != before.blas)
        openblas_set_num_threads(before.blas);
    omp_set_max_active_levels(before.openmp_levels);
}

void formc_ordering_enter(formc_ordering_turn *turn)
{
    pthread_mutex_lock(&metis_turn);
    sigset_t held;
    sigemptyset(&held);
    sigaddset(&held, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &held, &turn->mask);
    sigaction(SIGTERM, NULL, &turn->on_terminate);
    sigaction(SIGABRT, NULL, &turn->on_abort);
    turn->callers_stream = initstate(1, (char *)turn->stream, sizeof turn->stream);
}

void formc_ordering_leave(const formc_ordering_turn *turn)
{
    setstate(turn->callers_stream);
    sigaction(SIGABRT, &turn->on_abort, NULL);
    sigaction(SIGTERM, &turn->on_terminate, NULL);
    pthread_sigmask(SIG_SETMASK, &turn->mask, NULL);
    pthread_mutex_unlock(&metis_turn);
}

/* Makes OpenBLAS take its buffer while a lack of room can still be reported. */
static bool reserve_blas_buffer(void)
{
    void *const room = mmap(NULL, BLAS_BUFFER_BYTES, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (room == MAP_FAILED)
        return false;
    munmap(room, BLAS_BUFFER_BYTES);
    double one = 1;
    return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', 1, &one, 1) == 0;
}

formc_status formc_check_factor_memory(double bytes, formc_error *err)
{
    FORMC_TRY(formc_check_memory(bytes, "a direct solve",
                                 "'--solver iterative', a coarser mesh or a lower degree", err));
    return isinf(formc_address_limit()) || reserve_blas_buffer() ? FORMC_OK
                                                                 : formc_fail_memory(err);
}
