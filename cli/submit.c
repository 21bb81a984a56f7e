// cp67 submit: host files into a user's virtual reader. A running server sees them appear.
#include "cli/arguments.h"
#include "cli/datafolder.h"
#include "cp/spool.h"
#include "cpu360/ebcdic.h"

#include <stdlib.h>

static bool send(const DataFolder *folder, const User *user, const Dataset *dataset, bool more,
                 uint64_t *number, Error *error) {
    SpoolFile file;
    spool_file_init(&file, "");
    put64(file.tag + TAG_NAME, dataset->name);
    put64(file.tag + TAG_TYPE, dataset->type);
    file.tag[TAG_FORMAT] = ebcdic(dataset->format);
    file.tag[TAG_FLAGS] = more ? TAG_MORE : 0;
    bool fits = true;
    const uint8_t *record;
    for (size_t position = 0, length; fits && dataset_next(dataset, &position, &record, &length);)
        fits = spool_file_add(&file, record, length);
    bool sent = fits ? spool_store(folder->spool, user->id, &file, number, error)
                     : error_set(error, "a spool file holds at most %dM", SPOOL_FILE_LIMIT >> 20);
    spool_file_free(&file);
    return sent || error_prefix(error, "%s %s and the files after it were not sent",
                                name_text(dataset->name).text, name_text(dataset->type).text);
}

int cli_submit(const Arguments *arguments) {
    const Strings *operands = &arguments->operands;
    if (operands->count < 2)
        return cli_misused(arguments, "submit needs a userid and at least one file");
    DataFolder folder;
    Error error;
    if (!datafolder_open(&folder, arguments->data, &error))
        return cli_fail("%s", error.text);
    User user;
    Datasets files = {0};
    Conversion conversion = arguments->conversion;
    conversion.for_reader = true;
    bool sent =
        datafolder_find_user(&folder, operands->items[0], &user, &error) &&
        convert_read_paths(&files, operands->items + 1, operands->count - 1, &conversion, &error);
    uint64_t number = sent ? spool_next_number(folder.spool, user.id) : 0;
    for (size_t i = 0; sent && i < files.count; i++, number++)
        sent = send(&folder, &user, &files.items[i], i + 1 < files.count, &number, &error);
    datasets_free(&files);
    datafolder_close(&folder);
    return sent ? EXIT_SUCCESS : cli_fail("%s", error.text);
}
