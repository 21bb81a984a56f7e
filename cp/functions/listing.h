// An answer that may be long, for the terminal or the printer. It waits for the terminal, shares
// the processor, and ends at attention. Any of these calls may not return.
#pragma once

#include "cp/functions/order.h"
#include "cp/trace/printout.h"

typedef struct Listing {
    Order *order;
    bool printed;
    Printout printout;
    unsigned work; // since the machine's bell was last attended to
    enum { LISTING_GOES_ON, LISTING_INTERRUPTED, LISTING_FULL } state;
} Listing;

// Does nothing once the listing has been cut short.
void listing_add_line(Listing *listing, const char *line);
// For each small piece of work, whether or not it makes a line. False once it has been cut short.
bool listing_goes_on(Listing *listing);
// Returns the request's code. A printer's file that the listing began is closed as CP `type`.
unsigned listing_end(Listing *listing, const char *type);
