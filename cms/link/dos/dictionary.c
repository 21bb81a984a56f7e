// A name may be defined once in each phase. A reference reaches the first of these that there is:
//
//   its own phase's definition
//   the newest definition when it was read, unless the name is privileged
//   the next definition after that
//   a common
#include "cms/link/dos/editor.h"

static DosItem *add_item(DosEditor *editor, ItemKind kind, const Symbol *symbol, CardPlace place) {
    editor->items =
        arena_grow(editor->arena, editor->items, editor->item_count + 1, sizeof *editor->items);
    DosItem *item = &editor->items[editor->item_count++];
    *item = (DosItem){symbol->kind == SYMBOL_PRIVATE ? NAME_BLANK : symbol->name,
                      kind,
                      editor->draft_count - 1,
                      place,
                      symbol->address,
                      .length = symbol->length,
                      .target = NO_INDEX,
                      .next_label = NO_INDEX,
                      .last_label = editor->item_count - 1,
                      .next_namesake = NO_INDEX};
    return item;
}

static Namesakes namesakes_of(const DosEditor *editor, Name name) {
    uint32_t index = table_find(&editor->names, name);
    return index == NO_INDEX ? (Namesakes){NO_INDEX, NO_INDEX, NO_INDEX} : editor->namesakes[index];
}

static Namesakes *enter_name(DosEditor *editor, Name name) {
    if (table_add(&editor->names, name, editor->namesake_count)) {
        editor->namesakes = arena_grow(editor->arena, editor->namesakes, editor->namesake_count + 1,
                                       sizeof(Namesakes));
        editor->namesakes[editor->namesake_count++] = (Namesakes){NO_INDEX, NO_INDEX, NO_INDEX};
    }
    return &editor->namesakes[table_find(&editor->names, name)];
}

uint32_t dos_newest(const DosEditor *editor, Name name) {
    return namesakes_of(editor, name).newest;
}

// Enters the item that was added last.
static void define(DosEditor *editor, Name name) {
    uint32_t index = editor->item_count - 1;
    Namesakes *namesakes = enter_name(editor, name);
    if (namesakes->newest == NO_INDEX)
        namesakes->first = index;
    else
        editor->items[namesakes->newest].next_namesake = index;
    namesakes->newest = index;
    table_add(&dos_draft(editor)->definitions, name, index);
}

static bool autolinks(const DosEditor *editor) {
    return !editor->actions.no_autolink && !dos_draft(editor)->options.no_autolink;
}

static bool is_privileged(const DosEditor *editor, Name name, const char *pattern) {
    return autolinks(editor) && name_matches(name, name_of(pattern));
}

// The root's definition, if the open phase may use it.
static uint32_t in_root(const DosEditor *editor, Name name) {
    return editor->drafts->is_root && !is_privileged(editor, name, "IBM*")
               ? table_find(&editor->drafts->definitions, name)
               : NO_INDEX;
}

static void tell_clash(DosEditor *editor, MessageNumber number, CardPlace place, uint32_t other) {
    static const char *const kinds[] = {
        [ITEM_SECTION] = "A SECTION", [ITEM_LABEL] = "AN ENTRY POINT", [ITEM_COMMON] = "A COMMON"};
    const DosItem *item = &editor->items[other];
    dos_error(editor, number, place, "%s IS ALREADY %s IN PHASE %s, FROM %s",
              name_text(item->name).text, kinds[item->kind],
              name_text(editor->drafts[item->phase].name).text, dos_place(item->place).text);
}

// A section with a common's name is that common, and has room for its longest declaration.
static void serve(DosEditor *editor, uint32_t common, uint32_t section) {
    DosItem *area = &editor->items[common];
    if (area->target == NO_INDEX)
        area->target = section;
    if (area->target != NO_INDEX && editor->items[area->target].length < area->length)
        editor->items[area->target].length = area->length;
}

uint32_t dos_add_section(DosEditor *editor, const Symbol *symbol, CardPlace place, bool *placed) {
    PhaseDraft *draft = dos_draft(editor);
    bool named = symbol->kind == SYMBOL_SECTION && symbol->name != NAME_BLANK;
    uint32_t own = named ? table_find(&draft->definitions, symbol->name) : NO_INDEX;
    uint32_t root = named ? in_root(editor, symbol->name) : NO_INDEX;
    *placed = false;
    if (own != NO_INDEX && editor->items[own].kind == ITEM_LABEL)
        tell_clash(editor, DOS_DUPLICATE_ENTRY, place, own);
    if (own != NO_INDEX)
        return own;
    if (root != NO_INDEX && editor->items[root].kind == ITEM_SECTION)
        return draft->skipped = root;
    *placed = true;
    uint32_t index = editor->item_count;
    add_item(editor, ITEM_SECTION, symbol, place);
    draft->sections =
        arena_grow(editor->arena, draft->sections, draft->section_count + 1, sizeof index);
    draft->sections[draft->section_count++] = index;
    if (!named)
        return index;
    define(editor, symbol->name);
    uint32_t common = namesakes_of(editor, symbol->name).common;
    if (common != NO_INDEX)
        serve(editor, common, index);
    return index;
}

// Whether a definition is at a label's place in a section of the same name.
static bool is_copy(const DosEditor *editor, uint32_t other, const Symbol *label, uint32_t owner) {
    const DosItem *item = &editor->items[other];
    const DosItem *section = item->kind == ITEM_LABEL ? &editor->items[item->target] : item;
    return item->assembled == label->address && section->name == editor->items[owner].name &&
           (section->name != NAME_BLANK || section == &editor->items[owner]);
}

void dos_add_label(DosEditor *editor, const Symbol *symbol, CardPlace place, uint32_t owner) {
    Namesakes known = namesakes_of(editor, symbol->name);
    if (known.common != NO_INDEX) {
        tell_clash(editor, DOS_COMMON_IS_ENTRY, place, known.common);
        return;
    }
    if (known.newest != NO_INDEX) {
        bool own = editor->items[known.newest].phase == editor->draft_count - 1;
        bool copy = is_copy(editor, known.newest, symbol, owner);
        if (own && !copy) {
            tell_clash(editor, DOS_DUPLICATE_ENTRY, place, known.newest);
            editor->harmless_errors++;
        }
        if (own || (copy && editor->items[owner].kind == ITEM_COMMON))
            return;
        editor->possible_duplicate |= !copy;
    }
    add_item(editor, ITEM_LABEL, symbol, place)->target = owner;
    DosItem *section = &editor->items[owner];
    editor->items[section->last_label].next_label = editor->item_count - 1;
    section->last_label = editor->item_count - 1;
    define(editor, symbol->name);
}

uint32_t dos_add_common(DosEditor *editor, const Symbol *symbol, CardPlace place) {
    Namesakes *known = enter_name(editor, symbol->name);
    if (known->newest != NO_INDEX && editor->items[known->newest].kind == ITEM_LABEL) {
        tell_clash(editor, DOS_COMMON_IS_ENTRY, place, known->newest);
        return known->newest;
    }
    if (known->common == NO_INDEX) {
        known->common = editor->item_count;
        add_item(editor, ITEM_COMMON, symbol, place);
    }
    DosItem *common = &editor->items[known->common];
    common->length = (uint32_t)max_size(common->length, symbol->length);
    serve(editor, known->common, known->newest);
    return known->common;
}

// Only a true external reference is sought: not a weak one, nor a section that was left out.
uint32_t dos_add_reference(DosEditor *editor, const Symbol *symbol, CardPlace place) {
    Name name = symbol->name;
    NameTable *references = &dos_draft(editor)->references;
    if (table_add(references, name, editor->item_count)) {
        DosItem *added = add_item(editor, ITEM_REFERENCE, symbol, place);
        added->target = added->last_seen = dos_newest(editor, name);
    }
    uint32_t index = table_find(references, name);
    DosItem *reference = &editor->items[index];
    reference->strong |= symbol->kind != SYMBOL_WEAK;
    if (symbol->kind != SYMBOL_EXTERNAL || reference->sought || !autolinks(editor))
        return index;
    reference->sought = true;
    if (is_privileged(editor, name, "IJ*") || is_privileged(editor, name, "IBM*"))
        reference->target = in_root(editor, name);
    if (dos_resolve(editor, index) == NO_INDEX)
        dos_want(editor, index);
    return index;
}

uint32_t dos_resolve(const DosEditor *editor, uint32_t item) {
    if (item == NO_INDEX || editor->items[item].kind != ITEM_REFERENCE)
        return item;
    const DosItem *reference = &editor->items[item];
    uint32_t own = table_find(&editor->drafts[reference->phase].definitions, reference->name);
    if (own != NO_INDEX)
        return own;
    if (reference->target != NO_INDEX)
        return reference->target;
    Namesakes known = namesakes_of(editor, reference->name);
    uint32_t next = reference->last_seen == NO_INDEX
                        ? known.first
                        : editor->items[reference->last_seen].next_namesake;
    return next != NO_INDEX ? next : known.common;
}

const DosItem *dos_home(const DosEditor *editor, uint32_t item) {
    while (editor->items[item].target != NO_INDEX)
        item = editor->items[item].target;
    return &editor->items[item];
}

uint32_t dos_address(const DosEditor *editor, uint32_t item) {
    const DosItem *named = &editor->items[item];
    uint32_t offset =
        named->kind == ITEM_LABEL ? named->assembled - editor->items[named->target].assembled : 0;
    return dos_home(editor, item)->address + offset;
}
