// Where phases go. Each is laid out as it is closed, so that the next PHASE card can be checked,
// and again at the end, when the commons that come before them all have their lengths.
#include "cms/link/dos/editor.h"

#include "cms/link/phases/format.h"

enum { DOS_PAGE_SIZE = 2048 };

static int64_t round_up(int64_t address, int64_t boundary) {
    return (address + boundary - 1) & -boundary;
}

// The commons move every phase up, even one whose origin is an address.
static int64_t anchor_address(const DosEditor *editor, const PhaseDraft *draft) {
    switch (draft->anchor) {
    case AT_AREA:
        return (int64_t)editor->area + editor->common_length;
    case AT_PHASE:
        return editor->drafts[draft->anchor_index].address;
    case AFTER_PHASE:
        return editor->drafts[draft->anchor_index].address +
               editor->drafts[draft->anchor_index].length;
    case AT_ITEM:
        return dos_address(editor, draft->anchor_index);
    case AT_ZERO:
        break;
    }
    return editor->common_length;
}

static void place_sections(DosEditor *editor, PhaseDraft *draft) {
    draft->address = round_up(anchor_address(editor, draft) + draft->displacement,
                              draft->options.page_boundary ? DOS_PAGE_SIZE : SECTION_BOUNDARY);
    int64_t end = draft->address;
    for (size_t i = 0; i < draft->section_count; i++) {
        DosItem *section = &editor->items[draft->sections[i]];
        int64_t address = round_up(end, SECTION_BOUNDARY);
        section->address = (uint32_t)address;
        if (section->length)
            end = address + section->length;
    }
    draft->length = end - draft->address;
}

bool dos_moves(const DosEditor *editor, uint32_t item) {
    const DosItem *home = dos_home(editor, item);
    return home->kind == ITEM_COMMON || editor->drafts[home->phase].movable;
}

// A phase's name comes before a section's. A qualified name is always a section or an entry point.
static bool anchor_at_symbol(DosEditor *editor, PhaseDraft *draft, Origin origin) {
    uint32_t phase =
        table_find(&editor->draft_names, origin.qualifier ? origin.qualifier : origin.symbol);
    uint32_t item = NO_INDEX;
    if (phase != NO_INDEX && origin.qualifier)
        item = table_find(&editor->drafts[phase].definitions, origin.symbol);
    else if (phase == NO_INDEX && !origin.qualifier)
        item = dos_newest(editor, origin.symbol);
    if (item != NO_INDEX && dos_home(editor, item)->kind == ITEM_SECTION) {
        draft->anchor = AT_ITEM;
        draft->anchor_index = item;
        draft->movable = dos_moves(editor, item);
        return true;
    }
    if (phase != NO_INDEX && editor->drafts[phase].name == origin.symbol) {
        draft->anchor = AT_PHASE;
        draft->anchor_index = phase;
        draft->movable = editor->drafts[phase].movable;
        return true;
    }
    if (origin.qualifier)
        dos_error(editor, DOS_UNDEFINED_ORIGIN, draft->place, "NO EARLIER PHASE %s DEFINES %s",
                  name_text(origin.qualifier).text, name_text(origin.symbol).text);
    else
        dos_error(editor, DOS_UNDEFINED_ORIGIN, draft->place,
                  "%s IS NOT AN EARLIER PHASE, SECTION OR ENTRY POINT",
                  name_text(origin.symbol).text);
    return false;
}

static bool take_origin(DosEditor *editor, PhaseDraft *draft, Origin origin) {
    draft->displacement = origin.displacement;
    // Only a phase or a section that is so named can be meant by a later phase's ROOT+d.
    if (origin.kind == ORIGIN_ROOT && origin.displacement && editor->draft_count)
        origin.kind = ORIGIN_SYMBOL;
    draft->is_root = origin.kind == ORIGIN_ROOT;
    if (draft->is_root && editor->draft_count) {
        dos_error(editor, DOS_UNDEFINED_ORIGIN, draft->place,
                  "ONLY THE FIRST PHASE CAN BE THE ROOT, AND THAT IS %s",
                  name_text(editor->drafts->name).text);
        return false;
    }
    if (origin.kind == ORIGIN_SYMBOL && !anchor_at_symbol(editor, draft, origin))
        return false;
    if (origin.kind == ORIGIN_NEXT && editor->draft_count) {
        draft->anchor = AFTER_PHASE;
        draft->anchor_index = editor->draft_count - 1;
        draft->movable = dos_draft(editor)->movable;
    } else if (origin.kind == ORIGIN_ABSOLUTE || origin.kind == ORIGIN_FOREGROUND) {
        draft->anchor = AT_ZERO;
        draft->movable = false;
        draft->self_relocating = origin.kind == ORIGIN_ABSOLUTE && !origin.displacement;
    }
    int64_t address = anchor_address(editor, draft) + draft->displacement;
    if (address < 0)
        dos_error(editor, DOS_NEGATIVE_ORIGIN, draft->place, "THE ORIGIN IS %u BYTES BELOW ZERO",
                  (unsigned)-address);
    return address >= 0;
}

static PhaseDraft new_draft(const DosEditor *editor, Name name, CardPlace place) {
    return (PhaseDraft){name,
                        place,
                        .movable = true,
                        .anchor = AT_AREA,
                        .transfer.item = NO_INDEX,
                        .code.item = NO_INDEX,
                        .skipped = NO_INDEX,
                        .definitions.arena = editor->arena,
                        .references.arena = editor->arena};
}

static void add_draft(DosEditor *editor, PhaseDraft draft) {
    table_add(&editor->draft_names, draft.name, editor->draft_count);
    editor->drafts =
        arena_grow(editor->arena, editor->drafts, editor->draft_count + 1, sizeof draft);
    editor->drafts[editor->draft_count++] = draft;
    editor->last_module = NULL;
}

static void check_text(DosEditor *editor, const PhaseDraft *draft) {
    if (draft->length || draft->implied)
        return;
    Error cause = {""};
    if (draft->skipped != NO_INDEX)
        error_set(&cause, ": THE ROOT HAS %s ALREADY%s",
                  name_text(editor->items[draft->skipped].name).text,
                  editor->items[draft->skipped].autolinked ? ", BY AUTOLINK, WHICH NOAUTO STOPS"
                                                           : "");
    dos_error(editor, DOS_EMPTY_PHASE, draft->place, "PHASE %s HAS NO TEXT, AND IS LEFT OUT%s",
              name_text(draft->name).text, cause.text);
}

void dos_open_phase(DosEditor *editor, const DosStatement *statement, CardPlace place) {
    PhaseDraft draft = new_draft(editor, statement->name, place);
    draft.options = statement->options;
    if (editor->draft_count)
        place_sections(editor, dos_draft(editor));
    uint32_t namesake = table_find(&editor->draft_names, draft.name);
    if (namesake != NO_INDEX) {
        dos_error(editor, DOS_DUPLICATE_PHASE, place, "THERE IS ALREADY A PHASE %s, FROM %s",
                  name_text(draft.name).text, dos_place(editor->drafts[namesake].place).text);
        dos_show(editor, place, statement->name_at);
    } else if (editor->draft_count == DOSLIB_PHASE_LIMIT) {
        dos_fail(editor, DOS_TOO_MANY_PHASES, place, "A LINK MAKES AT MOST %d PHASES",
                 DOSLIB_PHASE_LIMIT);
    } else if (!take_origin(editor, &draft, statement->origin)) {
        dos_show(editor, place, statement->origin.at);
    } else {
        if (editor->draft_count)
            check_text(editor, dos_draft(editor));
        add_draft(editor, draft);
    }
}

void dos_imply_phase(DosEditor *editor, CardPlace place) {
    add_draft(editor, new_draft(editor, editor->listing.name, place));
    dos_draft(editor)->implied = true;
}

static void place_commons(DosEditor *editor) {
    int64_t end = editor->area;
    for (uint32_t i = 0; i < editor->item_count && !editor->failed; i++) {
        DosItem *common = &editor->items[i];
        if (common->kind != ITEM_COMMON || common->target != NO_INDEX)
            continue;
        common->address = (uint32_t)end;
        end = round_up(end + common->length, SECTION_BOUNDARY);
        if (end > PHASE_ADDRESS_LIMIT)
            dos_fail(editor, DOS_BEYOND_STORAGE, common->place, "COMMON \"%s\" WOULD END ABOVE 16M",
                     name_text(common->name).text);
    }
    editor->common_length = (uint32_t)(end - editor->area);
}

void dos_lay_out(DosEditor *editor) {
    place_commons(editor);
    bool has_phase = false;
    for (uint32_t i = 0; i < editor->draft_count && !editor->failed; i++) {
        PhaseDraft *draft = &editor->drafts[i];
        place_sections(editor, draft);
        if (draft->address + draft->length > PHASE_ADDRESS_LIMIT)
            dos_fail(editor, DOS_BEYOND_STORAGE, draft->place, "PHASE %s WOULD END ABOVE 16M",
                     name_text(draft->name).text);
        has_phase |= draft->length != 0;
    }
    if (editor->failed)
        return;
    if (editor->draft_count)
        check_text(editor, dos_draft(editor));
    if (!has_phase)
        dos_fail(editor, DOS_NO_PHASE, (CardPlace){0}, "THERE IS NO PHASE WITH ANY TEXT");
    else if (editor->saw_phase_card && editor->draft_count == 1 && editor->drafts->implied)
        dos_fail(editor, DOS_NO_PHASE, (CardPlace){0}, "NO PHASE CARD IS VALID");
}
