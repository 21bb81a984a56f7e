#include "tests/cms/link/dos/rig.h"

#include "cms/link/phases/format.h"
#include "cpu360/ebcdic.h"

#include <unistd.h>

enum { WORD_LIMIT = 40 };

void doslnk_write(Scratch *scratch, const char *cards) {
    Cards deck = {.arena = scratch->arena};
    cards_punch(&deck, "%s", cards);
    scratch_write(scratch, "in/x.doslnk", deck.bytes, deck.count * CARD_SIZE);
}

static Contents take_file(Scratch *scratch, const char *name) {
    Contents file = {(uint8_t *)"", 0};
    if (scratch_exists(scratch, name)) {
        file.bytes = (uint8_t *)scratch_read(scratch, name, &file.size);
        unlink(scratch_path(scratch, name));
    }
    return file;
}

Linked doslnk_link(Scratch *scratch, const char *const *commands) {
    const char *words[WORD_LIMIT + 1] = {"run",   "--in",  "in",      "--out",
                                         "x.map", "--out", "x.doslib"};
    for (size_t count = 7; *commands; commands++) {
        assert_true(count + 2 <= WORD_LIMIT);
        words[count++] = "-c";
        words[count++] = *commands;
    }
    Outcome outcome = scratch_run(scratch, "", words);
    const char *listing = (const char *)take_file(scratch, "x.map").bytes;
    const char *headings = strstr(listing, "REL-FR\n");
    return (Linked){outcome.status, outcome.out, listing,
                    headings ? headings + strlen("REL-FR\n") : "", take_file(scratch, "x.doslib")};
}

Phase doslnk_phase(Scratch *scratch, Linked linked, const char *name) {
    const uint8_t *bytes = linked.library.bytes;
    DoslibHeader header = {0};
    DoslibEntry entry;
    Phase phase = {0};
    Error error;
    assert_true(linked.library.size && doslib_unpack_header(bytes, &header, &error));
    for (size_t i = 0; i < header.count; i++) {
        assert_true(doslib_unpack_entry(
            bytes + doslib_offset(header.directory) + i * DOSLIB_ENTRY_SIZE, &entry, &error));
        if (name_is(entry.phase.name, name))
            assert_true(doslib_unpack_phase(bytes + doslib_offset(entry.phase.disk_address), &entry,
                                            scratch->arena, &phase, &error));
    }
    assert_non_null(phase.text);
    return phase;
}

const char *doslnk_text(Scratch *scratch, Linked linked, const char *name) {
    Phase phase = doslnk_phase(scratch, linked, name);
    return bytes_to_hex(scratch->arena, phase.text, phase.length);
}
