#include "cli/jobfile.h"

#include "base/hostfile.h"
#include "cli/content.h"
#include "cp/jobs/monitor.h"

#include <stdlib.h>
#include <string.h>

typedef struct JobFileReader {
    SpoolFile *deck;
    const char *path;
    const Buffer *contents;
    Conversion conversion;
    Name type; // which decides the tab stops
    Error *error;
} JobFileReader;

static bool add_card(const JobFileReader *reader, const uint8_t *card, size_t length) {
    return (spool_file_count(reader->deck) < DECK_LIMIT &&
            spool_file_add(reader->deck, card, length)) ||
           error_set(reader->error, "%s: a deck has at most %d cards", reader->path, DECK_LIMIT);
}

static bool add_part(const JobFileReader *reader, size_t start, size_t end, bool is_text) {
    Conversion conversion = reader->conversion;
    conversion.text |= is_text;
    char *place = start ? memory_format("%s, counting from card %u", reader->path,
                                        spool_file_count(reader->deck) + 1)
                        : memory_format("%s", reader->path);
    Dataset part = {.type = reader->type};
    bool done = convert_in(&part, place, reader->contents->data + start, end - start, &conversion,
                           reader->error);
    free(place);
    const uint8_t *card;
    for (size_t position = 0, length; done && dataset_next(&part, &position, &card, &length);)
        done = length <= CARD_SIZE
                   ? add_card(reader, card, length)
                   : error_set(reader->error, "%s has records longer than a card", reader->path);
    dataset_free(&part);
    return done;
}

// A deck may hold ENTRY cards and the like, which start with a blank.
static bool is_deck_card(const Buffer *contents, size_t at) {
    const uint8_t *card = contents->data + at;
    return content_is_loader_card(contents->data, contents->size, at) ||
           (at + CARD_SIZE <= contents->size && card[0] == EBCDIC_BLANK &&
            ebcdic_graphic_span(card, CARD_SIZE) == CARD_SIZE);
}

static size_t next_loader_card(const Buffer *contents, size_t at) {
    while (at < contents->size && !content_is_loader_card(contents->data, contents->size, at))
        at++;
    return at;
}

// The slashes are those of ASCII.
static bool is_mixed(const Buffer *contents) {
    size_t first = next_loader_card(contents, 0);
    return first < contents->size && memmem(contents->data, first, "//", 2) &&
           content_of(contents->data, first) == CONTENT_TEXT;
}

static bool add_mixed(const JobFileReader *reader) {
    const Buffer *contents = reader->contents;
    for (size_t at = 0; at < contents->size;) {
        size_t end = next_loader_card(contents, at);
        if (memchr(contents->data + at, 0, end - at))
            return error_set(reader->error,
                             "%s: the object deck is damaged after card %u, perhaps by an editor",
                             reader->path, spool_file_count(reader->deck));
        if (end > at && !add_part(reader, at, end, true))
            return false;
        for (at = end; at < contents->size && is_deck_card(contents, at);) {
            if (at + CARD_SIZE > contents->size)
                return error_set(reader->error, "%s ends in the middle of card %u", reader->path,
                                 spool_file_count(reader->deck) + 1);
            if (!add_card(reader, contents->data + at, CARD_SIZE))
                return false;
            at += CARD_SIZE;
            at += content_line_end(contents->data, contents->size, at);
        }
    }
    return true;
}

bool jobfile_read(SpoolFile *deck, const char *path, const Conversion *conversion, Error *error) {
    bool is_input = strcmp(path, "-") == 0;
    Buffer contents = {0};
    JobFileReader reader = {deck, is_input ? "standard input" : path, &contents, *conversion,
                            .error = error};
    reader.conversion.format = 'F';
    reader.conversion.deck_limit = DECK_LIMIT;
    reader.conversion.record_length = CARD_SIZE;
    Name name;
    if (!convert_name(path, &name, &reader.type, error))
        reader.type = name_of("JOB");
    bool done =
        hostfile_read(is_input ? "/dev/stdin" : path, SPOOL_FILE_LIMIT, &contents, error) &&
        (contents.size || error_set(error, "%s is empty", reader.path)) &&
        (is_mixed(&contents) ? add_mixed(&reader) : add_part(&reader, 0, contents.size, false));
    buffer_free(&contents);
    return done;
}
