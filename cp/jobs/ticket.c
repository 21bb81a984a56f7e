#include "cp/jobs/ticket.h"

#include "base/hostfile.h"
#include "cp/jobs/logbook.h"
#include "cpu360/ebcdic.h"

#include <ctype.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

// The filetype is the folder's last characters, in parentheses.
enum { CODE_SIZE = 6, NAME_SIZE = 8, STATE_FIELDS = 3 };

static int open_folder(const char *path) {
    return open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
}

static bool write_state(const char *folder, TicketState state, Error *error) {
    char *path = memory_format("%s/state", folder);
    const uint32_t fields[STATE_FIELDS] = {state.stage, state.number, state.code};
    bool written = logbook_write_line(path, fields, STATE_FIELDS, error);
    free(path);
    return written;
}

// The state is written here first, so that the server needs no new room on the host to change it.
bool ticket_issue(Ticket *ticket, const char *spool, uint8_t tag[TAG_SIZE], Error *error) {
    char *logbook = logbook_folder(spool);
    *ticket = (Ticket){memory_format("%s/ticket-XXXXXX", logbook), -1};
    free(logbook);
    if (mkdtemp(ticket->folder))
        ticket->lock = open_folder(ticket->folder);
    bool made = (ticket->lock >= 0 && flock(ticket->lock, LOCK_EX) == 0) ||
                error_system(error, "cannot make %s", ticket->folder);
    if (!made || !write_state(ticket->folder, (TicketState){.stage = TICKET_SENT}, error)) {
        ticket_give_up(ticket);
        return false;
    }
    char type[NAME_SIZE + 1];
    snprintf(type, sizeof type, "(%s)", ticket->folder + strlen(ticket->folder) - CODE_SIZE);
    ebcdic_field(tag + TAG_TYPE, NAME_SIZE, type);
    return true;
}

TicketState ticket_state(const Ticket *ticket) {
    char *path = memory_format("%s/state", ticket->folder);
    uint32_t fields[STATE_FIELDS];
    bool found = logbook_read_line(path, fields, STATE_FIELDS);
    free(path);
    return found ? (TicketState){(TicketStage)fields[0], fields[1], fields[2]} : (TicketState){0};
}

// Output that has not been taken keeps the folder in being.
void ticket_give_up(Ticket *ticket) {
    if (ticket->lock >= 0) {
        unlinkat(ticket->lock, "state", 0);
        rmdir(ticket->folder);
        close(ticket->lock);
    }
    free(ticket->folder);
    *ticket = (Ticket){.lock = -1};
}

bool ticket_is_named(const uint8_t tag[TAG_SIZE]) {
    const uint8_t *type = tag + TAG_TYPE;
    for (size_t i = 1; i <= CODE_SIZE; i++)
        if (!isalnum(ebcdic_to_latin1[type[i]]))
            return false;
    return !ebcdic_trimmed(tag + TAG_SENDER, NAME_SIZE) && type[0] == ebcdic('(') &&
           type[NAME_SIZE - 1] == ebcdic(')');
}

char *ticket_folder(const char *spool, const uint8_t tag[TAG_SIZE]) {
    if (!ticket_is_named(tag))
        return NULL;
    char code[EBCDIC_TEXT_SIZE(CODE_SIZE)], *logbook = logbook_folder(spool);
    ebcdic_to_text(code, tag + TAG_TYPE + 1, CODE_SIZE);
    Ticket ticket = {.folder = memory_format("%s/ticket-%s", logbook, code)};
    free(logbook);
    ticket.lock = open_folder(ticket.folder);
    if (ticket.lock < 0 || flock(ticket.lock, LOCK_SH | LOCK_NB) == 0)
        ticket_give_up(&ticket);
    else
        close(ticket.lock);
    return ticket.folder;
}

void ticket_report(const char *spool, const uint8_t tag[TAG_SIZE], TicketState state) {
    char *folder = ticket_folder(spool, tag);
    Error ignored;
    if (folder)
        write_state(folder, state, &ignored);
    free(folder);
}
