// How the C library is to get memory from the host.
#pragma once

// For a process that does one piece of work and ends. Call it before any thread is started.
void heap_tune_for_one_run(void);
// For one that runs on, and should be no larger for what its users did a while ago.
void heap_tune_for_service(void);
