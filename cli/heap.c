// A run that handles large files spends most of its time in the host's page faults. It takes fewer
// if what one thread has freed is used again by the next, and if the pages are large.
#include "cli/heap.h"

#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

// A small run never gets beyond the first large page's worth, which is left as it is.
enum { RESERVE = 30 << 20, LARGE_PAGE = 2 << 20 };
enum { LARGE_BLOCK = 512 << 10 };

void heap_tune_for_one_run(void) {
#if defined M_ARENA_MAX && defined MADV_HUGEPAGE
    if (!mallopt(M_ARENA_MAX, 1))
        return; // another allocator, such as a sanitizer's, has taken over
    mallopt(M_MMAP_THRESHOLD, RESERVE + LARGE_PAGE);
    mallopt(M_TRIM_THRESHOLD, 2 * RESERVE);
    char *reserve = malloc(RESERVE);
    if (reserve)
        madvise(reserve + 2 * LARGE_PAGE - (uintptr_t)reserve % LARGE_PAGE,
                RESERVE - 2 * LARGE_PAGE, MADV_HUGEPAGE);
    free(reserve);
#endif
}

// Left alone, glibc raises both thresholds after one large block, and each of its heaps, eight to a
// core, may then keep 64M that is free.
void heap_tune_for_service(void) {
#ifdef M_ARENA_MAX
    mallopt(M_MMAP_THRESHOLD, LARGE_BLOCK);
    mallopt(M_TRIM_THRESHOLD, LARGE_BLOCK);
#endif
}
