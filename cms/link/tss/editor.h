// The linkage editor of TSS/360 (CEYTS), apart from where its statements come from.
//
//   include.c   the stack, and the three forms of INCLUDE
//   end.c       the search at END, and what it leaves open
//   product.c   the module that is stored; export.h has its deck
//   older.c     what earlier links have stored
#pragma once

#include "cms/link/tss/bring.h"
#include "cms/link/tss/output.h"

typedef struct Editor {
    Cms *cms;
    Notes notes;
    Bringer bringer;
    Output output;
    const Statement **stack;
    size_t stack_count;
    size_t resolved;    // so many of the first strong references are known to be defined
    NameTable excluded; // by any INCLUDE of form 3
} Editor;

// Starts with an empty output, or starts again.
void editor_start(Editor *editor, Name name);

// Starts again, to leave out the sections in `output.replaced`. False if there are none.
bool editor_start_without_replaced(Editor *editor);

// Any statement but END. What goes wrong is in the notes.
void editor_obey(Editor *editor, const Statement *statement);

// One search of libraries, for the references that are open.
typedef struct Quest {
    const NameTable *excluded;
    NameTable seen; // decks and errors, by key
} Quest;

// Links what a search has found, unless it is linked or it defines an excluded name.
void editor_take_found(Editor *editor, Quest *quest, const Input *input);

// Completes the output. False if there is none.
bool editor_end(Editor *editor, const Statement *end);

typedef struct Product {
    Name library; // or 0
    Name version; // or 0
    bool has_isd, has_deck;
    bool is_forced;     // it replaces an old one even if it is incomplete
    bool is_incomplete; // an error may have left out an input, or part of one
    uint8_t severity;
} Product;

// For forms 2 and 3: notes the sections of the earlier output that a library has too.
void editor_note_old_copies(Editor *editor, Name library);
// False, with a note, if the product is incomplete and would replace something.
bool editor_may_replace(Editor *editor, Product product);
// For when it is stored: notes the older files that will be taken in its place.
void editor_note_stale(Editor *editor, Product product);

// False, with a note, if nothing was stored.
bool editor_store(Editor *editor, Product product, TssImage *image);
