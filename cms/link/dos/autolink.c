// Finding members. AUTOLINK takes the references that the open phase has left, always the lowest
// name in EBCDIC first, so they wait in a binary heap.
#include "cms/link/dos/editor.h"

static bool precedes(const DosEditor *editor, uint32_t a, uint32_t b) {
    return editor->items[a].name < editor->items[b].name;
}

void dos_want(DosEditor *editor, uint32_t reference) {
    editor->wanted =
        arena_grow(editor->arena, editor->wanted, editor->wanted_count + 1, sizeof reference);
    uint32_t *heap = editor->wanted;
    size_t at = editor->wanted_count++;
    for (; at && precedes(editor, reference, heap[(at - 1) / 2]); at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = reference;
}

static uint32_t take_first(DosEditor *editor) {
    uint32_t *heap = editor->wanted;
    size_t count = --editor->wanted_count, at = 0;
    uint32_t first = heap[0], last = heap[count];
    for (size_t child; (child = 2 * at + 1) < count; at = child) {
        child += child + 1 < count && precedes(editor, heap[child + 1], heap[child]);
        if (!precedes(editor, heap[child], last))
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return first;
}

static bool lacks_library(const DosEditor *editor) {
    Words libraries = finder_libraries(editor->finder);
    Found found;
    for (size_t i = 0; i < libraries.count; i++)
        if (!disks_find(editor->cms, libraries.items[i], name_of("TXTLIB"), MODE_ANY, &found))
            return true;
    return false;
}

const InputDeck *dos_find_member(DosEditor *editor, Name name, CardPlace place) {
    const InputDeck *member;
    Error error;
    Finding finding = finder_find(editor->finder, name, BY_MEMBER, &member, &error);
    if (finding == DECK_UNREADABLE)
        dos_fail(editor, lacks_library(editor) ? DOS_NO_LIBRARY : DOS_DISK_ERROR, place,
                 "WHILE LOOKING FOR %s: %s", name_text(name).text, error.text);
    return finding == DECK_FOUND ? member : NULL;
}

Error dos_advice(DosEditor *editor, Name name) {
    const InputDeck *deck;
    Error advice = {""}, ignored;
    if (finder_find_loose(editor->finder, name, BY_SYMBOL, &deck, &ignored) == DECK_FOUND ||
        finder_find(editor->finder, name, BY_SYMBOL, &deck, &ignored) == DECK_FOUND)
        error_set(&advice, "; INCLUDE %s WOULD BRING IT FROM %s", name_text(deck->name).text,
                  deck_name(&deck->found).text);
    return advice;
}

void dos_autolink(DosEditor *editor) {
    while (editor->wanted_count && !editor->failed) {
        cms_poll(editor->cms);
        uint32_t index = take_first(editor);
        if (dos_resolve(editor, index) != NO_INDEX)
            continue;
        DosItem reference = editor->items[index];
        const InputDeck *member = dos_find_member(editor, reference.name, reference.place);
        if (!member)
            continue;
        listing_line(&editor->listing, "LIST    AUTOLINK %s", name_text(reference.name).text);
        uint32_t first = editor->item_count;
        dos_read_autolinked(editor, member);
        for (uint32_t i = first; i < editor->item_count; i++)
            editor->items[i].autolinked = true;
    }
}
