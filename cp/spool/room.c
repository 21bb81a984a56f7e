#include "cp/spool/room.h"

#include "base/clock.h"
#include "cp/spool/shelf.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>

enum { JOB_OVERDRAFT = 2, LIGHT_USE = 1 << 20, RESCUED_FILES = 100, RESCUED_BYTES = 256 << 20 };

// A folder's time does not show a file that has only changed its size.
#define TALLY_LIFE (10 * SECOND)

static bool has_quota(const Spooler *spooler) {
    return spooler->spool->limited && *spooler_payer(spooler);
}

static Quota quota_of(const Spooler *spooler) {
    return quotas_of(spooler->spool->quotas, spooler_payer(spooler));
}

static Usage usage_of(const Spooler *spooler, Place place) {
    return catalog_usage(spooler->spool->catalog, spooler_payer(spooler), place);
}

static bool is_within(Usage usage, Usage limit) {
    return usage.bytes <= limit.bytes && usage.files <= limit.files;
}

static bool refuse(const char *quota, Usage usage, Usage limit, const char *remedy, Error *error) {
    return error_set(error,
                     "YOUR %s QUOTA IS %s OR %" PRIu64 " FILES, AND YOU HAVE %s IN %" PRIu64
                     ".\n%s MAKES ROOM.",
                     quota, size_text(limit.bytes).text, limit.files, size_text(usage.bytes).text,
                     usage.files, remedy);
}

static bool refuse_spool(Usage usage, Usage limit, Error *error) {
    return refuse("SPOOL", usage, limit, "READING, PURGE RDR OR PURGE SENT", error);
}

bool room_to_begin(Spooler *spooler, Error *error) {
    if (!has_quota(spooler))
        return true;
    Usage usage = usage_of(spooler, PLACE_READER), limit = quota_of(spooler).spool;
    unsigned times = spooler->for_others ? JOB_OVERDRAFT : 1;
    return is_within(usage, (Usage){limit.bytes * times, limit.files * times}) ||
           refuse_spool(usage, limit, error);
}

// Heavy users stop early, so that the last of the disk goes to mail and listings.
uint64_t room_floor(Spooler *spooler, Place place, size_t size) {
    uint64_t held = usage_of(spooler, place).bytes + size;
    if (place == PLACE_OUTPUT)
        held += spooler->tally.usage.bytes;
    return quota_of(spooler).floor * (spooler->for_others || held <= LIGHT_USE ? 1 : 2);
}

// A job goes on below the floor, since its machine can wait at CLOSE but cannot print again.
bool room_to_grow(Spooler *spooler, size_t size, Error *error) {
    size_t open = 0;
    for (size_t i = 0; i < spooler->device_count; i++)
        if (spooler->devices[i]->unit.kind != UNIT_READER)
            open += spool_file_size(&spooler->devices[i]->file);
    if (open > OPEN_FILES_LIMIT)
        return error_set(error, "A MACHINE'S OPEN FILES HOLD AT MOST %s",
                         size_text(OPEN_FILES_LIMIT).text);
    Spool *spool = spooler->spool;
    bool fits = spool_will_write(spool, spool->folder, size,
                                 room_floor(spooler, PLACE_READER, open), error);
    spool_done_writing(spool, size);
    return fits || spooler->for_others;
}

bool room_in_reader(Spooler *spooler, const SpoolFile *file, Error *error) {
    if (!has_quota(spooler) || spooler->for_others)
        return true;
    Usage usage = usage_of(spooler, PLACE_READER), limit = quota_of(spooler).spool;
    return is_within(usage_sum(usage, (Usage){HEADER_SIZE + spool_file_size(file), 1}), limit) ||
           refuse_spool(usage, limit, error);
}

bool room_to_rescue(Spooler *spooler, Error *error) {
    Entries rescued = catalog_select(
        spooler->spool->catalog, (Selection){.owner = spooler->session->id, .flags = TAG_RESCUED});
    uint64_t bytes = 0;
    for (size_t i = 0; i < rescued.count; i++)
        bytes += rescued.items[i].size;
    free(rescued.items);
    return (rescued.count < RESCUED_FILES && bytes < RESCUED_BYTES) ||
           error_set(error, "%zu such files, of %s, lie there unread", rescued.count,
                     size_text(bytes).text);
}

// The output folder

// Says whether the folder is as it was at the last call.
static bool stamp(Tally *tally, const char *folder) {
    struct stat status;
    if (stat(folder, &status) != 0)
        status = (struct stat){0};
    int64_t changed = status.st_ctim.tv_sec * SECOND + status.st_ctim.tv_nsec;
    bool same = tally->folder == status.st_ino && tally->changed == changed;
    tally->folder = status.st_ino;
    tally->changed = changed;
    return same;
}

// The folder is counted afresh before any refusal.
bool room_in_output(Spooler *spooler, const char *folder, size_t size, Error *error) {
    if (!has_quota(spooler))
        return true;
    Tally *tally = &spooler->tally;
    Usage waiting = usage_of(spooler, PLACE_OUTPUT), limit = quota_of(spooler).output;
    Usage besides = usage_sum(waiting, (Usage){size, 1});
    if (!stamp(tally, folder) || clock_now() >= tally->expires ||
        !is_within(usage_sum(tally->usage, besides), limit)) {
        tally->usage = shelf_usage(folder);
        tally->expires = clock_now() + TALLY_LIFE;
    }
    return is_within(usage_sum(tally->usage, besides), limit) ||
           refuse("OUTPUT", usage_sum(tally->usage, waiting), limit,
                  waiting.files ? "PURGE OUTPUT, PURGE PRT OR PURGE PUN" : "PURGE OUTPUT", error);
}

void room_note_written(Spooler *spooler, const char *folder, size_t size) {
    spooler->tally.usage = usage_sum(spooler->tally.usage, (Usage){size, 1});
    stamp(&spooler->tally, folder);
}
