// cp67 disk: lists, copies, erases and checks the files of a minidisk.
//
// Reading takes no lock, so the disk's owner may be changing it. A block is used again only after
// a new master directory has let go of it; so whatever was read is right if the master directory
// is still the same afterwards, and is read again if not.
#include "base/hostfile.h"
#include "cli/arguments.h"
#include "cli/datafolder.h"
#include "cli/minidisk.h"
#include "cms/fs/check.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { ATTEMPT_LIMIT = 200, MICROSECONDS_BETWEEN_ATTEMPTS = 5000 };

typedef struct Session {
    const Conversion *conversion;
    Strings paths;
    const char *disk; // for messages
    Pack *pack;
    Arena *arena;
    Volume *volume;
} Session;

static bool mount(Session *session, Error *error) {
    if (!session->volume)
        session->volume = minidisk_mount(session->arena, session->pack, error);
    return session->volume || error_prefix(error, "%s", session->disk);
}

// May be called more than once, and must then start afresh.
typedef bool Reading(Session *session, void *result, Error *error);

static bool read_steadily(Session *session, Reading *reading, void *result, Error *error) {
    for (unsigned attempt = 0; attempt < ATTEMPT_LIMIT; attempt++) {
        if (!mount(session, error))
            return false;
        bool done = reading(session, result, error);
        if (!volume_is_stale(session->volume))
            return done;
        volume_unmount(session->volume);
        session->volume = NULL;
        usleep(MICROSECONDS_BETWEEN_ATTEMPTS);
    }
    return error_set(error, "%s kept changing while it was read; try again", session->disk);
}

// ---- ls

typedef struct Listing {
    FileStatus *files;
    size_t count;
} Listing;

static int compare_files(const void *left, const void *right) {
    const FileStatus *a = left, *b = right;
    int order = strcmp(name_text(a->name).text, name_text(b->name).text);
    return order ? order : strcmp(name_text(a->type).text, name_text(b->type).text);
}

static bool read_listing(Session *session, void *result, Error *error) {
    (void)error;
    Listing *listing = result;
    listing->count = volume_file_count(session->volume);
    listing->files = arena_grow(session->arena, listing->files, listing->count, sizeof(FileStatus));
    for (size_t i = 0; i < listing->count; i++)
        listing->files[i] = *volume_file(session->volume, i);
    qsort(listing->files, listing->count, sizeof(FileStatus), compare_files);
    return true;
}

static void print_file(const FileStatus *file) {
    FileTime time = file->time;
    printf("%-8s %-8s P%u %c %5u %5u records %5u blocks", name_text(file->name).text,
           name_text(file->type).text, file->mode,
           file->format == 'F' || file->format == 'V' ? file->format : '?', file->record_length,
           file->records, file->blocks);
    if (time.month)
        printf("  %04u-%02u-%02u %02u:%02u", time.year, time.month, time.day, time.hour,
               time.minute);
    putchar('\n');
}

static int list_one(const Listing *listing, const char *path) {
    Error error;
    FileStatus wanted;
    if (!convert_name(path, &wanted.name, &wanted.type, &error))
        return cli_fail("%s", error.text);
    const FileStatus *file =
        bsearch(&wanted, listing->files, listing->count, sizeof wanted, compare_files);
    if (!file)
        return cli_fail("%s %s: there is no such file", name_text(wanted.name).text,
                        name_text(wanted.type).text);
    print_file(file);
    return EXIT_SUCCESS;
}

// Files may be missing from a directory that is partly lost.
static int warn_of_flaw(const Session *session) {
    const char *flaw = volume_flaw(session->volume);
    return flaw ? cli_fail("%s: %s", session->disk, flaw) : EXIT_SUCCESS;
}

static int disk_ls(Session *session) {
    Error error;
    Listing listing = {0};
    if (!read_steadily(session, read_listing, &listing, &error))
        return cli_fail("%s", error.text);
    int status = warn_of_flaw(session);
    for (size_t i = 0; i < listing.count && !session->paths.count; i++)
        print_file(&listing.files[i]);
    for (size_t i = 0; i < session->paths.count; i++)
        status |= list_one(&listing, session->paths.items[i]);
    return status;
}

// ---- get

static bool read_dataset(Session *session, void *result, Error *error) {
    Dataset *dataset = result, empty = {.name = dataset->name, .type = dataset->type};
    dataset_free(dataset);
    *dataset = empty;
    return minidisk_get(session->volume, dataset, error);
}

static int get_file(Session *session, Name name, Name type, const char *path) {
    Error error;
    Dataset dataset = {.name = name, .type = type};
    bool done = read_steadily(session, read_dataset, &dataset, &error) &&
                convert_write_path(&dataset, path, session->conversion, &error);
    dataset_free(&dataset);
    return done ? EXIT_SUCCESS : cli_fail("%s", error.text);
}

static int get_all(Session *session, const char *folder) {
    Error error;
    Listing listing = {0};
    if (!read_steadily(session, read_listing, &listing, &error) ||
        !hostfile_make_folder(folder, &error))
        return cli_fail("%s", error.text);
    int status = warn_of_flaw(session);
    for (size_t i = 0; i < listing.count; i++) {
        const FileStatus *file = &listing.files[i];
        Buffer path = {0};
        buffer_format(&path, "%s/", folder);
        convert_host_name(file->name, file->type, &path);
        status |= get_file(session, file->name, file->type, buffer_text(&path));
        buffer_free(&path);
    }
    return status;
}

static bool names_folder(const char *path) {
    struct stat about;
    return (*path && path[strlen(path) - 1] == '/') ||
           (!stat(path, &about) && S_ISDIR(about.st_mode));
}

static int disk_get(Session *session) {
    int status = EXIT_SUCCESS;
    for (size_t i = 0; i < session->paths.count; i++) {
        const char *path = session->paths.items[i];
        Error error;
        Name name, type;
        if (names_folder(path))
            status |= get_all(session, path);
        else if (convert_name(path, &name, &type, &error))
            status |= get_file(session, name, type, path);
        else
            status |= cli_fail("%s", error.text);
    }
    return status;
}

// ---- put and rm, each in one step

static int disk_put(Session *session) {
    Error error;
    Datasets datasets = {0};
    bool done = convert_read_paths(&datasets, session->paths.items, session->paths.count,
                                   session->conversion, &error) &&
                (minidisk_put(session->pack, &datasets, FS_ORDINARY_DIGIT, &error) ||
                 error_prefix(&error, "%s", session->disk));
    datasets_free(&datasets);
    return done ? EXIT_SUCCESS : cli_fail("%s", error.text);
}

static bool erase_paths(Volume *volume, Strings paths, Error *error) {
    volume_begin(volume);
    for (size_t i = 0; i < paths.count; i++) {
        Name name, type;
        if (!convert_name(paths.items[i], &name, &type, error))
            return false;
        if (volume_erase(volume, name, type))
            return minidisk_fail(volume, name, type, error);
    }
    return !volume_commit(volume) || error_set(error, "%s", volume_error(volume));
}

static int disk_rm(Session *session) {
    Error error;
    if (mount(session, &error) && erase_paths(session->volume, session->paths, &error))
        return EXIT_SUCCESS;
    return cli_fail("%s; nothing was erased", error.text);
}

// ---- check

typedef struct Findings {
    Buffer text;
    unsigned faults;
} Findings;

static void add_fault(void *text, const char *fault) {
    buffer_format(text, "%s\n", fault);
}

static bool read_findings(Session *session, void *result, Error *error) {
    (void)error;
    Findings *findings = result;
    buffer_free(&findings->text);
    findings->faults = check_volume(session->volume, add_fault, &findings->text);
    return true;
}

static int disk_check(Session *session) {
    Error error;
    Findings findings = {0};
    bool done = read_steadily(session, read_findings, &findings, &error);
    if (done) {
        VolumeUsage usage = volume_usage(session->volume);
        size_t files = volume_file_count(session->volume);
        NameText label = name_text(volume_label(session->volume));
        printf("%s%s: %zu file%s, %u of %u blocks in use, %u cylinders of a %u; %s\n",
               buffer_text(&findings.text), *label.text ? label.text : "no label", files,
               files == 1 ? "" : "s", usage.used, usage.total, usage.cylinders, usage.model,
               findings.faults ? "damaged" : "sound");
    }
    buffer_free(&findings.text);
    if (done && !findings.faults)
        return EXIT_SUCCESS;
    fflush(stdout);
    return done ? cli_fail("%s is damaged", session->disk) : cli_fail("%s", error.text);
}

// ---- The command

typedef struct Action {
    const char *name;
    int (*run)(Session *session);
    bool writes;
    enum { NO_PATHS, ANY_PATHS, SOME_PATHS } paths;
} Action;

static const Action actions[] = {
    {"ls", disk_ls, false, ANY_PATHS},      {"get", disk_get, false, SOME_PATHS},
    {"put", disk_put, true, SOME_PATHS},    {"rm", disk_rm, true, SOME_PATHS},
    {"check", disk_check, false, NO_PATHS},
};

static Pack *open_pack(const Arguments *arguments, bool writable, Error *error) {
    if (arguments->image)
        return minidisk_open_image(arguments->image, arguments->cylinder, writable, error);
    DataFolder folder;
    if (!datafolder_open(&folder, arguments->data, error))
        return NULL;
    User user;
    Pack *pack = datafolder_find_user(&folder, arguments->user, &user, error)
                     ? datafolder_open_user_disk(&folder, &user, writable, error)
                     : NULL;
    datafolder_close(&folder);
    return pack;
}

static int run_action(const Arguments *arguments, const Action *action, Strings paths) {
    Error error;
    Pack *pack = open_pack(arguments, action->writes, &error);
    if (!pack)
        return cli_fail("%s", error.text);
    char *disk = arguments->image
                     ? memory_format("%s, at cylinder %u", arguments->image, arguments->cylinder)
                     : memory_format("the disk of %s", arguments->user);
    Session session = {&arguments->conversion, paths, disk, pack, arena_create(), NULL};
    int status = action->run(&session);
    arena_destroy(session.arena);
    free(disk);
    pack_close(pack);
    return status;
}

int cli_disk(const Arguments *arguments) {
    Strings operands = arguments->operands;
    const Action *action = NULL;
    for (size_t i = 0; i < COUNT_OF(actions) && operands.count; i++)
        if (!strcmp(operands.items[0], actions[i].name))
            action = &actions[i];
    if (!action)
        return cli_misused(arguments, "disk needs one of ls, get, put, rm and check");
    Strings paths = {operands.items + 1, operands.count - 1};
    if (!arguments->user == !arguments->image)
        return cli_misused(arguments, "disk needs either --user or --image");
    if (arguments->user && arguments->cylinder)
        return cli_misused(arguments, "--cylinder goes with --image");
    if (action->paths == SOME_PATHS && !paths.count)
        return cli_misused(arguments, "disk %s needs a path", action->name);
    if (action->paths == NO_PATHS && paths.count)
        return cli_misused(arguments, "disk %s takes no path", action->name);
    return run_action(arguments, action, paths);
}
