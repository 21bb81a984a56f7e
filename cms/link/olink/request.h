// What the statements of `fn OLINK` ask for.
#pragma once

#include "cms/link/decks.h"
#include "cms/object/table.h"

// One record of the file, of any length.
typedef struct InputLine {
    const uint8_t *text;
    size_t length;
    uint32_t number;
} InputLine;

// A part of a statement. One that no statement gave has no line.
typedef struct Word {
    const InputLine *line;
    size_t column, length;
    Name name; // its first eight characters, in capitals
} Word;

// A module that INCLUDE names, or else a deck among the statements.
typedef struct Inclusion {
    Word name, unit;
    const InputDeck *deck;
} Inclusion;

// What CATEGORY or GROUP says of one module.
typedef struct Steering {
    Word name;
    uint32_t group; // 0 for CATEGORY
    bool user_area;
    uint8_t category;
} Steering;

typedef struct Equation {
    Word old_name, new_name;
    bool used;
} Equation;

typedef enum MapChoice { MAP_UNSAID, MAP_NO, MAP_MSG, MAP_YES, MAP_XREF } MapChoice;

enum { ATTRIBUTE_EVOKES_INQUIRY = 0x2000, ATTRIBUTE_CHECKPOINT = 0x0040 };

typedef struct Request {
    InputDeck file; // with no cards; it is there for messages

    // PHASE
    Word phase, unit, link_address;
    uint32_t origin;
    char retain;
    bool punch;

    // OPTIONS
    Word options, user_pack, entry;
    uint32_t limit, level, attributes;
    MapChoice map;

    Name name;
    Inclusion *inclusions;
    Steering *steerings;
    Equation *equations;
    size_t inclusion_count, steering_count, equation_count;
    NameTable old_names; // to the equations
    uint32_t group_count;
} Request;
