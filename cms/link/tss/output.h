// The module that is being made. Its sections have the address 0, and a common is a section with
// SECTION_COMMON. Nothing is bound: a constant names its section, or a reference.
#pragma once

#include "cms/link/tss/unit.h"
#include "cms/object/tss/isd.h"

// A name that the output refers to. It has a symbol only when something uses it.
typedef struct Reference {
    Name name;
    uint32_t symbol; // or NO_INDEX
    bool strong;
    bool wanted;    // strong, and used
    bool in_system; // END has found that the loader can resolve it
} Reference;

// What is known of one of the output's symbols, if it is a section.
typedef struct Origin {
    Name module;       // that it came from, if LNK made that; or 0
    bool has_contents; // text, or a definition
} Origin;

// A V and an R.
typedef struct Values {
    EntryPoint v;
    uint32_t r_section, r_offset;
} Values;

// An input module's name, as a definition.
typedef struct Title {
    Name name;
    Values values;
    bool relocatable;
} Title;

typedef struct Queue {
    uint32_t *items;
    size_t count;
} Queue;

typedef struct Output {
    Arena *arena;
    Name name;
    uint64_t now;
    ObjectModule module;
    Origin *origins;
    uint64_t length;           // of all the sections
    NameTable defined, pseudo; // to symbols; blank common is defined as NAME_BLANK
    NameTable referred;        // to `references`
    Reference *references;
    size_t reference_count;
    Queue strong, wanted; // references, in the order in which they became so
    NameTable linked;     // the decks, by bring_key
    IsdInput *inputs;
    size_t input_count;
    uint8_t flags;
    Values entry;    // the standard entry point, if an input has given one
    Values assumed;  // otherwise, the first control section of the inputs
    Name lost_entry; // the deleted section at whose origin it was, or 0
    Name entry_card;
    bool displaces;   // an input other than the main one had the output's name
    Title *filenames; // of decks: each is defined at END, if nothing else has its name
    size_t filename_count;
    // The sections of the earlier output for which form 1 has brought others. That is known only
    // after they are linked, so all is then linked again, with `replaces` set.
    NameTable replaced;
    bool replaces;
    bool has_earlier; // an earlier output of the same name is among the inputs
} Output;

Output output_create(Arena *arena, Name name);

static inline bool output_defines(const Output *output, Name name) {
    return table_find(&output->defined, name) != NO_INDEX;
}

// Whether a section or a definition came from an earlier output of the same name.
bool output_is_earlier(const Output *output, uint32_t symbol);

// Adds a section or a definition whose name is free.
uint32_t output_define(Output *output, Symbol symbol);
void output_define_title(Output *output, Title title);
// Makes a section at least so long.
void output_lengthen(Output *output, uint32_t section, uint32_t length);

// For a strong reference that nothing uses.
void output_mention(Output *output, Name name);
// The symbol by which a constant refers to a name.
uint32_t output_refer(Output *output, Name name, bool strong);
// NULL if the name has not been mentioned.
const Reference *output_reference(const Output *output, Name name);

// A pseudo-register has the greatest length and the strictest alignment that any input gives it.
uint32_t output_add_pseudo(Output *output, Symbol symbol);

// The section and the offset that a symbol and an offset come to. Not given if there are none.
EntryPoint output_locate(const Output *output, EntryPoint place);
