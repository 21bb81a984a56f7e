// cp67 run: one CMS machine on standard input and output, with no server.
#include "base/hostfile.h"
#include "cli/arguments.h"
#include "cli/datafolder.h"
#include "cli/devicespec.h"
#include "cli/heap.h"
#include "cli/minidisk.h"
#include "cli/stdioline.h"
#include "cli/tapespec.h"
#include "cms/cms.h"
#include "cp/system.h"
#include "cp/typewriter.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { OUT_OF_RANGE = 255 };

typedef struct Run {
    const Arguments *arguments;
    DataFolder folder;
    User user;
    Pack *disk;          // the 191, held from before --in until after --out
    char *private_spool; // without --user
    TapeSpec *tapes;     // one for each --tape
    Script script;
} Run;

static Pack *open_disk(void *context, const Unit *unit, Error *error) {
    Run *run = context;
    const Unit *own = directory_find_unit(&run->user, USER_DISK_ADDRESS);
    if (strcmp(unit->volume, own->volume) == 0 && unit->first_cylinder == own->first_cylinder &&
        unit->cylinders == own->cylinders && (unit->read_only || !own->read_only))
        return pack_share(run->disk, !unit->read_only);
    return datafolder_open_disk(&run->folder, unit, !unit->read_only, error);
}

static Reel *open_tape(void *context, const Unit *unit, Error *error) {
    Run *run = context;
    for (size_t i = 0; i < run->arguments->tapes.count; i++)
        if (run->tapes[i].address == unit->address)
            return tapespec_open(&run->tapes[i], error);
    return datafolder_open_tape(&run->folder, unit, error);
}

// Without --user, the data folder is not opened, or made, until there is output for it.
static const char *open_output(void *context, Error *error) {
    Run *run = context;
    if (!run->folder.root)
        datafolder_open(&run->folder, run->arguments->data, error);
    return run->folder.output;
}

static bool prepare_scratch(Run *run, Error *error) {
    run->user = directory_standard_user("RUN");
    run->disk = minidisk_create_in_memory(2314, FS_CYLINDER_LIMIT, "RUN");
    const char *temporary = getenv("TMPDIR");
    run->private_spool =
        memory_format("%s/cp67-XXXXXX", temporary && *temporary ? temporary : "/tmp");
    if (mkdtemp(run->private_spool))
        return true;
    error_system(error, "cannot make the folder %s", run->private_spool);
    free(run->private_spool);
    run->private_spool = NULL;
    return false;
}

static bool prepare_user(Run *run, Error *error) {
    if (!datafolder_open(&run->folder, run->arguments->data, error) ||
        !datafolder_find_user(&run->folder, run->arguments->user, &run->user, error))
        return false;
    const Unit *unit = directory_find_unit(&run->user, USER_DISK_ADDRESS);
    run->disk =
        datafolder_open_user_disk(&run->folder, &run->user, unit && !unit->read_only, error);
    snprintf(run->user.system, sizeof run->user.system, "CMS");
    run->user.automatic = false;
    return run->disk != NULL;
}

static bool parse_disk(const char *text, Unit *unit, Error *error) {
    *unit = (Unit){.kind = UNIT_DISK, .model = 2314, .cylinders = FS_CYLINDER_LIMIT};
    return devicespec_parse_address(text, strlen(text), &unit->address, error);
}

static bool add_disks(User *user, const Strings *addresses, Error *error) {
    for (size_t i = 0; i < addresses->count; i++) {
        Unit unit;
        if (!parse_disk(addresses->items[i], &unit, error))
            return false;
        if (directory_find_unit(user, unit.address))
            return error_set(error, "there is another device at %03X", unit.address);
        if (user->unit_count == UNIT_LIMIT)
            return error_set(error, "a machine has at most %d devices", UNIT_LIMIT);
        user->units[user->unit_count++] = unit;
    }
    return true;
}

// It takes the place of a tape that the directory gives, which has a volume's name.
static bool add_tape(User *user, TapeSpec *spec, Error *error) {
    Unit unit;
    if (!tapespec_unit(spec, user, &unit, error))
        return false;
    const Unit *present = directory_find_unit(user, unit.address);
    if (present && !present->volume[0])
        return error_set(error, "there are two tapes at %03X", unit.address);
    user->units[present ? (size_t)(present - user->units) : user->unit_count++] = unit;
    return true;
}

// Those with an address come first, so that the others do not take it.
static bool add_tapes(Run *run, Error *error) {
    const Strings *texts = &run->arguments->tapes;
    run->tapes = memory_new((texts->count + 1) * sizeof *run->tapes);
    for (size_t i = 0; i < texts->count; i++)
        if (!tapespec_parse(texts->items[i], &run->tapes[i], error) ||
            (run->tapes[i].has_address && !add_tape(&run->user, &run->tapes[i], error)))
            return false;
    for (size_t i = 0; i < texts->count; i++)
        if (!run->tapes[i].has_address && !add_tape(&run->user, &run->tapes[i], error))
            return false;
    return true;
}

static bool copy_in(Run *run, Error *error) {
    const Arguments *arguments = run->arguments;
    Datasets files = {0};
    bool copied = convert_read_paths(&files, arguments->inputs.items, arguments->inputs.count,
                                     &arguments->conversion, error) &&
                  (!files.count || minidisk_put(run->disk, &files, 1, error));
    datasets_free(&files);
    return copied;
}

// Each file that can be copied is, whatever becomes of the others.
static bool copy_out(Run *run) {
    const Arguments *arguments = run->arguments;
    Arena *arena = arena_create();
    Error error;
    Volume *volume = minidisk_mount(arena, run->disk, &error);
    bool copied = true;
    for (size_t i = 0; i < arguments->outputs.count; i++) {
        const char *path = arguments->outputs.items[i];
        Dataset file = {0};
        if (!volume || !convert_name(path, &file.name, &file.type, &error) ||
            !minidisk_get(volume, &file, &error) ||
            !convert_write_path(&file, path, &arguments->conversion, &error)) {
            cli_fail("%s was not written: %s", path, error.text);
            copied = false;
        }
        dataset_free(&file);
    }
    arena_destroy(arena);
    return copied;
}

// Returns 0 if the machine has run to its end, or else the exit status.
static int run_machine(Run *run, System *system) {
    Error error;
    bool conversation = !run->script.count && isatty(STDIN_FILENO);
    StdioLine *line = stdioline_open(
        (StdioManners){STDIN_FILENO, STDOUT_FILENO, .ctrl_c_interrupts = conversation}, &error);
    if (!line)
        return cli_fail("%s", error.text);
    int status;
    if (system_start_machine(system, &run->user, stdioline_terminal(line), &error)) {
        status = stdioline_pump(line);
    } else {
        typewriter_close(stdioline_terminal(line));
        status = cli_fail("%s", error.text);
    }
    // Before the line goes: a program would take that for the end of its input, and carry on.
    system_shut_down(system);
    stdioline_close(line);
    return status;
}

static int run_and_copy_out(Run *run) {
    const NamedSystem named[] = {cms_system(&run->script), batch_system()};
    SystemConfig config = {
        .directory = run->private_spool ? NULL : run->folder.directory,
        .spool = run->private_spool ? run->private_spool : run->folder.spool,
        .named = named,
        .named_count = COUNT_OF(named),
        .system_disk = datafolder_system_disk(),
        .open_disk = open_disk,
        .open_tape = open_tape,
        .open_output = open_output,
        .context = run,
        .single_run = true,
    };
    System *system = system_create(&config);
    int status = run_machine(run, system);
    system_destroy(system);
    pack_close(config.system_disk);
    if (status)
        return status;
    status =
        run->script.code >= 0 && run->script.code <= OUT_OF_RANGE ? run->script.code : OUT_OF_RANGE;
    bool copied = !run->arguments->outputs.count || copy_out(run);
    return status || copied ? status : EXIT_FAILURE;
}

static int check_call(const Arguments *arguments) {
    if (arguments->operands.count)
        return cli_misused(arguments,
                           "run takes no operand; give %s with --in, or as a command with -c",
                           arguments->operands.items[0]);
    if (arguments->storage && arguments->storage < CMS_LEAST_STORAGE)
        return cli_misused(arguments, "CMS needs at least %dK of storage", CMS_LEAST_STORAGE >> 10);
    for (size_t i = 0; i < arguments->outputs.count; i++) {
        Name name, type;
        Error error;
        if (!convert_name(arguments->outputs.items[i], &name, &type, &error))
            return cli_misused(arguments, "%s", error.text);
    }
    for (size_t i = 0; i < arguments->disks.count; i++) {
        Unit unit;
        Error error;
        if (!parse_disk(arguments->disks.items[i], &unit, &error))
            return cli_misused(arguments, "--disk: %s", error.text);
    }
    for (size_t i = 0; i < arguments->tapes.count; i++) {
        TapeSpec spec;
        Error error;
        if (!tapespec_parse(arguments->tapes.items[i], &spec, &error))
            return cli_misused(arguments, "--tape: %s", error.text);
    }
    return 0;
}

int cli_run(const Arguments *arguments) {
    int status = check_call(arguments);
    if (status)
        return status;
    heap_tune_for_one_run();
    Run run = {.arguments = arguments,
               .script = {arguments->commands.items, arguments->commands.count,
                          .stop_on_error = arguments->stop_on_error}};
    Error error;
    if ((arguments->user ? prepare_user : prepare_scratch)(&run, &error) &&
        add_disks(&run.user, &arguments->disks, &error) && add_tapes(&run, &error) &&
        copy_in(&run, &error)) {
        if (arguments->storage)
            run.user.storage = arguments->storage;
        run.user.s370 |= arguments->s370;
        run.user.v67 |= arguments->v67 || !arguments->user;
        status = run_and_copy_out(&run);
    } else {
        status = cli_fail("%s", error.text);
    }
    if (run.disk)
        pack_close(run.disk);
    if (run.private_spool)
        hostfile_remove_tree(run.private_spool);
    free(run.private_spool);
    free(run.tapes);
    datafolder_close(&run.folder);
    return status;
}
