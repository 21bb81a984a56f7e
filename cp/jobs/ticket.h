// How `cp67 batch` gets its job's output back. It makes a folder beside the logbook, holds a lock
// on it while it waits, and names it in the deck's tag. The server puts spool files there, for the
// user TICKET_HOLDER, and the file `state`. No machine can forge a ticket, since only a deck from
// the host has no sender.
#pragma once

#include "cp/spool.h"

#define TICKET_HOLDER "OUTPUT"

typedef struct Ticket {
    char *folder;
    int lock;
} Ticket;

typedef enum TicketStage { TICKET_SENT, TICKET_QUEUED, TICKET_DONE, TICKET_CANCELLED } TicketStage;

typedef struct TicketState {
    TicketStage stage;
    uint32_t number, code;
} TicketState;

// The holder's side. Issuing writes the tag's filetype.
bool ticket_issue(Ticket *ticket, const char *spool, uint8_t tag[TAG_SIZE], Error *error);
TicketState ticket_state(const Ticket *ticket);
void ticket_give_up(Ticket *ticket);

// The server's side.
bool ticket_is_named(const uint8_t tag[TAG_SIZE]);
// The folder, to be freed; or NULL if the deck has no ticket, or its holder has gone.
char *ticket_folder(const char *spool, const uint8_t tag[TAG_SIZE]);
void ticket_report(const char *spool, const uint8_t tag[TAG_SIZE], TicketState state);
