// A load's complaints: bad cards, fatal errors and undefined names.
#include "cms/loader/load.h"

#include "cms/loader/advice.h"

#include <stdarg.h>
#include <stdio.h>

enum { BAD_CARDS_TYPED = 20, CARDS_LISTED = 1000, NAMES_PER_LINE = 8 };

const Source *load_source(const Load *load, uint32_t position) {
    size_t index = 0;
    for (size_t end = load->source_count; end - index > 1;) {
        size_t middle = (index + end) / 2;
        if (load->sources[middle].position <= position)
            index = middle;
        else
            end = middle;
    }
    return &load->sources[index];
}

CardPlace load_place(const Load *load, uint32_t position) {
    const Source *source = load_source(load, position);
    CardPlace place;
    snprintf(place.text, sizeof place.text, "%s, CARD %u", source->name.text,
             source->card + position - source->position);
    return place;
}

static void list_fault(Load *load, uint32_t position, const Error *fault) {
    if (++load->bad_cards > CARDS_LISTED)
        return;
    load->map.position = position;
    (load->bad_cards <= BAD_CARDS_TYPED ? map_warn : map_note)(
        &load->map, "INVALID CARD - %s, %s", load_place(load, position).text, fault->text);
    load->map.position = load->position;
}

void load_bad_card(void *context, uint32_t position, const Error *fault) {
    Load *load = context;
    load->code = LOAD_INCOMPLETE;
    list_fault(load, position, fault);
}

void load_odd_card(void *context, uint32_t position, const Error *fault) {
    Load *load = context;
    if (load->options.list_invalid)
        list_fault(load, position, fault);
}

void load_foreign_card(Load *load, const char *image) {
    if (++load->foreign_cards > CARDS_LISTED || !load->options.list_invalid)
        return;
    map_note(&load->map, "INVALID CARD - %s", image);
    map_note(&load->map, "               %s: NOT AN OBJECT CARD, ENTRY OR LIBRARY",
             load_place(load, load->position).text);
}

bool load_fail(Load *load, int code, const char *format, ...) {
    Error message;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message.text, sizeof message.text, format, arguments);
    va_end(arguments);
    map_warn(&load->map, "%s", message.text);
    load->code = code;
    return false;
}

static void list_names(Load *load) {
    const Program *program = load->program;
    char line[NAMES_PER_LINE * sizeof(NameText) + 1];
    size_t listed = 0, used = 0;
    for (size_t i = 0; i < program->count; i++) {
        if (!definition_is_missing(&program->definitions[i]))
            continue;
        if (!listed)
            load_fail(load, LOAD_INCOMPLETE, "THE FOLLOWING NAMES ARE UNDEFINED:");
        used += (size_t)snprintf(line + used, sizeof line - used, "%s ",
                                 map_name(program->definitions[i].name).text);
        if (++listed % NAMES_PER_LINE == 0) {
            map_warn(&load->map, "     %s", line);
            used = 0;
        }
    }
    if (used)
        map_warn(&load->map, "     %s", line);
}

static void advise(Load *load) {
    const Program *program = load->program;
    Error advice;
    for (size_t i = 0, tried = 0; i < program->count && tried < NAMES_PER_LINE; i++) {
        if (!definition_is_missing(&program->definitions[i]))
            continue;
        tried++;
        Name name = program->definitions[i].name;
        if (advise_library(load->cms, load->options.libraries, name, &advice) ||
            advise_module(load->cms, name, &advice)) {
            map_warn(&load->map, "%s.", advice.text);
            return;
        }
    }
}

void load_list_undefined(Load *load, Words files) {
    load->map.position = MAP_END;
    if (load->bad_cards > BAD_CARDS_TYPED)
        map_warn(&load->map, "%zu FAULTS IN ALL; THE MAP LISTS UP TO %d.", load->bad_cards,
                 CARDS_LISTED);
    for (size_t i = 0; i < files.count; i++)
        if (table_find(&load->files_read, files.items[i]) == NO_INDEX &&
            !program_find(load->program, files.items[i]))
            load_fail(load, LOAD_INCOMPLETE, "FILE NOT FOUND - %s TEXT",
                      name_text(files.items[i]).text);
    list_names(load);
    if (load->options.libraries.count)
        advise(load);
}
