// A thread that does little at a time can ask the host for short time slices. It gets no more of
// the processor, but on waking it need not wait for the slice of a thread that computes. Linux
// heeds this from 6.12; kernels before 6.6 let a thread that has slept go first unasked.
#pragma once

#include <stdbool.h>

// For the calling thread, and those that it starts from now on.
void haste_ask(bool short_slices);
