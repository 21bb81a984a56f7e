// How many cores this process can keep busy.
#pragma once

// Those that it may run on, or fewer if its control group's quota allows fewer. At least 1.
unsigned cores_available(void);

// The whole cores in the smallest quota on the process's control group and those above it: at
// least 1, and UINT_MAX if there is none. `root` stands before /proc and /sys.
unsigned cores_in_quota(const char *root);
