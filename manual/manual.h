// The command reference, docs/commands/, as CP and CMS type it. Its pages are built into the
// program as they are; docs/commands/README.md gives the form of an entry. Nothing here allocates,
// so the function that types may leave by longjmp.
#pragma once

#include "manual/markdown.h"

enum { TOPIC_NAME_SIZE = 9 };

// One of the names in the heading of an entry.
typedef struct Topic {
    char name[TOPIC_NAME_SIZE];
    size_t shortest; // abbreviation; the whole name if it has none
    bool of_cp;
    size_t page;
    Passage other_names; // those that follow it in the heading
    Passage text;
} Topic;

// Steps through the topics, page by page; a zeroed Topic is before the first.
bool manual_next(Topic *topic);
// By its name or an abbreviation, in capitals.
bool manual_find(const char *word, bool of_cp, Topic *topic);

// The commands by task.
void manual_type_contents(Typist typist);
// The commands of the page `word`.md, with the summary of each. False if there is none.
bool manual_type_page(Typist typist, const char *word);
// The same for all of CP's pages, each under its title.
void manual_type_requests(Typist typist);
void manual_type_entry(Typist typist, const Topic *topic);
// Its forms, after USE:
void manual_type_syntax(Typist typist, const Topic *topic);
