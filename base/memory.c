#include "base/memory.h"

#include <malloc.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static void *checked(void *block) {
    if (!block) {
        fputs("cp67: the host is out of memory\n", stderr);
        abort();
    }
    return block;
}

// glibc's free fills a cache of small blocks in each thread, which its calloc never draws on. The
// compiler would turn malloc and memset back into calloc.
void *memory_new(size_t size) {
    enum { LARGEST_CACHED = 1032 };
    if (size > LARGEST_CACHED)
        return checked(calloc(1, size));
    void *block = checked(malloc(size ? size : 1));
    explicit_bzero(block, size);
    return block;
}

void *memory_resize(void *block, size_t size) {
    return checked(realloc(block, size ? size : 1));
}

char *memory_format(const char *format, ...) {
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return checked(length < 0 ? NULL : text);
}

void memory_trim_heap(void) {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

// Stacks grow downwards. A page or more is kept for the calls that are made from here.
void memory_trim_stack(void) {
    pthread_attr_t attributes;
    if (pthread_getattr_np(pthread_self(), &attributes) != 0)
        return;
    void *bottom;
    size_t size, page = (size_t)sysconf(_SC_PAGESIZE);
    pthread_attr_getstack(&attributes, &bottom, &size);
    pthread_attr_destroy(&attributes);
    size_t unused = (uintptr_t)__builtin_frame_address(0) - (uintptr_t)bottom;
    if (unused < size && unused >= 2 * page)
        madvise(bottom, (unused / page - 1) * page, MADV_DONTNEED);
}
