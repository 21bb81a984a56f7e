// The text is one section, assembled at the phase's load address. A blank common stands for all the
// commons of its link, and for the start of the program area: a constant that refers to anything
// outside the phase refers to that.
#include "cms/link/phases/punch.h"

#include "base/snippet.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/layout.h"
#include "cms/nucleus/unitrecord.h"
#include "cms/object/writer.h"

enum { SECTION, COMMON }; // in the module's symbols

static void add_card(void *context, const uint8_t *card) {
    PunchedDeck *deck = context;
    cardrun_add(&deck->run, deck->cms->scratch, card);
}

// The commons will move an absolute phase up again.
static uint32_t lift_of(const Phase *phase) {
    return phase->address > phase->common_length ? phase->common_length : 0;
}

static void add_statement(PunchedDeck *deck, const Phase *phase) {
    Snippet text = {0};
    snippet_add(&text, " PHASE %s,", name_text(phase->name).text);
    uint32_t start = phase->area + phase->common_length;
    if (phase_is_self_relocating(phase))
        snippet_add(&text, "+0");
    else if (!phase_is_relocatable(phase))
        snippet_add(&text, "+X'%06X'", phase->address - lift_of(phase));
    else if (phase->address >= start)
        snippet_add(&text, "S+X'%06X'", phase->address - start);
    else
        snippet_add(&text, "S-X'%06X'", start - phase->address);
    snippet_add(&text, ",NOAUTO%s", phase->type & PHASE_SVA ? ",SVA" : "");
    uint8_t card[CARD_SIZE];
    ebcdic_field(card, sizeof card, text.text);
    add_card(deck, card);
}

static bool needs_common(const Phase *phase) {
    for (size_t i = 0; i < phase->item_count; i++)
        if (phase->items[i].foreign)
            return true;
    return phase->type & (PHASE_RELOCATABLE | PHASE_SELF_RELOCATING) ? phase->common_length
                                                                     : lift_of(phase);
}

static void add_relocation(ObjectModule *module, const Phase *phase, uint8_t *text,
                           PhaseItem item) {
    if (item.foreign)
        constant_relocate(text + (item.address - phase->address), item.length, !item.negative,
                          phase->area);
    module_add_relocation(module,
                          (Relocation){item.foreign ? COMMON : SECTION, SECTION, item.address,
                                       RELOCATION_A, item.length, .negative = item.negative});
}

// DOSLKED fills what no card does with zeros.
static void add_text(ObjectModule *module, const Phase *phase, const uint8_t *text) {
    for (uint32_t done = 0, size; done < phase->length; done += size) {
        size = (uint32_t)min_size(phase->length - done, CARD_DATA_SIZE);
        if (!done || bytes_span(text + done, size, 0, 0) < size)
            module_extend_text(module, (Text){SECTION, phase->address + done, .length = size},
                               text + done);
    }
}

void punch_phase(PunchedDeck *deck, Arena *arena, const Phase *phase) {
    ObjectModule module = {.arena = arena, .entry = {true, SECTION, phase->entry}};
    module_add_symbol(
        &module, (Symbol){phase->name, SYMBOL_SECTION, phase->address, .length = phase->length});
    if (needs_common(phase))
        module_add_symbol(&module,
                          (Symbol){NAME_BLANK, SYMBOL_COMMON, .length = phase->common_length});
    uint8_t *text = memcpy(arena_new(arena, phase->length), phase->text, phase->length);
    for (size_t i = 0; i < phase->item_count; i++)
        add_relocation(&module, phase, text, phase->items[i]);
    add_text(&module, phase, text);
    add_statement(deck, phase);
    module_write(&module, NAME_BLANK, add_card, deck);
}

bool punch_to_spool(const PunchedDeck *deck, Name name) {
    Cms *cms = deck->cms;
    UnitResult result = UNIT_OK;
    for (size_t i = 0; i < deck->run.count && result == UNIT_OK; i++) {
        cms_poll(cms);
        result = unitrecord_punch(cms, deck->run.cards[i], CARD_SIZE);
    }
    if (result != UNIT_OK)
        console_type(cms, "%s.", unitrecord_cause(PUNCH_DEVICE, result).text);
    return result != UNIT_MISSING && unitrecord_close(cms, PUNCH_DEVICE, name, name_of("TEXT")) &&
           result == UNIT_OK;
}

bool punch_to_disk(const PunchedDeck *deck, Name name, bool may_replace) {
    Cms *cms = deck->cms;
    FileStatus status = {name, name_of("TEXT"), FS_ORDINARY_DIGIT, .record_length = CARD_SIZE,
                         .records = (uint32_t)deck->run.count};
    Found old;
    if (!may_replace && disks_find(cms, name, status.type, MODE_ANY, &old))
        return console_fail(cms, false,
                            "%s EXISTS ALREADY: NAME THE NEW FILE AFTER THE OPTION DISK.",
                            deck_name(&old).text);
    Disk *disk = disks_for_writing(cms, ANY_DISK);
    return disk && (deck_store(cms, disk, status, deck->run.cards) == FS_OK ||
                    disks_fail(cms, false, disk, name, status.type));
}
