// The host files behind a reader, punch or printer of `cp67 bare`. A zeroed CardFiles has none.
#pragma once

#include "cli/convert.h"
#include "cp/devices/paper.h"
#include "cp/devices/unit.h"

#include <stdio.h>

typedef struct CardFiles {
    Datasets decks; // in a reader's hopper, each with its own end of file
    size_t position;
    FILE *output;
    char *path;
    int failure; // the errno of the first write that failed
    bool lost;   // some output, perhaps of an earlier file
    Paper paper;
} CardFiles;

Device *barecards_create_reader(CardFiles *files);
Device *barecards_create_punch(CardFiles *files);
Device *barecards_create_printer(CardFiles *files);

// Puts a deck behind those in the hopper.
bool barecards_add_deck(CardFiles *files, const char *path, const Conversion *conversion,
                        Error *error);
// Output goes to a new file from now on. After a failure it goes on in the old one.
bool barecards_write_to(CardFiles *files, const char *path, Error *error);

// Empties the hopper and closes the output. False if output has ever been lost; that has been
// reported.
bool barecards_close(CardFiles *files);
