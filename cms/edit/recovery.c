// An edit that RESET or a forced logout would lose. It is kept under its filename, with a filetype
// made of
// $, a digit and the start of its own: PROG $1SYSIN. The digit is one that no file has, on any disk
// or in the reader, which takes the edit if no disk has room.
#include "cms/edit/edit.h"
#include "cms/edit/filing.h"
#include "cms/edit/requests.h"
#include "cpu360/ebcdic.h"

enum { LAST_SLOT = 9 };

typedef struct Slot {
    Name name, type;
    enum { SLOT_FREE, SLOT_ON_DISK, SLOT_IN_READER } use;
    Found found;
} Slot;

static void make_tag(uint8_t tag[TAG_SIZE], const Slot *slot, char format) {
    put64(tag + TAG_NAME, slot->name);
    put64(tag + TAG_TYPE, slot->type);
    tag[TAG_FORMAT] = ebcdic(format);
}

static Slot look_at_slot(const Edit *edit, unsigned number) {
    uint8_t type[2 + NAME_SIZE] = {ebcdic('$'), (uint8_t)(ebcdic('0') + number)}, tag[TAG_SIZE];
    put64(type + 2, edit->status.type);
    Slot slot = {.name = edit->status.name != NAME_BLANK ? edit->status.name : name_of("EDTMPTDR"),
                 .type = get64(type)};
    make_tag(tag, &slot, edit->status.format);
    if (disks_find(edit->cms, slot.name, slot.type, MODE_ANY, &slot.found))
        slot.use = SLOT_ON_DISK;
    else if (edit->cms->setting != IN_BATCH && guest_reader_holds(edit->cms->guest, tag))
        slot.use = SLOT_IN_READER;
    return slot;
}

// The highest in use, which is the latest; or 0.
static unsigned latest_slot(const Edit *edit) {
    unsigned number = LAST_SLOT;
    while (number && look_at_slot(edit, number).use == SLOT_FREE)
        number--;
    return number;
}

// Keeping

static bool keep_on_disk(Edit *edit, Disk *disk, const Slot *slot) {
    if (!disk || disk->read_only)
        return false;
    FileStatus status = edit->status;
    status.name = slot->name;
    status.type = slot->type;
    status.mode = FS_ORDINARY_DIGIT;
    volume_rollback(disk->volume); // the logout may have cut a command short
    return !filing_write(edit, disk, &status, false);
}

static bool keep_on_any_disk(Edit *edit, const Slot *slot) {
    Disk *disk = NULL;
    while ((disk = disks_next(edit->cms, disk)))
        if (keep_on_disk(edit, disk, slot))
            return true;
    return false;
}

static const uint8_t *give_record(void *context, size_t number, size_t *length) {
    Edit *edit = context;
    if (number == draft_count(edit->draft))
        return NULL;
    Record record = filing_record(edit, number + 1);
    *length = record.length;
    return record.data;
}

static bool has_unfiled_work(const Edit *edit) {
    return edit && edit->changed && draft_count(edit->draft);
}

void edit_mention_loss(Cms *cms) {
    if (has_unfiled_work(cms->edit))
        guest_say(cms->guest, "YOUR EDIT WAS NOT FILED, AND IS DROPPED.");
}

void edit_rescue(Cms *cms) {
    Edit *edit = cms->edit;
    if (!has_unfiled_work(edit))
        return;
    Slot slot = look_at_slot(edit, (unsigned)min_size(latest_slot(edit) + 1, LAST_SLOT));
    if (slot.use == SLOT_FREE && keep_on_any_disk(edit, &slot)) {
        guest_say(cms->guest, "YOUR EDIT IS KEPT AS %s %s.", name_text(slot.name).text,
                  name_text(slot.type).text);
        return;
    }
    uint8_t tag[TAG_SIZE];
    make_tag(tag, &slot, edit->status.format);
    guest_keep_in_reader(cms->guest, tag, give_record, edit);
}

// Taking up

void edit_mention_rescued(Edit *edit) {
    unsigned number = latest_slot(edit);
    if (!number)
        return;
    Slot slot = look_at_slot(edit, number);
    bool on_disk = slot.use == SLOT_ON_DISK;
    console_type(edit->cms, "AN EDIT OF THIS FILE WAS CUT SHORT, AND IS KEPT %sAS %s %s.",
                 on_disk ? "" : "IN YOUR READER ", name_text(slot.name).text,
                 name_text(slot.type).text);
    console_type(edit->cms, "TO TAKE IT UP, %s%sSAY RECOVER.",
                 draft_count(edit->draft) ? "" : "TYPE A NULL LINE, ",
                 on_disk ? "" : "MAKE ROOM, SAY CMS OFFLINE READ *, AND THEN ");
}

void edit_recover(Edit *edit, Typed *typed) {
    unsigned number = latest_slot(edit);
    Slot slot = look_at_slot(edit, number);
    if (!number) {
        typed_refuse(typed, "NO EDIT OF THIS FILE HAS BEEN CUT SHORT.");
    } else if (slot.use == SLOT_IN_READER) {
        typed_refuse(typed, "IT IS IN YOUR READER; SAY CMS OFFLINE READ * FIRST.");
    } else if (edit->changed) {
        typed_refuse(typed, "YOUR CHANGES WOULD BE LOST; FILE OR QUIT, AND EDIT AGAIN.");
    } else if (filing_read(edit, &slot.found)) {
        edit->recovered = slot.found.status;
        console_type(edit->cms, "%zu LINES RECOVERED.", draft_count(edit->draft));
    }
}

void edit_forget_recovered(Edit *edit) {
    FileStatus kept = edit->recovered;
    edit->recovered.name = 0;
    bool filed_over = kept.name == edit->status.name && kept.type == edit->status.type;
    Found found;
    if (kept.name && !filed_over && disks_find(edit->cms, kept.name, kept.type, MODE_ANY, &found) &&
        !found.disk->read_only && volume_erase(found.disk->volume, kept.name, kept.type))
        disks_fail(edit->cms, 0, found.disk, kept.name, kept.type);
}
