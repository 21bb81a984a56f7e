// DOSLIB lists, deletes and punches the phases of a library.
#include "cms/link/listing.h"
#include "cms/link/phases/doslib.h"
#include "cms/link/phases/phases.h"
#include "cms/link/phases/punch.h"
#include "cms/link/phases/update.h"
#include "cms/loader/map.h"
#include "cms/nucleus/console.h"

enum { DOSLIB_MISUSED = 1, DOSLIB_ABSENT = 2, DOSLIB_UNREADABLE = 3, DOSLIB_NOT_WRITTEN = 4 };

typedef enum Function { MAP, DELETE, PUNCH, COMPRESS } Function;

typedef struct Work {
    Cms *cms;
    Function function;
    Name name;
    Words wanted; // names or patterns; with none, all the phases
    Listing listing;
    bool to_disk; // where PUNCH puts its cards
    Name deck;    // or NAME_BLANK
    Doslib library;
    DoslibEntry *chosen;
    size_t count;
    PunchedDeck punched;
} Work;

static int fail(const Work *work, int code, const Error *error) {
    return console_fail(work->cms, code, "%s.", error->text);
}

static void read_option(Work *work, Operands *operands) {
    if (work->function == MAP && listing_take_option(&work->listing, operands))
        return;
    if (work->function == PUNCH && (operands_take_if(operands, "DISK", strlen("DISK")) ||
                                    operands_take_if(operands, "TEXT", strlen("TEXT")))) {
        work->to_disk = true;
        if (operands_more(operands))
            work->deck = operands_take_name(operands, "A FILENAME");
        return;
    }
    operands_reject(operands, operands_peek(operands), "AN OPTION OF THIS FUNCTION");
}

static bool read_operands(Work *work, Operands *operands) {
    static const Option functions[] = {[MAP] = {"MAP", 1, NULL},
                                       [DELETE] = {"DELETE", 1, NULL},
                                       [PUNCH] = {"PUNCH", 2, NULL},
                                       [COMPRESS] = {"COMPRESS", 1, NULL}};
    work->function = (Function)operands_take_choice(operands, "MAP, DEL, PUNCH OR COMP", functions,
                                                    COUNT_OF(functions));
    work->name = operands_take_name(operands, "THE LIBRARY'S NAME");
    work->listing = (Listing){work->cms, work->name, .destination = TO_TERMINAL};
    if (work->function != COMPRESS)
        work->wanted = operands_take_rest(operands);
    if (work->function == DELETE && !work->wanted.count)
        operands_reject(operands, NAME_BLANK, "A PHASE'S NAME");
    for (operands_begin_options(operands); operands_more(operands);)
        read_option(work, operands);
    return operands_end(operands);
}

// Keeps the entries that are wanted, and names each word that matches none.
static int choose(Work *work) {
    bool *matched = arena_new(work->cms->scratch, work->wanted.count * sizeof *matched);
    for (size_t i = 0; i < work->library.header.count; i++) {
        bool is_wanted = !work->wanted.count;
        for (size_t w = 0; w < work->wanted.count; w++)
            if (name_matches(work->chosen[i].phase.name, work->wanted.items[w]))
                is_wanted = matched[w] = true;
        if (is_wanted)
            work->chosen[work->count++] = work->chosen[i];
    }
    int code = 0;
    for (size_t w = 0; w < work->wanted.count; w++)
        if (!matched[w])
            code =
                console_fail(work->cms, DOSLIB_ABSENT, "PHASE %s IS NOT FOUND IN %s.",
                             name_text(work->wanted.items[w]).text, work->library.deck.name.text);
    return code;
}

static const char *kind_of(const Phase *phase) {
    return phase_is_relocatable(phase)       ? "RELOCATABLE"
           : phase_is_self_relocating(phase) ? "SELF-RELOCATING"
                                             : "ABSOLUTE";
}

static int map(Work *work) {
    listing_line(&work->listing, "PHASE    XFR-AD  LOCORE  HICORE  DSK-AD    BLOCKS  TYPE");
    for (size_t i = 0; i < work->count; i++) {
        const Phase *phase = &work->chosen[i].phase;
        listing_line(&work->listing, "%s %06X  %06X  %06X  %08u  %6zu  %s%s",
                     map_name(phase->name).text, phase->entry, phase->address,
                     phase->address + phase->length - 1, phase->disk_address,
                     doslib_phase_size(phase) / DOSLIB_BLOCK, kind_of(phase),
                     phase->type & PHASE_SVA ? ", SVA" : "");
    }
    return listing_finish(&work->listing) ? 0 : DOSLIB_NOT_WRITTEN;
}

static int delete_chosen(Work *work) {
    Cms *cms = work->cms;
    if (work->library.deck.found.disk->read_only)
        return console_fail(cms, DOSLIB_NOT_WRITTEN, "%s IS ON A READ-ONLY DISK.",
                            work->library.deck.name.text);
    Name *names = arena_new(cms->scratch, work->count * sizeof *names);
    for (size_t i = 0; i < work->count; i++)
        names[i] = work->chosen[i].phase.name;
    doslib_close(&work->library);
    Error error;
    if (!doslib_delete(cms, work->name, (Words){names, work->count}, &error))
        return fail(work, DOSLIB_NOT_WRITTEN, &error);
    if (work->count == work->library.header.count)
        console_type(cms, "%s HAS NO PHASE LEFT, AND IS ERASED.", work->library.deck.name.text);
    return 0;
}

// This is all that COMP does, since a library has no gaps.
static int read_chosen(Work *work) {
    int code = 0;
    for (size_t i = 0; i < work->count; i++) {
        Arena *arena = arena_child(work->cms->scratch);
        Phase phase;
        Error error;
        if (!doslib_read(&work->library, &work->chosen[i], arena, &phase, &error))
            code = fail(work, DOSLIB_UNREADABLE, &error);
        else if (work->function == PUNCH)
            punch_phase(&work->punched, arena, &phase);
        arena_destroy(arena);
    }
    return code;
}

static int punch_chosen(Work *work) {
    int code = read_chosen(work);
    if (code)
        return code;
    Name usual = work->count == 1 ? work->chosen[0].phase.name : work->name;
    bool named = work->deck != NAME_BLANK;
    bool sent = work->to_disk ? punch_to_disk(&work->punched, named ? work->deck : usual, named)
                              : punch_to_spool(&work->punched, usual);
    return sent ? 0 : DOSLIB_NOT_WRITTEN;
}

static int perform(Work *work, const Found *found) {
    static int (*const functions[])(Work *) = {
        [MAP] = map, [DELETE] = delete_chosen, [PUNCH] = punch_chosen, [COMPRESS] = read_chosen};
    Error error;
    if (doslib_open(work->cms, found, &work->library, &error))
        work->chosen = doslib_directory(&work->library, work->cms->scratch, &error);
    if (!work->chosen)
        return fail(work, DOSLIB_UNREADABLE, &error);
    int code = choose(work);
    return work->count ? highest_code(code, functions[work->function](work)) : code;
}

int command_doslib(Cms *cms, const Call *call) {
    Operands operands = operands_of(cms, call);
    Work work = {cms, .deck = NAME_BLANK, .punched = {.cms = cms}};
    if (!read_operands(&work, &operands))
        return operands_refuse(&operands, DOSLIB_MISUSED, NULL);
    Found found;
    if (!doslib_exists(cms, work.name, &found))
        return console_fail(cms, DOSLIB_ABSENT, "%s DOSLIB IS NOT FOUND.",
                            name_text(work.name).text);
    int code = perform(&work, &found);
    doslib_close(&work.library);
    return code;
}
