// Finds the data folder, and makes it on first use. The making is done under the directory's lock,
// in steps that can each be repeated, and `format` is written last: so a second process waits, and
// one that comes after a crash finishes the job.
#include "cli/datafolder.h"

#include "base/hostfile.h"
#include "base/memory.h"
#include "base/text.h"
#include "directory/edit.h"

#include <dirent.h>
#include <errno.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { FORMAT_VERSION = 1, FORMAT_FILE_LIMIT = 4096, PRIVATE_MODE = 0600 };

#define FOREIGN "%s is not a cp67 data folder"

static char *default_root(Error *error) {
    const char *data = getenv("XDG_DATA_HOME"), *home = getenv("HOME");
    if (data && data[0])
        return memory_format("%s/cp67", data);
    const struct passwd *account = home && home[0] ? NULL : getpwuid(getuid());
    if (account)
        home = account->pw_dir;
    if (home && home[0])
        return memory_format("%s/.local/share/cp67", home);
    error_set(error, "there is no home folder; name a data folder with --data");
    return NULL;
}

static char *absolute(const char *path, Error *error) {
    int length = (int)strlen(path);
    while (length > 1 && path[length - 1] == '/')
        length--;
    if (path[0] == '/')
        return memory_format("%.*s", length, path);
    char *here = getcwd(NULL, 0);
    if (!here) {
        error_system(error, "cannot find the current folder");
        return NULL;
    }
    char *whole = memory_format("%s/%.*s", here[1] ? here : "", length, path);
    free(here);
    return whole;
}

bool datafolder_locate(DataFolder *folder, const char *path, Error *error) {
    char *given = path ? memory_format("%s", path) : default_root(error);
    *folder = (DataFolder){.root = given ? absolute(given, error) : NULL};
    free(given);
    if (!folder->root)
        return false;
    folder->directory = memory_format("%s/directory", folder->root);
    folder->disks = memory_format("%s/disks", folder->root);
    folder->tapes = memory_format("%s/tapes", folder->root);
    folder->spool = memory_format("%s/spool", folder->root);
    folder->output = memory_format("%s/output", folder->root);
    folder->log_message = memory_format("%s/logmsg", folder->root);
    folder->accounting = memory_format("%s/accounting.csv", folder->root);
    return true;
}

void datafolder_close(DataFolder *folder) {
    free(folder->root);
    free(folder->directory);
    free(folder->disks);
    free(folder->tapes);
    free(folder->spool);
    free(folder->output);
    free(folder->accounting);
    free(folder->log_message);
    *folder = (DataFolder){0};
}

void datafolder_sweep(const DataFolder *folder) {
    draft_sweep(folder->root, 0);
    draft_sweep(folder->disks, 0);
    draft_sweep(folder->tapes, 0);
    draft_sweep(folder->spool, 2);
    draft_sweep(folder->output, 1);
}

bool datafolder_find_user(const DataFolder *folder, const char *id, User *user, Error *error) {
    char folded[USERID_SIZE];
    Directory directory;
    if (!directory_parse_userid(id, folded, error))
        return error_prefix(error, "%s", id);
    if (!directory_load(&directory, folder->directory, error))
        return false;
    const User *found = directory_find(&directory, folded);
    bool known = found || error_set(error, "there is no user %s in %s", folded, folder->directory);
    if (found)
        *user = *found;
    directory_free(&directory);
    return known;
}

static bool is_free(const char *path) {
    DIR *folder = opendir(path);
    if (!folder)
        return errno == ENOENT;
    const struct dirent *entry;
    do
        entry = readdir(folder);
    while (entry && (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0));
    closedir(folder);
    return entry == NULL;
}

// A folder with no `format` is ours to use if it has a sound directory, which is the first thing
// that we write, or else if it has nothing under our names.
static bool check_unclaimed(const DataFolder *folder, Error *error) {
    const char *names[] = {folder->disks, folder->spool, folder->output}, *taken = NULL;
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (!is_free(names[i]))
            taken = names[i];
    if (!hostfile_exists(folder->directory))
        return !taken || error_set(error, FOREIGN ": %s is in the way", folder->root, taken);
    Directory directory;
    bool sound = directory_load(&directory, folder->directory, error) &&
                 (directory.count || error_set(error, "%s has no users", folder->directory));
    directory_free(&directory);
    return sound || error_prefix(error, FOREIGN, folder->root);
}

static bool make_subfolders(const DataFolder *folder, Error *error) {
    return hostfile_make_folder(folder->disks, error) &&
           hostfile_make_folder(folder->spool, error) &&
           hostfile_make_folder(folder->output, error);
}

static bool furnish(const DataFolder *folder, const Directory *directory, const char *format_path,
                    Error *error) {
    const User *demo = directory_find(directory, DEMO_USER);
    char version[16];
    size_t size = (size_t)snprintf(version, sizeof version, "%d\n", FORMAT_VERSION);
    return make_subfolders(folder, error) &&
           (!demo || datafolder_make_example_disk(folder, demo, error)) &&
           hostfile_replace(format_path, version, size, PRIVATE_MODE, error);
}

static bool create(const DataFolder *folder, const char *format_path, Error *error) {
    if (!hostfile_make_folder(folder->root, error) || !check_unclaimed(folder, error))
        return false;
    DirectoryEditor editor;
    bool done =
        directory_edit_open(&editor, folder->directory, true, error) &&
        (hostfile_exists(format_path) || furnish(folder, &editor.directory, format_path, error));
    directory_edit_close(&editor);
    return done;
}

static bool check_format(const DataFolder *folder, const char *path, Error *error) {
    Buffer contents = {0}, text = {0};
    bool done = hostfile_read(path, FORMAT_FILE_LIMIT, &contents, error);
    text_decode(contents.data, contents.size, &text);
    char *end;
    long version = strtol(buffer_text(&text), &end, 10);
    if (done && version > FORMAT_VERSION)
        done = error_set(error, "%s has format %ld, from a newer cp67; this one reads format %d",
                         folder->root, version, FORMAT_VERSION);
    else if (done && (version < 1 || end[strspn(end, " \n")]))
        done = error_set(error, FOREIGN ": %s holds no version number", folder->root, path);
    buffer_free(&contents);
    buffer_free(&text);
    return done;
}

bool datafolder_open(DataFolder *folder, const char *path, Error *error) {
    if (!datafolder_locate(folder, path, error))
        return false;
    char *format_path = memory_format("%s/format", folder->root);
    bool done = (hostfile_exists(format_path) || create(folder, format_path, error)) &&
                check_format(folder, format_path, error) && make_subfolders(folder, error);
    free(format_path);
    if (!done)
        datafolder_close(folder);
    return done;
}
