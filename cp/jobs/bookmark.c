// How far an automatic machine has come on its input tape, which is rewound whenever the machine
// starts. Each file of the tape has a record in the logbook, which holds only for the same cards on
// the same volume.
#include "cp/jobs/server.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

static char *path_of(const JobServer *server) {
    char *folder = logbook_folder(server->system->config.spool);
    char *path = memory_format("%s/tape-%s-%u", folder, server->host->user.id, server->tape_file);
    free(folder);
    return path;
}

static uint32_t checksum(const JobServer *server) {
    const Unit *unit = vm_unit(server->host, JOB_INPUT_TAPE);
    const char *volume = unit ? unit->volume : "";
    uLong sum = crc32_z(0, (const Bytef *)volume, strlen(volume));
    return (uint32_t)crc32_z(sum, server->cards.data, server->cards.size);
}

bool jobs_resume_tape(JobServer *server, unsigned file, bool is_first_load) {
    if (!server->queue)
        return true;
    server->tape_file = file;
    DeckProgress *progress = &server->origin.progress, recorded;
    progress->number = checksum(server);
    char *path = path_of(server);
    if (is_first_load && logbook_read_progress(path, &recorded) &&
        recorded.number == progress->number)
        *progress = recorded;
    free(path);
    server->deck.next = progress->next;
    bool is_done = progress->next >= server->deck.count;
    if (is_done)
        journal_line(server->system, "%s passes over file %u of tape 185, which it has run before",
                     server->host->user.id, file);
    return !is_done;
}

void bookmark_record(JobServer *server, bool is_starting) {
    if (!server->tape_file)
        return;
    DeckProgress progress = server->origin.progress;
    progress.starts += is_starting;
    char *path = path_of(server);
    Error error;
    if (!logbook_write_progress(path, progress, &error))
        journal_error(server->system, "%s", error.text);
    free(path);
}
