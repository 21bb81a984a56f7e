// The catalog's memory: entries by owner, and sums by user. It knows nothing of files or threads.
#pragma once

#include "cp/spool/catalog.h"

// A zeroed Ledger is empty.
typedef struct Ledger {
    Buffer pages; // one for each user, in order of id
    uint64_t arrivals;
} Ledger;

void ledger_free(Ledger *ledger);

// An entry is known by its owner, number and device. Entering it again keeps its arrival.
void ledger_enter(Ledger *ledger, const Entry *entry);
void ledger_strike(Ledger *ledger, const Entry *entry);
const Entry *ledger_find(const Ledger *ledger, const Entry *entry);

Entries ledger_select(const Ledger *ledger, const Selection *selection);
Usage ledger_usage(const Ledger *ledger, const char *id, Place place);
// Of all the owner's files, or 0.
uint64_t ledger_last_number(const Ledger *ledger, const char *owner);
