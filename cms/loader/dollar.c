// $ runs a file by its name, whether it is an EXEC, a MODULE, a TEXT file or a PMD file.

#include "cms/library/modulefile.h"
#include "cms/loader/modules.h"
#include "cms/loader/start.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/layout.h"

#include <string.h>

enum { DOLLAR_NO_NAME = 1, DOLLAR_NOT_FOUND = 2, DOLLAR_LOAD_FAILED = 3 };

static int run_exec(Cms *cms, const Call *call, const Found *found) {
    (void)found;
    Name *words = arena_new(cms->scratch, (call->words.count + 1) * sizeof *words);
    words[0] = name_of("EXEC");
    memcpy(words + 1, call->words.items, call->words.count * sizeof *words);
    return call_words(cms, (Words){words, call->words.count + 1});
}

static int load_failed(Cms *cms) {
    return console_fail(cms, DOLLAR_LOAD_FAILED, "LOAD FAILED.");
}

// A module with no table has no names to start at, but it has an entry point.
static int run_module(Cms *cms, const Call *call, const Found *found) {
    uint32_t entry;
    if (module_load_to_run(cms, found, &entry))
        return load_failed(cms);
    uint32_t list = call_make_list(cms, call->words);
    if (cms->loader->transient == found->status.name && entry == TRANSIENT_AREA)
        return start_at(cms, entry, list);
    bool has_table = cms->loader->program->count > PREDEFINED_NAMES;
    return start_program(cms, has_table ? found->status.name : NAME_BLANK, list);
}

// A TSS module's name means its standard entry point, even if a section has that name too.
static int run_text(Cms *cms, const Call *call, const Found *found) {
    Name name = found->status.name;
    Found loaded;
    bool is_deck =
        !modulefile_find_to_load(cms, name, &loaded) || name_is(loaded.status.type, "TEXT");
    const Name load[] = {name_of("LOAD"), name};
    if (call_words(cms, (Words){load, COUNT_OF(load)}))
        return load_failed(cms);
    return start_program(cms, is_deck ? name : NAME_BLANK, call_make_list(cms, call->words));
}

int command_dollar(Cms *cms, const Call *call) {
    static const struct {
        const char *type;
        int (*run)(Cms *, const Call *, const Found *);
    } kinds[] = {{"EXEC", run_exec},
                 {"MODULE", run_module},
                 {"TEXT", run_text},
                 {MODULE_FILETYPE, run_text}};
    if (!call->operands.count)
        return console_fail(cms, DOLLAR_NO_NAME,
                            "FILENAME NOT GIVEN. COMMAND FORMAT IS: $ FILENAME OPTIONAL ARGS");
    Name name = call->operands.items[0];
    for (Disk *disk = NULL; (disk = disks_next(cms, disk));) {
        for (size_t i = 0; i < COUNT_OF(kinds); i++) {
            Found found;
            if (disks_find(cms, name, name_of(kinds[i].type), (Mode){disk->letter, ANY_DIGIT},
                           &found) &&
                (!name_is(found.status.type, MODULE_FILETYPE) ||
                 modulefile_find(cms, name, &found)))
                return kinds[i].run(cms, call, &found);
        }
    }
    return console_fail(
        cms, DOLLAR_NOT_FOUND,
        "NO EXEC, MODULE, OR TEXT VERSION OF FILE %s FOUND. $ COMMAND CANNOT BE EXECUTED.",
        name_text(name).text);
}
