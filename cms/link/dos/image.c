// Drafts become phases. All of a phase's text is stored before any constant is relocated, so what a
// REP card stores is relocated too.
#include "cms/link/dos/editor.h"

#include "cpu360/storage.h"

// More than any library holds. It keeps a link's memory in bounds.
enum { TOTAL_LENGTH_LIMIT = 32 << 20 };

static uint32_t address_of(const DosEditor *editor, ItemOffset at) {
    return dos_address(editor, at.item) + at.offset;
}

static bool holds(const Phase *phase, uint32_t address, uint32_t length) {
    return address >= phase->address &&
           (uint64_t)address + length <= phase->address + phase->length;
}

static void store_texts(DosEditor *editor, const PhaseDraft *draft, const Phase *phase,
                        uint8_t *image) {
    for (size_t i = 0; i < draft->text_count; i++) {
        const DosText *text = &draft->texts[i];
        uint32_t address = address_of(editor, text->at);
        if (holds(phase, address, text->length))
            memcpy(image + (address - phase->address), text->bytes, text->length);
        else
            dos_error(editor, DOS_OUTSIDE_PHASE, text->place,
                      "%u BYTES AT %06X ARE OUTSIDE PHASE %s, %06X TO %06X", text->length,
                      address & ADDRESS_MASK, name_text(phase->name).text, phase->address,
                      phase->address + phase->length - 1);
    }
}

static void note_unresolved(DosEditor *editor, uint32_t reference) {
    editor->unresolved_constants++;
    if (reference == NO_INDEX)
        editor->nameless_constants++;
    else
        editor->items[reference].used = true;
}

static void relocate(DosEditor *editor, const PhaseDraft *draft, Phase *phase, uint8_t *image) {
    PhaseItem *items = arena_keep(editor->arena, draft->constant_count * sizeof *items);
    phase->items = items;
    for (size_t i = 0; i < draft->constant_count; i++) {
        DosConstant constant = draft->constants[i];
        uint32_t address = address_of(editor, constant.at);
        uint32_t target = dos_resolve(editor, constant.distance.item);
        if (!holds(phase, address, constant.length)) {
            editor->outside_constants++;
        } else if (target == NO_INDEX) {
            note_unresolved(editor, constant.distance.item);
        } else {
            constant_relocate(image + (address - phase->address), constant.length,
                              constant.negative,
                              address_of(editor, (ItemOffset){target, constant.distance.offset}));
            const DosItem *home = dos_home(editor, target);
            bool foreign = home->kind == ITEM_COMMON || &editor->drafts[home->phase] != draft;
            if (phase->type & PHASE_RELOCATABLE && dos_moves(editor, target))
                items[phase->item_count++] =
                    (PhaseItem){address, constant.length, constant.negative, foreign};
        }
    }
}

static void refuse_transfer(DosEditor *editor, CardPlace place, Name name) {
    dos_warn(editor, place, "INVALID TRANSFER LABEL: NO PHASE DEFINES %s, SO IT IS IGNORED",
             name_text(name).text);
}

// What the ENTRY card names, by preference in this phase.
static uint32_t entry_item(DosEditor *editor, const PhaseDraft *draft) {
    uint32_t item = table_find(&draft->definitions, editor->entry_name);
    if (item == NO_INDEX)
        item = dos_newest(editor, editor->entry_name);
    if (item == NO_INDEX)
        refuse_transfer(editor, editor->entry_place, editor->entry_name);
    return item;
}

static uint32_t transfer_address(DosEditor *editor, const PhaseDraft *draft, bool is_first) {
    uint32_t item = is_first && editor->entry_name ? entry_item(editor, draft) : NO_INDEX;
    if (item != NO_INDEX)
        return dos_address(editor, item);
    item = dos_resolve(editor, draft->transfer.item);
    if (item != NO_INDEX)
        return address_of(editor, (ItemOffset){item, draft->transfer.offset});
    if (draft->transfer.item != NO_INDEX)
        refuse_transfer(editor, editor->items[draft->transfer.item].place,
                        editor->items[draft->transfer.item].name);
    return draft->code.item != NO_INDEX ? address_of(editor, draft->code)
                                        : (uint32_t)draft->address;
}

static uint8_t type_of(const DosEditor *editor, const PhaseDraft *draft) {
    return (draft->self_relocating ? PHASE_SELF_RELOCATING : 0) |
           (draft->movable && !editor->actions.no_relocation ? PHASE_RELOCATABLE : 0) |
           (draft->options.sva ? PHASE_SVA : 0);
}

static void build(DosEditor *editor, const PhaseDraft *draft) {
    uint8_t *image = arena_new(editor->arena, (size_t)draft->length);
    Phase phase = {.name = draft->name,
                   .type = type_of(editor, draft),
                   .address = (uint32_t)draft->address,
                   .length = (uint32_t)draft->length,
                   .entry = transfer_address(editor, draft, !editor->phase_count) & ADDRESS_MASK,
                   .area = editor->area,
                   .common_length = editor->common_length,
                   .text = image};
    store_texts(editor, draft, &phase, image);
    relocate(editor, draft, &phase, image);
    editor->phases[editor->phase_count++] = phase;
    if (editor->common_length && !draft->self_relocating &&
        phase.address < phase.area + phase.common_length &&
        phase.address + phase.length > phase.area)
        dos_warn(editor, draft->place, "PHASE %s OVERLAYS THE COMMONS, %06X TO %06X",
                 name_text(phase.name).text, phase.area, phase.area + phase.common_length - 1);
}

void dos_build_phases(DosEditor *editor) {
    editor->phases = arena_new(editor->arena, editor->draft_count * sizeof *editor->phases);
    int64_t total = 0;
    for (uint32_t i = 0; i < editor->draft_count && !editor->failed; i++) {
        cms_poll(editor->cms);
        const PhaseDraft *draft = &editor->drafts[i];
        total += draft->length;
        if (total > TOTAL_LENGTH_LIMIT)
            dos_fail(editor, DOS_LIBRARY_FULL, draft->place,
                     "WITH %s, THE PHASES ARE MORE THAN A LIBRARY CAN HOLD",
                     name_text(draft->name).text);
        else if (draft->length)
            build(editor, draft);
    }
}
