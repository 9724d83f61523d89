/* How much memory there is. Linux kills a process that takes too much, instead of failing an
 * allocation, so large jobs are weighed before they start. */
#ifndef FORMC_BASE_MEMORY_H
#define FORMC_BASE_MEMORY_H

#include <stdbool.h>

#include "base/error.h"

/* In bytes. Each limit is INFINITY where there is none. */
double formc_address_limit(void);
double formc_memory_limit(void); /* the least of that, the machine's and the container's */

/* The least limit of the control groups that a file like /proc/self/cgroup lists, and of their
 * ancestors, under the folder at which they are mounted. */
double formc_group_limit(const char *list, const char *mount);

/* Gives the system the pages of a range whose contents are no longer needed, if it is large.
 * Returns where the part that is still held begins. */
char *formc_give_back(char *begin, const char *end);

/* Whether the process can take this many bytes more. */
bool formc_memory_has_room(double bytes);

/* Fails, with the estimate, if it cannot. */
formc_status formc_check_memory(double bytes, const char *job, const char *cure, formc_error *err);

/* The same for one of several processes that divide the machine's memory evenly. */
formc_status formc_check_share_of_memory(int sharers, double bytes, const char *job,
                                         const char *cure, formc_error *err);

#endif
