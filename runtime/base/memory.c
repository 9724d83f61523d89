#include "base/memory.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/format.h"

/* Below this many bytes it is not worth asking the system. */
static const double SURELY_AFFORDABLE = 32e6;

/* The number that follows `skipped` words at the start of a file, or 0. */
static double read_number(const char *path, int skipped)
{
    FILE *const file = fopen(path, "re");
    if (!file)
        return 0;
    char line[128];
    const char *word = fgets(line, sizeof line, file);
    (void)fclose(file);
    for (int k = 0; word && k < skipped; k++) {
        const char *const space = strchr(word, ' ');
        word = space ? space + 1 : NULL;
    }
    return word ? formc_parse_double(word, NULL) : 0;
}

double formc_address_limit(void)
{
    struct rlimit limit;
    const bool is_limited = getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
    return is_limited ? (double)limit.rlim_cur : INFINITY;
}

/* The least limit in a group's folder and those above it. The path is used up. */
static double inherited_limit(const char *mount, bool is_unified, char *group)
{
    double least = INFINITY;
    for (char *end = group + strcspn(group, "\n"); end; end = strrchr(group, '/')) {
        *end = '\0';
        char path[PATH_MAX];
        formc_format(path, sizeof path, "%s%s%s/%s", mount, is_unified ? "" : "/memory", group,
                     is_unified ? "memory.max" : "memory.limit_in_bytes");
        const double limit = read_number(path, 0);
        least = limit > 0 ? fmin(least, limit) : least;
    }
    return least;
}

/* Each line is NUMBER:CONTROLLERS:PATH, with no controllers in the unified hierarchy. */
double formc_group_limit(const char *list, const char *mount)
{
    FILE *const file = fopen(list, "re");
    if (!file)
        return INFINITY;
    double least = INFINITY;
    for (char line[PATH_MAX]; fgets(line, sizeof line, file);) {
        char *const first = strchr(line, ':');
        char *const second = first ? strchr(first + 1, ':') : NULL;
        if (!second)
            continue;
        *second = '\0';
        const bool is_unified = second == first + 1;
        if (is_unified || strstr(first, "memory"))
            least = fmin(least, inherited_limit(mount, is_unified, second + 1));
    }
    (void)fclose(file);
    return least;
}

static double machine_limit(void)
{
    const double machine = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    return fmin(machine > 0 ? machine : INFINITY,
                formc_group_limit("/proc/self/cgroup", "/sys/fs/cgroup"));
}

double formc_memory_limit(void)
{
    return fmin(machine_limit(), formc_address_limit());
}

typedef struct demand {
    double needed, limit;
} demand;

/* A limit on addresses counts all that is mapped, and the others only what is resident. */
static demand weigh(int sharers, double bytes)
{
    if (bytes < SURELY_AFFORDABLE)
        return (demand){bytes, INFINITY};
    const double page = (double)sysconf(_SC_PAGESIZE);
    const demand mapped = {read_number("/proc/self/statm", 0) * page + bytes,
                           formc_address_limit()};
    const demand resident = {read_number("/proc/self/statm", 1) * page + bytes,
                             fmin(machine_limit() / sharers, formc_address_limit())};
    return mapped.needed > mapped.limit ? mapped : resident;
}

char *formc_give_back(char *begin, const char *end)
{
    const size_t unit = 2 << 20, lead = -(uintptr_t)begin % unit, size = (size_t)(end - begin);
    if (size < lead + unit)
        return begin;
    const size_t given = (size - lead) / unit * unit;
    (void)madvise(begin + lead, given, MADV_DONTNEED);
    return begin + lead + given;
}

bool formc_memory_has_room(double bytes)
{
    const demand d = weigh(1, bytes);
    return d.needed <= d.limit;
}

formc_status formc_check_share_of_memory(int sharers, double bytes, const char *job,
                                         const char *cure, formc_error *err)
{
    const demand d = weigh(sharers, bytes);
    if (d.needed <= d.limit)
        return FORMC_OK;
    const int digits = d.limit < 10e9 ? 2 : 1;
    return formc_fail(err, FORMC_NO_MEMORY,
                      "%s needs about %.*f GB of memory%s, and the limit here is %.*f GB: try %s",
                      job, digits, d.needed / 1e9, sharers > 1 ? " for each process" : "", digits,
                      d.limit / 1e9, cure);
}

formc_status formc_check_memory(double bytes, const char *job, const char *cure, formc_error *err)
{
    return formc_check_share_of_memory(1, bytes, job, cure, err);
}
