// Host files as the cards of a job.
#pragma once

#include "cli/convert.h"
#include "cp/spool.h"

// Adds a file's cards to a deck. It may be text, EBCDIC cards, or text with object decks in it, as
// `cat` makes of them. "-" is standard input.
bool jobfile_read(SpoolFile *deck, const char *path, const Conversion *conversion, Error *error);
