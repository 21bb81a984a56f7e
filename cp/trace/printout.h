// Lines that CP prints for a user, in the spool file of his first printer.
#pragma once

#include "cp/guest.h"

// It starts as zeros.
typedef struct Printout {
    bool began_file; // the printer had nothing open
} Printout;

bool printout_has_printer(const Guest *vm);

// False if there is no printer, or its file can take no more.
bool printout_line(Guest *vm, Printout *printout, const char *line);

// Closes the file as CP `type`, unless the lines went into one that the machine had begun. On
// failure the cause has been typed.
bool printout_end(Guest *vm, Printout *printout, const char *type);
