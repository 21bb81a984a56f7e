// The input is a stack of streams: the file that the command names, and members within it. A PHASE
// card, or the end, first lets AUTOLINK complete the phase that is open.
#include "cms/link/dos/modules.h"

enum { NESTING_LIMIT = 5 };

typedef struct Stream {
    CardPlace place; // of the card in hand
    unsigned depth;
    bool autolinked;
    Selection *selection; // for a member of which only some sections are wanted
    uint32_t next_module; // the first card of one that lies ahead, if it is above `place`
    bool module_used;     // the open phase has chosen from that module, so it is passed over
} Stream;

static void read_stream(DosEditor *editor, Stream stream);

static void list_card(DosEditor *editor, CardPlace place) {
    char text[EBCDIC_TEXT_SIZE(CARD_SIZE)];
    ebcdic_to_text(text, dos_card(place), CARD_SIZE);
    listing_line(&editor->listing, "LIST    %s", text + (text[0] == ' '));
}

static void refuse(DosEditor *editor, const Stream *stream, MessageNumber number,
                   const char *cause) {
    dos_error(editor, number, stream->place, "%s", cause);
    dos_show(editor, stream->place, SIZE_MAX);
}

static void check_selection(DosEditor *editor, const Stream *stream, const Selection *selection,
                            CardPlace source) {
    for (size_t i = 0; i < selection->list.count && !editor->ended; i++)
        if (!selection->found[i])
            dos_error(editor, DOS_NO_MEMBER, stream->place, "THERE IS NO SECTION %s IN %s%s",
                      name_text(selection->list.names[i]).text, source.card ? "THE MODULE AT " : "",
                      dos_place(source).text);
}

static bool is_in_deck(CardPlace place) {
    return place.card <= place.deck->run.count;
}

static void include_from_stream(DosEditor *editor, Stream *stream, Selection *selection) {
    CardPlace start = {stream->place.deck,
                       (uint32_t)max_size(stream->next_module, stream->place.card)};
    while (is_in_deck(start) && !dos_starts_module(dos_card(start)))
        start.card++;
    stream->next_module = start.card;
    if (!is_in_deck(start)) {
        refuse(editor, stream, DOS_INPUT_ENDED,
               "THE INPUT ENDS BEFORE ANY MODULE THAT COULD HAVE THESE SECTIONS");
        return;
    }
    DosModule *module = dos_module_at(editor, start);
    if (module)
        dos_include(editor, module, selection);
    check_selection(editor, stream, selection, start);
    stream->module_used = true;
}

static void include_member(DosEditor *editor, const Stream *stream, const DosStatement *statement,
                           Selection *selection) {
    const InputDeck *member = dos_find_member(editor, statement->name, stream->place);
    if (member) {
        read_stream(editor, (Stream){{member, 1},
                                     stream->depth + 1,
                                     stream->autolinked,
                                     .selection = selection->list.count ? selection : NULL});
        check_selection(editor, stream, selection, (CardPlace){member, 0});
    } else if (!editor->failed) {
        NameText name = name_text(statement->name);
        dos_error(editor, DOS_NO_MEMBER, stream->place,
                  "THERE IS NO FILE %s TEXT, AND NO GLOBAL TXTLIB HAS A MEMBER %s%s", name.text,
                  name.text, dos_advice(editor, statement->name).text);
        dos_show(editor, stream->place, statement->name_at);
    }
}

static void include(DosEditor *editor, Stream *stream, const DosStatement *statement) {
    Selection selection = {statement->sections, {false}};
    if (selection.list.count && stream->selection)
        refuse(editor, stream, DOS_NESTED_LIST,
               "A MEMBER THAT IS INCLUDED WITH A LIST OF SECTIONS CANNOT GIVE ANOTHER LIST");
    else if (!statement->name)
        include_from_stream(editor, stream, &selection);
    else if (stream->depth == NESTING_LIMIT)
        refuse(editor, stream, DOS_TOO_DEEP, "INCLUDES NEST ONLY 5 DEEP, AND THIS IS THE SIXTH");
    else
        include_member(editor, stream, statement, &selection);
}

// For job control, INCLUDE alone announced a deck.
static bool announces_module(const Stream *stream, const DosStatement *statement) {
    CardPlace next = {stream->place.deck, stream->place.card + 1};
    return statement->verb == VERB_INCLUDE && statement->fault == DOS_NO_OPERAND &&
           statement->fault_at == statement->name_at && is_in_deck(next) &&
           dos_starts_module(dos_card(next));
}

static void obey(DosEditor *editor, Stream *stream, const DosStatement *statement) {
    if (statement->verb == VERB_INCLUDE) {
        include(editor, stream, statement);
    } else if (statement->verb == VERB_REP) {
        dos_patch(editor, statement->patch, stream->place);
    } else if (statement->verb == VERB_ACTION) {
        refuse(editor, stream, DOS_UNKNOWN_VERB, "ACTION MUST COME BEFORE ALL OTHER CARDS");
    } else if (statement->verb == VERB_PHASE && stream->autolinked) {
        refuse(editor, stream, DOS_AUTOLINKED_PHASE,
               "A MEMBER THAT AUTOLINK BRINGS IN CANNOT START A PHASE");
    } else if (statement->verb == VERB_PHASE) {
        dos_open_phase(editor, statement, stream->place);
    } else if (!stream->autolinked) {
        editor->entry_name = statement->name;
        editor->entry_place = stream->place;
        editor->ended = true;
    }
}

static void take_statement(DosEditor *editor, Stream *stream) {
    DosStatement statement;
    statement_read(dos_card(stream->place), &statement, &(Actions){0});
    if (statement.verb == VERB_NONE)
        return;
    editor->saw_phase_card |= statement.verb == VERB_PHASE && !stream->autolinked;
    if ((statement.verb == VERB_PHASE || statement.verb == VERB_ENTRY) && !statement.fault &&
        !stream->autolinked)
        dos_autolink(editor);
    if (editor->failed)
        return;
    list_card(editor, stream->place);
    stream->module_used &= statement.verb != VERB_PHASE;
    if (!statement.fault)
        obey(editor, stream, &statement);
    else if (!announces_module(stream, &statement))
        dos_statement_fault(editor, stream->place, &statement);
}

static void take_module(DosEditor *editor, Stream *stream) {
    DosModule *module = dos_module_at(editor, stream->place);
    if (!module)
        return;
    if (!stream->module_used)
        dos_include(editor, module, stream->selection);
    stream->module_used = false;
    stream->place.card = module->end_card;
}

// Whether it would have mattered if it had come before the ENTRY card.
static bool matters(const Stream *stream, CardPlace place) {
    if (card_kind(dos_card(place)) != CARD_STATEMENT)
        return card_kind(dos_card(place)) == CARD_TXT && stream->next_module < stream->place.card;
    DosStatement statement;
    statement_read(dos_card(place), &statement, &(Actions){0});
    return statement.verb == VERB_PHASE || statement.verb == VERB_INCLUDE ||
           statement.verb == VERB_REP || (statement.verb == VERB_ENTRY && statement.name);
}

static void tell_unread(DosEditor *editor, const Stream *stream) {
    for (CardPlace place = stream->place; is_in_deck(place); place.card++) {
        if (matters(stream, place)) {
            dos_warn(editor, stream->place,
                     "FROM HERE ON NO CARD IS READ, AS ENTRY IN %s ENDS ALL INPUT",
                     dos_place(editor->entry_place).text);
            return;
        }
    }
}

static void read_stream(DosEditor *editor, Stream stream) {
    for (; is_in_deck(stream.place) && !editor->ended; stream.place.card++) {
        cms_poll(editor->cms);
        const uint8_t *card = dos_card(stream.place);
        if (dos_starts_module(card))
            take_module(editor, &stream);
        else if (card_kind(card) == CARD_STATEMENT)
            take_statement(editor, &stream);
        else if (card_kind(card) == CARD_REP)
            dos_patch(editor, card, stream.place);
        else
            dos_refuse_card(editor, stream.place);
    }
    if (!editor->failed)
        tell_unread(editor, &stream);
}

void dos_read_autolinked(DosEditor *editor, const InputDeck *member) {
    read_stream(editor, (Stream){{member, 1}, .depth = 1, .autolinked = true});
}

// Returns the place of the first other card. The heading, which shows the actions, comes before any
// message, so they are read twice.
static CardPlace read_actions(DosEditor *editor, const InputDeck *deck, bool telling) {
    CardPlace place = {deck, 1};
    for (; is_in_deck(place) && card_kind(dos_card(place)) == CARD_STATEMENT; place.card++) {
        DosStatement statement;
        statement_read(dos_card(place), &statement, &editor->actions);
        if (statement.verb != VERB_ACTION && statement.verb != VERB_NONE)
            break;
        if (telling && statement.fault)
            dos_statement_fault(editor, place, &statement);
    }
    return place;
}

void dos_read_input(DosEditor *editor, const InputDeck *deck) {
    read_actions(editor, deck, false);
    dos_list_heading(editor);
    read_stream(editor, (Stream){.place = read_actions(editor, deck, true)});
    if (editor->ended)
        return;
    dos_autolink(editor);
    if (editor->saw_phase_card && name_is(deck->found.status.type, "DOSLNK"))
        listing_line(&editor->listing, "%dI THE INPUT ENDS WITH NO ENTRY CARD, SO ONE IS ASSUMED.",
                     DOS_INPUT_ENDED);
    listing_line(&editor->listing, "LIST    ENTRY");
}
