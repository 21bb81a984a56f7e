// Changes the cards that describe one user's machine.
#include "directory/card.h"
#include "directory/edit.h"

#include <string.h>

static bool keeps_unit(const User *changed, unsigned line) {
    for (size_t i = 0; i < changed->unit_count; i++)
        if (changed->units[i].line == line)
            return true;
    return false;
}

static bool is_outdated(const Card *card, const User *user, const User *changed) {
    if (card->line.number <= user->first_line || card->line.number > user->last_line)
        return false;
    if (field_is(card->operation, "CORE"))
        return changed->storage != user->storage;
    if (field_is(card->operation, "IPL"))
        return strcmp(changed->system, user->system) != 0;
    return field_is(card->operation, "UNIT") && !keeps_unit(changed, card->line.number);
}

static void add_settings(const User *user, const User *changed, Buffer *text) {
    if (changed->storage != user->storage)
        buffer_format(text, "         CORE  %uK\n", changed->storage / 1024);
    if (changed->system[0] && strcmp(changed->system, user->system) != 0)
        buffer_format(text, "         IPL   %s\n", changed->system);
}

static void add_units(const User *changed, Buffer *text) {
    for (size_t i = 0; i < changed->unit_count; i++)
        if (!changed->units[i].line)
            unit_format(&changed->units[i], text);
}

bool directory_edit_machine(DirectoryEditor *editor, const User *user, const User *changed,
                            Error *error) {
    unsigned last_unit = user->first_line;
    for (size_t i = 0; i < user->unit_count; i++)
        last_unit = (unsigned)max_size(last_unit, user->units[i].line);
    Buffer text = {0};
    for (Card card = {.path = editor->path};
         text_next_line(&editor->text, &card.line) && card_split(&card, error);) {
        if (!is_outdated(&card, user, changed))
            buffer_add(&text, card.line.start, (size_t)(card.line.end + 1 - card.line.start));
        if (card.line.number == user->first_line)
            add_settings(user, changed, &text);
        if (card.line.number == last_unit)
            add_units(changed, &text);
    }
    return directory_edit_text(editor, &text, error);
}
