#include "tests/cms/asm/rig.h"

#include "base/buffer.h"
#include "cms/object/reader.h"

#include <stdio.h>

typedef struct Rig {
    Arena *arena;
    const Member *members;
    Buffer deck, listing, messages;
    size_t message_count, poll_count;
} Rig;

static SourceFile cards_of(Arena *arena, const char *type, const char *text) {
    SourceFile file = {.name = name_of("TEST"), .type = name_of(type)};
    uint8_t *cards = NULL;
    while (*text) {
        char line[EBCDIC_TEXT_SIZE(CARD_SIZE)];
        size_t length = strcspn(text, "\n");
        snprintf(line, sizeof line, "%.*s", (int)length, text);
        cards = arena_grow(arena, cards, file.count + 1, CARD_SIZE);
        ebcdic_field(cards + CARD_SIZE * file.count++, CARD_SIZE, line);
        text += length + (text[length] == '\n');
    }
    file.cards = (const uint8_t(*)[CARD_SIZE])cards;
    return file;
}

static bool find_member(void *context, Name name, SourceFile *found, Error *error) {
    const Rig *rig = context;
    for (const Member *member = rig->members; member && member->name; member++) {
        if (name_is(name, member->name)) {
            *found = cards_of(rig->arena, "MACLIB", member->text);
            found->member = name;
            return true;
        }
    }
    error->text[0] = '\0';
    return false;
}

static void count_poll(void *context) {
    ((Rig *)context)->poll_count++;
}

static void punch(void *context, const uint8_t *card) {
    buffer_add(&((Rig *)context)->deck, card, CARD_SIZE);
}

static void list(void *context, const uint8_t *line) {
    char text[EBCDIC_TEXT_SIZE(LISTING_WIDTH)];
    ebcdic_to_text(text, line, ebcdic_trimmed(line, LISTING_WIDTH));
    buffer_format(&((Rig *)context)->listing, "%s\n", text);
}

static void type(void *context, const char *line) {
    Rig *rig = context;
    rig->message_count += text_matches(line, "TEST ~, LINE ~: ~");
    buffer_format(&rig->messages, "%s\n", line);
}

static void complain(void *context, uint32_t card, const Error *fault) {
    (void)context;
    fail_msg("card %u of the deck: %s", card, fault->text);
}

static const char *keep(Arena *arena, Buffer *buffer) {
    char *kept = memcpy(arena_new(arena, buffer->size + 1), buffer_text(buffer), buffer->size);
    buffer_free(buffer);
    return kept;
}

static const char *code_of(const ObjectModule *module) {
    size_t lowest = SIZE_MAX, end = 0;
    for (size_t i = 0; i < module->text_count; i++) {
        lowest = min_size(lowest, module->texts[i].address);
        end = max_size(end, module->texts[i].address + module->texts[i].length);
    }
    size_t size = end ? 2 * (end - lowest) : 0;
    char *code = memset(arena_new(module->arena, size + 1), '.', size);
    for (size_t i = 0; i < module->text_count; i++) {
        const Text *text = &module->texts[i];
        for (size_t at = 0; at < text->length; at++) {
            char digits[3];
            snprintf(digits, sizeof digits, "%02X", module->bytes[text->offset + at]);
            memcpy(code + 2 * (text->address - lowest + at), digits, 2);
        }
    }
    return code;
}

AssemblerOptions rig_options(void) {
    return (AssemblerOptions){.cross_reference = true,
                              .check_alignment = true,
                              .page_length = USUAL_PAGE_LENGTH,
                              .parameter = "",
                              .time = {.tm_year = 73, .tm_mon = 2, .tm_mday = 9, .tm_hour = 10}};
}

Assembled rig_assemble(const char *source, const Member *members, const AssemblerOptions *options) {
    Arena *arena = arena_create();
    Rig rig = {.arena = arena, .members = members};
    Buffer text = {0};
    buffer_format(&text, "%s%s", source,
                  *source && source[strlen(source) - 1] == '\n' ? "" : "\n         END");
    SourceFile file = cards_of(arena, "SYSIN", keep(arena, &text));
    AssemblerOptions usual = rig_options();
    AssemblerHost host = {&rig, find_member, count_poll, punch, list, type};
    Assembled result = {arena,
                        .severity = assemble(arena, &file, options ? options : &usual, &host)};
    result.message_count = rig.message_count;
    result.poll_count = rig.poll_count;
    result.messages = keep(arena, &rig.messages);
    result.listing = keep(arena, &rig.listing);
    result.card_count = rig.deck.size / CARD_SIZE;
    result.deck = (const uint8_t *)keep(arena, &rig.deck);

    // The loader may warn only of a deck that the assembler has warned of.
    Reader reader = {
        .arena = arena, .complain = complain, .warn = result.severity ? reader_let_pass : NULL};
    for (size_t i = 0; i < result.card_count; i++)
        reader_take(&reader, result.deck + i * CARD_SIZE, (uint32_t)i + 1);
    result.module = reader_finish(&reader);
    result.code = code_of(&result.module);
    return result;
}

void rig_free(Assembled *assembled) {
    arena_destroy(assembled->arena);
}

void check_code(const char *source, const char *code, const char *file, int line) {
    Assembled result = rig_assemble(source, NULL, NULL);
    char *digits = arena_new(result.arena, strlen(code) + 1), *end = digits;
    for (; *code; code++)
        if (*code != ' ')
            *end++ = *code;
    check_matches(result.messages, "", file, line);
    check_matches(result.code, digits, file, line);
    rig_free(&result);
}

void check_message(const char *source, int severity, const char *part, const char *file, int line) {
    Assembled result = rig_assemble(source, NULL, NULL);
    check_contains(result.messages, part, true, file, line);
    if (result.message_count != 1 || result.severity != severity)
        fail_msg("%s:%d: severity %d, from\n%s", file, line, result.severity, result.messages);
    rig_free(&result);
}
