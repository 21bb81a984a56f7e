#include "cli/barecards.h"

#include "base/hostfile.h"
#include "base/log.h"
#include "base/memory.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { DECK_SIZE_LIMIT = 64 << 20 };

// ---- Input

static uint8_t take_card(void *context, const uint8_t **record, size_t *length) {
    CardFiles *files = context;
    Datasets *decks = &files->decks;
    if (!decks->count)
        return UNIT_CHECK;
    if (dataset_next(&decks->items[0], &files->position, record, length))
        return UNIT_DONE;
    dataset_free(&decks->items[0]);
    memmove(decks->items, decks->items + 1, --decks->count * sizeof *decks->items);
    files->position = 0;
    return UNIT_EXCEPTION;
}

static bool has_cards(void *context) {
    return ((CardFiles *)context)->decks.count;
}

Device *barecards_create_reader(CardFiles *files) {
    return reader_create((Hopper){.take = take_card, .is_ready = has_cards, .context = files});
}

bool barecards_add_deck(CardFiles *files, const char *path, const Conversion *conversion,
                        Error *error) {
    Buffer contents = {0};
    Dataset deck = {.type = name_of("TEXT")}; // a card type, which allows no longer line
    bool read = hostfile_read(path, DECK_SIZE_LIMIT, &contents, error) &&
                (!contents.size ||
                 convert_in(&deck, path, contents.data, contents.size, conversion, error));
    buffer_free(&contents);
    if (read) {
        Datasets *decks = &files->decks;
        decks->items = memory_resize(decks->items, (decks->count + 1) * sizeof deck);
        decks->items[decks->count++] = deck;
    }
    return read;
}

// ---- Output

// Each record is written at once, so that the file can be watched.
static bool write_out(CardFiles *files, const void *data, size_t size) {
    if (size && (fwrite(data, 1, size, files->output) != size || fflush(files->output) != 0) &&
        !files->failure)
        files->failure = errno;
    return !files->failure;
}

static bool put_card(void *context, const uint8_t *record, size_t length) {
    return write_out(context, record, length);
}

static bool put_line(void *context, const uint8_t *record, size_t length) {
    CardFiles *files = context;
    Buffer text = {0};
    paper_print(&files->paper, record, length, &text);
    bool written = write_out(files, text.data, text.size);
    buffer_free(&text);
    return written;
}

Device *barecards_create_punch(CardFiles *files) {
    return punch_create((Hopper){.put = put_card, .context = files});
}

Device *barecards_create_printer(CardFiles *files) {
    return printer_create((Hopper){.put = put_line, .context = files});
}

static void end_last_line(CardFiles *files) {
    Buffer text = {0};
    paper_finish(&files->paper, &text);
    write_out(files, text.data, text.size);
    buffer_free(&text);
}

static void close_output(CardFiles *files) {
    if (fclose(files->output) != 0 && !files->failure)
        files->failure = errno;
    if (files->failure)
        log_line("cannot write %s: %s", files->path, strerror(files->failure));
    free(files->path);
    *files = (CardFiles){.lost = files->lost || files->failure};
}

// The new file may be the old one, so it is emptied only when that is finished.
bool barecards_write_to(CardFiles *files, const char *path, Error *error) {
    FILE *output = fopen(path, files->output ? "ae" : "we");
    if (!output)
        return error_system(error, "cannot write %s", path);
    if (files->output) {
        barecards_close(files);
        if (ftruncate(fileno(output), 0) != 0 && errno != EINVAL) // which is for a pipe or a device
            files->failure = errno;
    }
    files->output = output;
    files->path = memory_format("%s", path);
    return true;
}

bool barecards_close(CardFiles *files) {
    datasets_free(&files->decks);
    files->decks = (Datasets){0};
    files->position = 0;
    if (files->output) {
        end_last_line(files);
        close_output(files);
    }
    return !files->lost;
}
