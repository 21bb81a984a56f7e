#include "cp/rest.h"

#include "base/clock.h"

#define SETTLING_TIME SECOND

// The heap is everybody's. One trim serves all who fell asleep before it, so trims are at least
// SETTLING_TIME apart however many users there are.
static void trim_heap(System *system, int64_t asleep_since) {
    int64_t last = system->heap_trimmed;
    if (last < asleep_since &&
        atomic_compare_exchange_strong(&system->heap_trimmed, &last, clock_now()))
        memory_trim_heap();
}

void rest_until(Vm *vm, int64_t deadline) {
    Session *session = vm->session;
    int64_t start = clock_now();
    if (deadline > start + SETTLING_TIME && !bell_wait(&session->bell, start + SETTLING_TIME)) {
        machine_forget_code(vm->machine);
        trim_heap(session->system, start);
        memory_trim_stack();
    }
    bell_wait(&session->bell, deadline);
}
