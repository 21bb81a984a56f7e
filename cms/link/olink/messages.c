#include "cms/link/olink/link.h"

#include <stdarg.h>
#include <stdio.h>

static void say(Olink *link, unsigned number, char severity, const char *place, const char *text) {
    if (severity == 'I') {
        listing_line(&link->listing, "OL%03u I %s%s%s", number, place, *place ? ": " : "", text);
        return;
    }
    listing_message(&link->listing, "OL%03u %c %s%s%s", number, severity, place, *place ? ": " : "",
                    text);
    link->code = highest_code(link->code, severity == 'W' ? OLINK_WARNED : OLINK_FAILED);
}

void olink_say(Olink *link, unsigned number, char severity, const char *place, const char *format,
               ...) {
    Error message;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message.text, sizeof message.text, format, arguments);
    va_end(arguments);
    say(link, number, severity, place, message.text);
}

bool olink_say_of(Olink *link, Message number, char severity, Word word, const char *format, ...) {
    Error message;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message.text, sizeof message.text, format, arguments);
    va_end(arguments);
    Origin origin = {word.line ? &link->request.file : NULL, word.line ? word.line->number : 0};
    say(link, number, severity, olink_place(origin).text, message.text);
    if (word.line)
        listing_excerpt(&link->listing, word.line->text, word.line->length, word.column);
    return false;
}

// A deck among the statements counts its cards from the start of their file.
DeckPlace olink_place(Origin origin) {
    if (!origin.deck)
        return (DeckPlace){""};
    uint32_t before = origin.deck->library || !origin.card ? 0 : origin.deck->first - 1;
    return decks_place(origin.deck, before + origin.card);
}
