// A process that uses up its quota is stopped whole for the rest of the period, typically 100 ms,
// and nobody's terminal answers meanwhile. So a fraction of a core is left unused.
#include "base/cores.h"

#include "base/bytes.h"
#include "base/hostfile.h"
#include "base/memory.h"

#include <limits.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>

enum { FILE_LIMIT = 65536 };

// Appends nothing if there is no such file.
static void read_file(const char *folder, const char *name, Buffer *text) {
    char *path = memory_format("%s/%s", folder, name);
    Error ignored;
    hostfile_read(path, FILE_LIMIT, text, &ignored);
    free(path);
}

// Version 2 has "QUOTA PERIOD" in one file, and version 1 has a file for each. No quota is "max"
// or -1.
static size_t quota_of_group(const char *folder) {
    Buffer text = {0};
    read_file(folder, "cpu.max", &text);
    read_file(folder, "cpu.cfs_quota_us", &text);
    read_file(folder, "cpu.cfs_period_us", &text);
    char *rest;
    long long quota = strtoll(buffer_text(&text), &rest, 10), period = strtoll(rest, NULL, 10);
    buffer_free(&text);
    return quota > 0 && period > 0 ? max_size(1, (size_t)(quota / period)) : UINT_MAX;
}

// In a container the group's own folder may be mounted as the top one; the climb reaches that too.
static size_t quota_of_path(const char *root, const char *controllers, const char *group) {
    char *folder = memory_format("%s/sys/fs/cgroup/%s%s", root, controllers, group);
    const char *top = folder + strlen(folder) - strlen(group);
    size_t cores = quota_of_group(folder);
    for (char *slash; (slash = strrchr(folder, '/')) >= top;) {
        *slash = 0;
        cores = min_size(cores, quota_of_group(folder));
    }
    free(folder);
    return cores;
}

// Each line is "NUMBER:CONTROLLERS:GROUP", with no controllers in version 2.
unsigned cores_in_quota(const char *root) {
    Buffer text = {0};
    read_file(root, "proc/self/cgroup", &text);
    char *lines = memory_format("%s", buffer_text(&text));
    size_t cores = UINT_MAX;
    for (char *rest = lines, *line; (line = strsep(&rest, "\n"));) {
        strsep(&line, ":");
        const char *controllers = strsep(&line, ":");
        if (line && (!*controllers || strstr(controllers, "cpu")))
            cores = min_size(cores, quota_of_path(root, controllers, line));
    }
    free(lines);
    buffer_free(&text);
    return (unsigned)cores;
}

unsigned cores_available(void) {
    cpu_set_t set;
    int count = sched_getaffinity(0, sizeof set, &set) == 0 ? CPU_COUNT(&set) : 1;
    return (unsigned)min_size((size_t)count, cores_in_quota(""));
}
