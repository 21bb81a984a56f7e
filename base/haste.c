#include "base/haste.h"

#include <sched.h>
#include <stdint.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { SHORT_SLICE = 200000, USUAL_SLICE = 0 }; // in nanoseconds

// The kernel's struct sched_attr, which glibc lacks before 2.41.
typedef struct Scheduling {
    uint32_t size, policy;
    uint64_t flags;
    int32_t nice;
    uint32_t priority;
    uint64_t slice, deadline, period;
} Scheduling;

// The nice value, and any other policy that the server was started with, stay as they are.
void haste_ask(bool short_slices) {
    Scheduling scheduling = {0};
    if (syscall(SYS_sched_getattr, 0, &scheduling, sizeof scheduling, 0) != 0 ||
        scheduling.policy != SCHED_OTHER)
        return;
    scheduling.slice = short_slices ? SHORT_SLICE : USUAL_SLICE;
    syscall(SYS_sched_setattr, 0, &scheduling, 0);
}
