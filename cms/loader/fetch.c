// Finds a program by its name; relocate.c loads it if it is a deck.
#include "cms/loader/fetch.h"

#include "cms/library/modulefile.h"
#include "cms/loader/advice.h"
#include "cms/loader/image.h"
#include "cms/loader/modules.h"
#include "cms/loader/protect.h"
#include "cms/loader/relocate.h"
#include "cms/loader/shelf.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/freestorage.h"
#include "cms/nucleus/layout.h"

static Name library_with(Cms *cms, Words libraries, Name name) {
    for (size_t i = 0; i < libraries.count; i++)
        if (shelf_library_has(cms, libraries.items[i], name))
            return libraries.items[i];
    return 0;
}

static bool find_in_scope(Cms *cms, const Wanted *wanted, DeckPlace *place) {
    *place = (DeckPlace){.name = wanted->name,
                         .library = library_with(cms, wanted->scope.libraries, wanted->name)};
    return place->library;
}

static bool find_module(Cms *cms, Name name, Found *found) {
    return disks_find(cms, name, name_of("MODULE"), MODE_ANY, found);
}

static bool find_deck(Cms *cms, Name name, DeckPlace *place) {
    *place = (DeckPlace){.name = name};
    if (modulefile_find_to_load(cms, name, &place->file))
        return true;
    Arena *arena = arena_child(cms->scratch);
    place->library = library_with(cms, loader_text_search(cms, arena, (Words){0}, true), name);
    arena_destroy(arena);
    return place->library;
}

uint32_t fetch_loaded_entry(const Cms *cms, Name name) {
    const Program *program = cms->loader->program;
    const Definition *named = program_find(program, name);
    if (!named || named->role == ROLE_COMMON || named->value < TRANSIENT_AREA)
        return 0;
    bool holds_start = named->role == ROLE_SECTION && program->start - named->value < named->length;
    return holds_start ? program->start : named->value;
}

static uint32_t loaded_entry(const Cms *cms, const Wanted *wanted) {
    return wanted->scope.sees_loaded ? fetch_loaded_entry(cms, wanted->name) : 0;
}

bool fetch_exists(Cms *cms, const Wanted *wanted) {
    DeckPlace place;
    return loaded_entry(cms, wanted) || find_module(cms, wanted->name, &place.file) ||
           find_deck(cms, wanted->name, &place) || find_in_scope(cms, wanted, &place);
}

FetchResult fetch_as_loaded(Cms *cms, const Wanted *wanted, uint32_t *entry) {
    DeckPlace place;
    Found found;
    if (!find_module(cms, wanted->name, &found) || find_in_scope(cms, wanted, &place))
        return FETCH_NOT_FOUND;
    return module_load_to_run(cms, &found, entry) ? FETCH_FAILED : FETCHED;
}

static bool has_room(Cms *cms, const Wanted *wanted, const Image *image, Error *error) {
    bool clear = image_top(image) <= freestorage_bottom(cms);
    for (size_t i = 0; i < wanted->busy_count; i++)
        clear &= wanted->busy[i] < image->first || wanted->busy[i] >= image_top(image);
    NameText name = name_text(wanted->name);
    return clear || error_set(error,
                              "%s MODULE CAN RUN ONLY FROM %05X TO %05X, WHICH IS IN USE. KEEP IT "
                              "AS A TEXT FILE, OR LOAD IT AT A FREE ADDRESS, AS BY (SLC%05X, AND "
                              "GENMOD IT AGAIN",
                              name.text, image->first, image_top(image),
                              align_up(freestorage_program_end(cms), PAGE_SIZE));
}

static void install(Cms *cms, const Image *image, Fetched *fetched) {
    for (Fetched *other = cms->loader->fetched; other; other = other->next)
        other->overlaid |=
            other->address < image_top(image) && image->first < other->address + other->length;
    if (image->first < USER_AREA)
        cms->loader->transient = 0;
    protect_lift(cms, image->first, image_top(image));
    image_store(cms, image, fetched->name);
    freestorage_set_program_end(cms, (uint32_t)max_size(freestorage_program_end(cms),
                                                        align_up(image_top(image), DOUBLEWORD)));
    fetched->address = image->first;
    fetched->length = image_top(image) - image->first;
    fetched->entry = image_entry_point(image, fetched->name);
}

static FetchResult fetch_module(Cms *cms, const Wanted *wanted, Fetched *fetched, Error *error) {
    Found found;
    if (!find_module(cms, wanted->name, &found))
        return FETCH_NOT_FOUND;
    Arena *arena = arena_child(cms->scratch);
    Image image;
    FetchResult result = FETCH_FAILED;
    if (!image_read(cms, arena, &found, &image, error))
        error_prefix(error, "BAD \"%s\" MODULE", name_text(wanted->name).text);
    else
        result = has_room(cms, wanted, &image, error) ? FETCHED : FETCH_NO_ROOM;
    if (result == FETCHED)
        install(cms, &image, fetched);
    arena_destroy(arena);
    return result;
}

static FetchResult fetch_deck(Cms *cms, const Wanted *wanted, DeckPlace first, Fetched *fetched,
                              Error *error) {
    DeckPlace *places = arena_new(cms->scratch, (1 + wanted->companions.count) * sizeof *places);
    size_t count = 0;
    places[count++] = first;
    for (size_t i = 0; i < wanted->companions.count; i++) {
        Wanted companion = {.name = wanted->companions.items[i], .scope = wanted->scope};
        count += find_in_scope(cms, &companion, &places[count]) ||
                 find_deck(cms, companion.name, &places[count]);
    }
    FetchResult result = relocate_decks(cms, places, count, wanted->scope, fetched, error);
    arena_free(cms->scratch, places);
    return result;
}

// A MODULE that has no room gives way to any other form of the program.
static FetchResult fetch_anywhere(Cms *cms, const Wanted *wanted, Fetched *fetched, Error *error) {
    DeckPlace place;
    if (find_in_scope(cms, wanted, &place))
        return fetch_deck(cms, wanted, place, fetched, error);
    FetchResult result = fetch_module(cms, wanted, fetched, error);
    if (result == FETCHED || result == FETCH_FAILED)
        return result;
    if ((fetched->entry = loaded_entry(cms, wanted)))
        return FETCHED;
    return find_deck(cms, wanted->name, &place) ? fetch_deck(cms, wanted, place, fetched, error)
                                                : result;
}

Error fetch_absence(Cms *cms, Name name) {
    NameText wanted = name_text(name);
    Error error;
    if (advise_library(cms, (Words){0}, name, &error) || advise_module(cms, name, &error))
        return error;
    error_set(&error, "THERE IS NO %s MODULE, %s TEXT, OR %s IN A GLOBAL TXTLIB", wanted.text,
              wanted.text, wanted.text);
    return error;
}

FetchResult fetch_program(Cms *cms, const Wanted *wanted, Fetched **fetched, Error *error) {
    Fetched draft = {.name = wanted->name};
    FetchResult result = fetch_anywhere(cms, wanted, &draft, error);
    if (result == FETCH_NOT_FOUND)
        *error = fetch_absence(cms, wanted->name);
    if (result != FETCHED)
        return result;
    *fetched = arena_new(cms->arena, sizeof draft);
    draft.next = cms->loader->fetched;
    **fetched = draft;
    cms->loader->fetched = *fetched;
    if (draft.program)
        cms->loader->draft = NULL;
    return FETCHED;
}

void fetch_release(Cms *cms, Fetched *fetched) {
    Fetched **link = &cms->loader->fetched;
    while (*link != fetched)
        link = &(*link)->next;
    *link = fetched->next;
    if (fetched->program) {
        freestorage_give_back(cms, OWNER_PROGRAMS, fetched->address, fetched->length);
        arena_destroy(fetched->program->arena);
    }
    arena_free(cms->arena, fetched);
}

void fetch_release_all(Cms *cms) {
    while (cms->loader->fetched)
        fetch_release(cms, cms->loader->fetched);
    freestorage_set_program_end(cms, align_up(cms->loader->program->end, DOUBLEWORD));
}
