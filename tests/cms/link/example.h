// The examples of a page of the manual, run as they are printed.
//
// A fenced block whose opening line is ```text NAME.TYPE is a file, and ```text cms is a
// conversation in the notation of tests/transcripts/README.md. Other blocks are passed over. All
// the conversations of a page are one `cp67 run`, which has those files and the folder examples/.
#pragma once

#include "tests/support/scratch.h"

void example_run(Scratch *scratch, const char *page);
