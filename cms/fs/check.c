// The master directory must agree with itself and the device; each file must be readable to its
// end; no block may have two owners; and the bit map must mark just the blocks that have one.
#include "cms/fs/check.h"

#include "cms/fs/state.h"

#include <stdarg.h>
#include <stdio.h>

// The owner of a block is one of these, or FIRST_FILE plus a slot of the directory.
enum { NOBODY, SYSTEM, DIRECTORY, BIT_MAP, FIRST_FILE };

typedef struct Check {
    Volume *volume;
    CheckReport *report;
    void *context;
    unsigned faults;
    uint16_t *owners;  // by block
    uint8_t *quarters; // by block: a bit for each that holds a first link
} Check;

typedef struct OwnerText {
    char text[2 * sizeof(NameText)];
} OwnerText;

static void PRINTF_LIKE(2) fault(Check *check, const char *format, ...) {
    char text[2 * sizeof(Error)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    check->report(check->context, text);
    check->faults++;
}

static OwnerText owner_text(const Check *check, unsigned owner) {
    static const OwnerText parts[] = {
        {"nothing"}, {"the system"}, {"the directory"}, {"the bit map"}};
    if (owner < FIRST_FILE)
        return parts[owner];
    const FileStatus *status = volume_file(check->volume, owner - FIRST_FILE);
    OwnerText result;
    snprintf(result.text, sizeof result.text, "%s %s", name_text(status->name).text,
             name_text(status->type).text);
    return result;
}

static void check_size(Check *check) {
    const Volume *volume = check->volume;
    const Master *master = &volume->master;
    unsigned model = volume->device.model;
    if (master->model != model)
        fault(check, "the master directory is not marked as that of a %u", model);
    if (master->total > volume->block_count)
        fault(check, "the master directory counts %u blocks, but the disk has only %u",
              master->total, volume->block_count);
    else if (master->total % 8 || blocks_cylinders(model, master->total) != master->cylinders)
        fault(check, "the master directory counts %u blocks on %u cylinders, which do not agree",
              master->total, master->cylinders);
}

static void check_counts(Check *check) {
    const Master *master = &check->volume->master;
    unsigned marked = map_count(&master->map);
    if (master->used != marked || master->left != master->total - marked)
        fault(check,
              "the master directory counts %u blocks in use and %u left of %u, but the bit map "
              "marks %u",
              master->used, master->left, master->total, marked);
    if (master->last_byte != map_last_byte(&master->map))
        fault(check, "the master directory ends the bit map at byte %u, but it ends at byte %u",
              master->last_byte, map_last_byte(&master->map));
}

// False, and reported, if the block has an owner already.
static bool claim(Check *check, unsigned block, unsigned owner, bool silently) {
    unsigned other = check->owners[block];
    if (other == NOBODY)
        check->owners[block] = (uint16_t)owner;
    else if (!silently)
        fault(check, "%s: block %u belongs to %s as well", owner_text(check, owner).text, block,
              other == owner ? "another part of it" : owner_text(check, other).text);
    return other == NOBODY;
}

// Mounting has found those that are off the disk or repeated.
static void claim_list(Check *check, const uint16_t *blocks, size_t count, unsigned owner) {
    for (size_t i = 0; i < count; i++)
        if (volume_has_block(check->volume, blocks[i]))
            claim(check, blocks[i], owner, true);
}

static void claim_first_link(Check *check, LinkPlace place, unsigned owner) {
    if (!volume_has_block(check->volume, place.block))
        return;
    uint8_t *quarters = &check->quarters[place.block];
    if (*quarters >> place.quarter & 1)
        fault(check, "%s: its first chain link, in block %u, is another file's too",
              owner_text(check, owner).text, place.block);
    else if (*quarters || claim(check, place.block, owner, false))
        *quarters |= (uint8_t)(1U << place.quarter);
}

static bool claim_chain(Check *check, const Chain *chain, unsigned owner) {
    bool alone = true;
    for (unsigned position = 0, block; (block = chain_next(chain, &position));)
        alone &= claim(check, block, owner, !alone);
    return alone;
}

// An F file is read by blocks, since its holes may be vast.
static FsResult read_data(Volume *volume, const FileStatus *status, const Chain *chain) {
    FsResult result = FS_OK;
    if (status->format == 'F') {
        uint8_t data[FS_BLOCK_SIZE];
        for (unsigned position = 0, block; !result && (block = chain_next(chain, &position));)
            result = volume_read_block(volume, block, data);
        return result;
    }
    File *file;
    Record record;
    result = file_open(volume, status->name, status->type, &file);
    while (!result)
        result = file_read(file, FILE_NEXT, &record);
    file_abandon(file);
    return result == FS_END_OF_FILE ? FS_OK : result;
}

static void check_file(Check *check, unsigned slot) {
    Volume *volume = check->volume;
    const Entry *entry = &volume->entries.items[slot];
    const FileStatus *status = &entry->status;
    OwnerText name = owner_text(check, FIRST_FILE + slot);
    bool hidden = entries_find(&volume->entries, status->name, status->type) != entry;
    if (hidden)
        fault(check, "%s: the directory has this name twice", name.text);
    Chain *chain;
    FsResult result = chain_read(volume, status, entry->first_link, &chain);
    claim_first_link(check, fst_link_place(entry->first_link), FIRST_FILE + slot);
    if (claim_chain(check, chain, FIRST_FILE + slot) && !result && !hidden)
        result = read_data(volume, status, chain);
    if (result)
        fault(check, "%s: %s", name.text, volume_error(volume));
    chain_release(volume, chain);
}

static void check_free_quarters(Check *check) {
    const Master *master = &check->volume->master;
    for (size_t i = 0; i < FREE_QUARTER_LIMIT; i++) {
        if (!master->free_quarters[i])
            continue;
        LinkPlace place = fst_link_place(master->free_quarters[i]);
        if (place.block >= SHARED_BLOCK_LIMIT || !volume_has_block(check->volume, place.block) ||
            !check->quarters[place.block] || check->quarters[place.block] >> place.quarter & 1)
            fault(check,
                  "quarter %u of block %u is listed as a free first chain link, but is not one",
                  place.quarter + 1, place.block);
        else
            check->quarters[place.block] |= (uint8_t)(1U << place.quarter);
    }
}

static void check_map(Check *check) {
    const Volume *volume = check->volume;
    unsigned unmarked = 0, first_unmarked = 0, strays = 0, first_stray = 0;
    for (unsigned block = volume->block_count; block; block--) {
        bool marked = block <= volume->master.total && map_has(&volume->master.map, block);
        if (check->owners[block] != NOBODY && !marked) {
            unmarked++;
            first_unmarked = block;
        } else if (check->owners[block] == NOBODY && marked) {
            strays++;
            first_stray = block;
        }
    }
    if (unmarked)
        fault(check,
              "blocks in use that the bit map calls free: %u, from block %u, which belongs to %s",
              unmarked, first_unmarked, owner_text(check, check->owners[first_unmarked]).text);
    if (strays)
        fault(
            check,
            "blocks marked in use that belong to no file: %u, from block %u; FORMAT P C frees them",
            strays, first_stray);
}

unsigned check_volume(Volume *volume, CheckReport *report, void *context) {
    const Master *master = &volume->master;
    Arena *arena = arena_child(volume->arena);
    Check check = {.volume = volume, .report = report, .context = context};
    check.owners = arena_new(arena, (volume->block_count + 1) * sizeof *check.owners);
    check.quarters = arena_new(arena, volume->block_count + 1);

    if (volume_flaw(volume))
        fault(&check, "the disk cannot be written: %s", volume->flaw.text);
    check_size(&check);
    check_counts(&check);
    for (unsigned block = 1; block <= FS_MASTER_BLOCK; block++)
        check.owners[block] = SYSTEM;
    claim_list(&check, master->directory, master->directory_count, DIRECTORY);
    claim_list(&check, master->extensions, master->extension_count, BIT_MAP);
    for (unsigned slot = 0; slot < volume->entries.count; slot++)
        check_file(&check, slot);
    check_free_quarters(&check);
    check_map(&check);
    arena_destroy(arena);
    return check.faults;
}
