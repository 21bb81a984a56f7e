// Most addresses in the mainline that other modules hold are of its data. But one that may lead to
// a branch must count as a call of the mainline, and so of all the overlays that it calls.
#include "cms/link/olink/link.h"

enum { WORD_SIZE = 4 };

// The words that hold the address of another module's routine, as a table of them starts.
static NameTable find_call_words(const Olink *link) {
    const Member *mainline = &link->members[0];
    NameTable words = {.arena = link->arena};
    for (size_t i = 0; i < mainline->object.relocation_count; i++) {
        const Relocation *constant = &mainline->object.relocations[i];
        OverlayReference reference;
        if (olink_reference(link, 0, constant, &reference) && !reference.is_data)
            table_add(
                &words,
                olink_offset(link, mainline, constant->section, constant->address) / WORD_SIZE, 0);
    }
    return words;
}

void olink_find_calls_of_mainline(const Olink *link, OverlayReference *references, size_t count) {
    if (link->is_system3)
        return;
    NameTable call_words = find_call_words(link);
    for (size_t i = 0; i < count; i++) {
        const OverlayEntry *entry = &link->program.entries[references[i].entry];
        if (entry->module == 0 && (olink_is_code(&link->members[0], entry->offset) ||
                                   table_find(&call_words, entry->offset / WORD_SIZE) != NO_INDEX))
            references[i].is_data = false;
    }
}
