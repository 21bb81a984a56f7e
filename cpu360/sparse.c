#include "cpu360/sparse.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

void *sparse_new(size_t size) {
    void *table = mmap(NULL, size, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (table == MAP_FAILED) {
        perror("cp67: no room for a machine's tables");
        abort();
    }
#ifdef MADV_NOHUGEPAGE
    madvise(table, size, MADV_NOHUGEPAGE); // or one touch could cost megabytes
#endif
    return table;
}

void sparse_free(void *table, size_t size) {
    munmap(table, size);
}
