// How much room each user has. The file `quotas` in the spool folder changes the defaults, by
// cards that are obeyed as soon as it is saved:
//
//   SPOOL size files [userid]
//   OUTPUT size files [userid]
//   FLOOR size
//
// Any thread may call.
#pragma once

#include "cp/spool/catalog.h"
#include "cp/system.h"

typedef struct Quotas Quotas;

Quotas *quotas_create(System *system, const char *folder);
void quotas_destroy(Quotas *quotas);

typedef struct Quota {
    Usage spool, output;
    uint64_t floor; // the bytes to be left free on the host
} Quota;

// If the file has a bad card, that is logged and the quotas stay as they were.
Quota quotas_of(Quotas *quotas, const char *id);

typedef enum QuotaKind { QUOTA_SPOOL, QUOTA_OUTPUT, QUOTA_FLOOR } QuotaKind;

typedef struct QuotaCard {
    QuotaKind kind;
    Usage limit;
    char id[USERID_SIZE]; // "" for everybody who has no card of his own
} QuotaCard;

// `words` are in capitals, and "" after the last. Returns NULL, or what is wrong with words[*bad].
const char *quotas_parse(const char *const *words, QuotaCard *card, unsigned *bad);
// Puts the card in the file, in place of any for the same thing.
bool quotas_set(Quotas *quotas, const QuotaCard *card, Error *error);

// As 12K, 128M or 2G, rounded up.
Word size_text(uint64_t bytes);
