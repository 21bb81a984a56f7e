#include "cms/link/punched.h"

#include "cms/library/modulefile.h"
#include "cms/object/writer.h"

typedef struct Stacker {
    Arena *arena;
    CardRun run;
} Stacker;

static void stack_card(void *context, const uint8_t *card) {
    Stacker *stacker = context;
    cardrun_add(&stacker->run, stacker->arena, card);
}

bool punched_module(const ObjectModule *module, Name label, Arena *arena, CardRun *run) {
    Stacker stacker = {.arena = arena};
    bool punched = module_write(module, label, stack_card, &stacker);
    *run = stacker.run;
    return punched;
}

bool punched_member(Cms *cms, InputDeck *member, Error *error) {
    if (!member->run.count || !stored_is_module(member->run.cards[0]))
        return true;
    Arena *arena = arena_child(cms->scratch);
    TssModule module;
    bool punched = stored_decode(modulefile_bytes(member->run), arena, &module, error) &&
                   (punched_module(&module.object, NAME_BLANK, cms->scratch, &member->run) ||
                    error_set(error, "IT HAS MORE THAN %d SECTIONS AND REFERENCES", ESD_ID_LIMIT));
    arena_destroy(arena);
    return punched || error_prefix(error, "%s", decks_place(member, 0).text);
}
