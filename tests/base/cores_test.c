// The files are laid out as the kernel's cgroup-v2.rst and sched-bwc.rst describe them.
#include "base/cores.h"

#include "base/hostfile.h"
#include "tests/support/scratch.h"

#include <limits.h>
#include <stdio.h>

static void put(Scratch *scratch, const char *folder, const char *name, const char *text) {
    Error error;
    assert_true(hostfile_make_folder(scratch_path(scratch, folder), &error));
    char path[128];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    scratch_write_text(scratch, path, text);
}

TEST(the_smallest_quota_on_the_way_up_counts_in_whole_cores) {
    Scratch *scratch = *state;
    assert_int_equal(cores_in_quota(scratch->folder), UINT_MAX);
    put(scratch, "proc/self", "cgroup", "0::/school/cp67.service\n");
    put(scratch, "sys/fs/cgroup/school/cp67.service", "cpu.max", "max 100000\n");
    assert_int_equal(cores_in_quota(scratch->folder), UINT_MAX);
    put(scratch, "sys/fs/cgroup/school/cp67.service", "cpu.max", "600000 100000\n");
    assert_int_equal(cores_in_quota(scratch->folder), 6);
    put(scratch, "sys/fs/cgroup/school", "cpu.max", "175000 50000\n");
    assert_int_equal(cores_in_quota(scratch->folder), 3);
    put(scratch, "sys/fs/cgroup", "cpu.max", "50000 100000\n");
    assert_int_equal(cores_in_quota(scratch->folder), 1);
}

TEST(a_version_1_container_sees_its_group_at_the_top) {
    Scratch *scratch = *state;
    put(scratch, "proc/self", "cgroup", "5:memory:/box/1\nodd\n4:cpu,cpuacct:/box/1\n0::/\n");
    put(scratch, "sys/fs/cgroup/cpu,cpuacct", "cpu.cfs_period_us", "100000\n");
    put(scratch, "sys/fs/cgroup/cpu,cpuacct", "cpu.cfs_quota_us", "-1\n");
    assert_int_equal(cores_in_quota(scratch->folder), UINT_MAX);
    put(scratch, "sys/fs/cgroup/cpu,cpuacct", "cpu.cfs_quota_us", "200000\n");
    assert_int_equal(cores_in_quota(scratch->folder), 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(the_smallest_quota_on_the_way_up_counts_in_whole_cores),
        SCRATCH_TEST(a_version_1_container_sees_its_group_at_the_top),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
