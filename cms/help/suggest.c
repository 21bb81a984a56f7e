// What an unknown command may have been meant for.
#include "cms/help/help.h"
#include "cms/library/modulefile.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/lookup.h"
#include "manual/manual.h"

// The number of characters to add, drop, change or swap with a neighbour.
static size_t edits_between(Name one, Name other) {
    size_t length = name_length(one), other_length = name_length(other);
    size_t edits[NAME_SIZE + 1][NAME_SIZE + 1] = {{0}};
    for (size_t i = 0; i <= length; i++)
        for (size_t k = 0; k <= other_length; k++) {
            if (!i || !k) {
                edits[i][k] = i + k;
                continue;
            }
            char last = name_character(one, i - 1), other_last = name_character(other, k - 1);
            size_t fewest = min_size(min_size(edits[i - 1][k], edits[i][k - 1]) + 1,
                                     edits[i - 1][k - 1] + (last != other_last));
            if (i > 1 && k > 1 && last == name_character(other, k - 2) &&
                other_last == name_character(one, i - 2))
                fewest = min_size(fewest, edits[i - 2][k - 2] + 1);
            edits[i][k] = fewest;
        }
    return edits[length][other_length];
}

enum { LEAST_LENGTH = 3, EDIT_COST = 4, PREFIX_COST = 6, FAR = 100 };

// Two edits need a long name. The start of a name, or a name with more after it, comes between one
// edit and two. Of equals, that with the right first letter is the nearer.
static size_t distance(Name typed, Name command) {
    size_t length = name_length(typed), edits = edits_between(typed, command);
    if (min_size(length, name_length(command)) < LEAST_LENGTH - (edits == 1))
        return FAR;
    if (edits > 1 && (name_abbreviates(typed, name_text(command).text, LEAST_LENGTH) ||
                      name_abbreviates(command, name_text(typed).text, LEAST_LENGTH)))
        return PREFIX_COST;
    if (edits > (length > 4 ? 2 : 1))
        return FAR;
    return EDIT_COST * edits + (name_character(typed, 0) != name_character(command, 0));
}

typedef struct Guess {
    Name typed, nearest;
    size_t distance;
} Guess;

static void consider(Guess *guess, Name command) {
    size_t measure = distance(guess->typed, command);
    if (measure && measure < guess->distance)
        *guess = (Guess){guess->typed, command, measure};
}

static void consider_topics(Guess *guess, bool of_cp) {
    for (Topic topic = {0}; manual_next(&topic);)
        if (topic.of_cp == of_cp)
            consider(guess, name_of(topic.name));
}

static void consider_files(Cms *cms, Guess *guess, const char *type) {
    Matches files = lookup_type_everywhere(cms, name_of(type));
    for (size_t i = 0; i < files.count; i++)
        consider(guess, files.items[i].status.name);
}

// What later versions of CMS, and other systems, call things. NULL if the name is none of those.
static const char *translate(Name name) {
    static const struct {
        const char *theirs, *ours;
    } names[] = {
        {"?", "HELP"},         {"ACCESS", "LOGIN"},
        {"BYE", "CP LOGOUT"},  {"CAT", "PRINTF"},
        {"COPY", "COMBINE"},   {"COPYFILE", "COMBINE"},
        {"DEL", "ERASE"},      {"DELETE", "ERASE"},
        {"DIFF", "COMPARE"},   {"DIR", "LISTF"},
        {"EXIT", "CP LOGOUT"}, {"HT", "KT"},
        {"HX", "KX"},          {"LOGOFF", "CP LOGOUT"},
        {"LS", "LISTF"},       {"MAN", "HELP"},
        {"MV", "ALTER"},       {"PUNCH", "OFFLINE PUNCH"},
        {"QUIT", "CP LOGOUT"}, {"READCARD", "OFFLINE READ"},
        {"RENAME", "ALTER"},   {"RM", "ERASE"},
        {"RUN", "$"},          {"TYPE", "PRINTF"},
    };
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (name_is(name, names[i].theirs))
            return names[i].ours;
    return NULL;
}

void help_suggest(Cms *cms, Name name, bool with_files) {
    if (translate(name)) {
        console_type(cms, "DID YOU MEAN %s?", translate(name));
        return;
    }
    Guess guess = {name, NAME_BLANK, FAR};
    consider_topics(&guess, false);
    if (with_files) {
        consider_files(cms, &guess, "EXEC");
        consider_files(cms, &guess, "MODULE");
    }
    Name in_cms = guess.nearest;
    consider_topics(&guess, true);
    if (guess.nearest != NAME_BLANK)
        console_type(cms, "DID YOU MEAN %s%s?", guess.nearest == in_cms ? "" : "CP ",
                     name_text(guess.nearest).text);
}

void help_report_unknown(Cms *cms, Name name) {
    NameText text = name_text(name);
    console_type(cms, "?CMS: %s", text.text);
    Topic topic;
    Found deck;
    if (disks_find(cms, name, name_of("TEXT"), MODE_ANY, &deck))
        console_type(cms, "%s TEXT IS AN OBJECT DECK: LOAD %s, AND START.", text.text, text.text);
    else if (modulefile_find(cms, name, &deck))
        console_type(cms, "%s PMD IS A MODULE OF LNK'S: LOAD %s, AND START.", text.text, text.text);
    else if (manual_find(text.text, true, &topic))
        console_type(cms, "%s IS A REQUEST OF CP. PUT THE PREFIX CP BEFORE IT: CP %s", topic.name,
                     topic.name);
    else
        help_suggest(cms, name, true);
}
