// INCLUDE, and autolink. Each name is looked for once, and what is found may need more.
#include "cms/link/olink/link.h"
#include "cms/loader/advice.h"

typedef struct Search {
    Olink *link;
    Name name;
    bool is_included; // so a member of this name comes before one that only defines it
    const InputDeck *deck;
    Error error;
} Search;

bool olink_is_drive(Name unit) {
    return name_is(unit, "R1") || name_is(unit, "F1") || name_is(unit, "R2") || name_is(unit, "F2");
}

static Finding find_file(Search *search, const char *type, char letter) {
    Olink *link = search->link;
    Found found;
    if (!disks_find(link->cms, search->name, name_of(type), (Mode){letter, ANY_DIGIT}, &found))
        return DECK_ABSENT;
    InputDeck *deck = arena_keep(link->arena, sizeof *deck);
    search->deck = deck;
    return decks_read_file(link->cms, &found, deck, &search->error) ? DECK_FOUND : DECK_UNREADABLE;
}

static Finding find_anywhere(Search *search) {
    Finder *finder = search->link->finder;
    Finding finding = DECK_ABSENT;
    if (search->is_included)
        finding = finder_find(finder, search->name, BY_MEMBER, &search->deck, &search->error);
    if (finding == DECK_ABSENT)
        finding = finder_find(finder, search->name, BY_SYMBOL, &search->deck, &search->error);
    return finding == DECK_ABSENT ? find_file(search, "RMOD", ANY_DISK) : finding;
}

static bool is_library(Olink *link, Name unit) {
    Found found;
    return disks_find(link->cms, unit, name_of("TXTLIB"), MODE_ANY, &found);
}

static const Disk *disk_of(Olink *link, Name unit) {
    return name_length(unit) == 1 ? disks_get(link->cms, name_character(unit, 0)) : NULL;
}

// A drive is no place in particular, unless a library has its name.
static Finding find_on_unit(Search *search, Name unit) {
    Olink *link = search->link;
    if (is_library(link, unit))
        return finder_find_in(link->finder, unit, search->name, BY_SYMBOL, &search->deck,
                              &search->error);
    const Disk *disk = disk_of(link, unit);
    Finding finding = disk ? find_file(search, "TEXT", disk->letter) : DECK_ABSENT;
    return disk && finding == DECK_ABSENT ? find_file(search, "RMOD", disk->letter) : finding;
}

static bool check_unit(Olink *link, Word unit) {
    return !unit.line || olink_is_drive(unit.name) || is_library(link, unit.name) ||
           disk_of(link, unit.name) ||
           olink_say_of(link, NOT_FOUND, 'T', unit,
                        "%s IS NOT R1, F1, R2, F2, A TXTLIB OR THE LETTER OF A DISK.",
                        name_text(unit.name).text);
}

// As on System/3, the names of the system's modules start with $, and are not on the user's pack.
static Finding find_usually(Search *search) {
    Word pack = search->link->request.user_pack;
    Finding finding = pack.line && name_character(search->name, 0) != '$'
                          ? find_on_unit(search, pack.name)
                          : DECK_ABSENT;
    return finding == DECK_ABSENT ? find_anywhere(search) : finding;
}

static Finding find_included(Search *search, Word unit) {
    Finding finding = unit.line ? find_on_unit(search, unit.name) : DECK_ABSENT;
    if (finding != DECK_ABSENT || (unit.line && !olink_is_drive(unit.name)))
        return finding;
    finding = find_usually(search);
    return finding == DECK_ABSENT ? finder_find_loose(search->link->finder, search->name, BY_SYMBOL,
                                                      &search->deck, &search->error)
                                  : finding;
}

static void tell_absence(Olink *link, const Inclusion *inclusion) {
    NameText name = name_text(inclusion->name.name);
    if (!inclusion->name.line)
        olink_say(link, NOT_FOUND, 'T', "", "THERE IS NO FILE %s OLINK OR %s TEXT.", name.text,
                  name.text);
    else if (inclusion->unit.line && !olink_is_drive(inclusion->unit.name))
        olink_say_of(link, NOT_FOUND, 'T', inclusion->name, "UNIT %s HAS NO MODULE %s.",
                     name_text(inclusion->unit.name).text, name.text);
    else
        olink_say_of(link, NOT_FOUND, 'T', inclusion->name,
                     "THERE IS NO FILE %s TEXT, AND NO GLOBAL TXTLIB HAS %s.", name.text,
                     name.text);
}

static void include(Olink *link, const Inclusion *inclusion) {
    Search search = {link, inclusion->name.name, true, .deck = inclusion->deck};
    if (!check_unit(link, inclusion->unit))
        return;
    Finding finding = search.deck ? DECK_FOUND : find_included(&search, inclusion->unit);
    if (finding == DECK_FOUND)
        olink_add_deck(link, search.deck, false);
    else if (finding == DECK_ABSENT)
        tell_absence(link, inclusion);
    else
        olink_say_of(link, UNREADABLE, 'T', inclusion->name, "%s.", search.error.text);
}

static bool is_missing(const Global *global) {
    return global->kind == GLOBAL_UNDEFINED && global->needed && !global->excused;
}

static void autolink(Olink *link) {
    for (size_t i = 0; i < link->wanted_count && !olink_failed(link); i++) {
        cms_poll(link->cms);
        const Global *global = &link->globals[link->wanted[i]];
        Search search = {link, global->name, .deck = NULL};
        Finding finding = is_missing(global) ? find_usually(&search) : DECK_ABSENT;
        if (finding == DECK_FOUND)
            olink_add_deck(link, search.deck, true);
        else if (finding == DECK_UNREADABLE)
            olink_say(link, UNREADABLE, 'T', "", "%s.", search.error.text);
    }
}

// One that no constant holds does no harm; nor does any in a program that will only be mapped.
static void tell_unresolved(Olink *link) {
    enum { ADVICE_LIMIT = 8 };
    size_t tries = 0;
    for (size_t i = 0; i < link->wanted_count; i++) {
        const Global *global = &link->globals[link->wanted[i]];
        if (!is_missing(global) || !global->origin.deck)
            continue;
        bool terminal = global->used && !link->let;
        Error advice;
        bool advised =
            tries++ < ADVICE_LIMIT &&
            advise_library(link->cms, finder_libraries(link->finder), global->name, &advice);
        olink_say(link, terminal ? UNRESOLVED : LEFT_UNRESOLVED, terminal ? 'T' : 'W',
                  olink_place(global->origin).text,
                  "NO MODULE DEFINES %s, AND AUTOLINK HAS FOUND NONE THAT DOES%s%s.",
                  name_text(global->name).text, advised ? ". " : "", advised ? advice.text : "");
    }
}

void olink_gather(Olink *link) {
    const Request *request = &link->request;
    if (!check_unit(link, request->user_pack))
        return;
    olink_predefine(link);
    for (size_t i = 0; i < request->inclusion_count; i++) {
        cms_poll(link->cms);
        include(link, &request->inclusions[i]);
    }
    if (!olink_failed(link) && !link->member_count)
        olink_say(link, NO_MODULE, 'T', olink_place((Origin){&request->file, 0}).text,
                  "THERE IS NOTHING TO LINK: IT HAS NO INCLUDE STATEMENT AND NO DECK.");
    if (request->entry.line)
        olink_need(link, olink_enter(link, request->entry.name), (Origin){0});
    autolink(link);
    if (!olink_failed(link))
        tell_unresolved(link);
}
