// Reads `fn OLINK`, and parts its statements from the decks among them.
#include "cms/link/olink/statement.h"
#include "cms/nucleus/lookup.h"
#include "cms/object/control.h"

static bool read_lines(Olink *link, const Found *found, InputLines *lines) {
    InputLine *items = arena_new(link->arena, found->status.records * sizeof *items);
    *lines = (InputLines){.items = items};
    File *file;
    FsResult result = lookup_open(found, &file);
    while (result == FS_OK && lines->count < found->status.records) {
        cms_poll(link->cms);
        Record record;
        if ((result = file_read(file, FILE_NEXT, &record)) != FS_OK)
            break;
        size_t length = max_size(record.length, CARD_SIZE);
        uint8_t *text = memset(arena_keep(link->arena, length), EBCDIC_BLANK, length);
        memcpy(text, record.data, record.length);
        items[lines->count] = (InputLine){text, length, (uint32_t)lines->count + 1};
        lines->count++;
    }
    file_abandon(file);
    if (result != FS_OK)
        olink_say(link, UNREADABLE, 'T', deck_name(found).text, "%s.",
                  disks_cause(found->disk).text);
    return result == FS_OK;
}

static void add_inclusion(Olink *link, Inclusion inclusion) {
    Request *request = &link->request;
    request->inclusions = arena_grow(link->arena, request->inclusions, request->inclusion_count + 1,
                                     sizeof inclusion);
    request->inclusions[request->inclusion_count++] = inclusion;
}

// Any other text is a faulty statement. System/3's records always hold some binary.
static bool belongs_to_a_deck(const InputLine *line) {
    Control control;
    Error fault;
    return olink_verb_of(line) == VERB_NONE &&
           (ebcdic_graphic_span(line->text, CARD_SIZE) < CARD_SIZE ||
            !control_read(line->text, &control, &fault) || control.kind != CONTROL_NONE);
}

static void take_deck(Olink *link, InputLines *lines) {
    size_t first = lines->next;
    while (lines->next < lines->count &&
           (belongs_to_a_deck(&lines->items[lines->next]) ||
            olink_verb_of(&lines->items[lines->next]) == VERB_COMMENT))
        lines->next++;
    while (olink_verb_of(&lines->items[lines->next - 1]) == VERB_COMMENT)
        lines->next--;
    InputDeck *deck = arena_keep(link->arena, sizeof *deck);
    *deck = link->request.file;
    deck->first = (uint32_t)first + 1;
    deck->run.count = lines->next - first;
    deck->run.cards = arena_new(link->arena, deck->run.count * CARD_SIZE);
    for (size_t i = 0; i < deck->run.count; i++)
        memcpy(deck->run.cards[i], lines->items[first + i].text, CARD_SIZE);
    listing_line(&link->listing, "   (A DECK OF %zu CARDS)", deck->run.count);
    add_inclusion(link, (Inclusion){.deck = deck});
}

static void look_past_end(Olink *link, const InputLines *lines) {
    for (size_t i = lines->next; i < lines->count; i++) {
        if (olink_verb_of(&lines->items[i]) != VERB_COMMENT) {
            olink_say_of(link, IGNORED, 'W', (Word){.line = &lines->items[i]},
                         "THIS AND ALL ELSE AFTER THE END STATEMENT IS IGNORED.");
            return;
        }
    }
}

static void read_statements(Olink *link, InputLines *lines) {
    Statement statement = {.verb = VERB_NONE};
    while (statement.verb != VERB_END && lines->next < lines->count) {
        cms_poll(link->cms);
        if (belongs_to_a_deck(&lines->items[lines->next]))
            take_deck(link, lines);
        else if (olink_read_statement(link, lines, &statement))
            olink_obey(link, &statement);
    }
    look_past_end(link, lines);
    listing_blank(&link->listing);
}

void olink_read_request(Olink *link) {
    Request *request = &link->request;
    *request = (Request){.name = link->name, .retain = 'T', .old_names.arena = link->arena};
    Found found;
    InputLines lines;
    if (!disks_find(link->cms, link->name, name_of("OLINK"), MODE_ANY, &found)) {
        add_inclusion(link, (Inclusion){.name.name = link->name});
        return;
    }
    request->file = (InputDeck){.found = found, .first = 1};
    if (read_lines(link, &found, &lines))
        read_statements(link, &lines);
}
