#include "cli/tapespec.h"

#include "cli/devicespec.h"
#include "cms/nucleus/tapeio.h"

#include <stdio.h>
#include <strings.h>

bool tapespec_parse_file(const char *text, TapeSpec *spec, Error *error) {
    const char *comma = strrchr(text, ',');
    spec->read_only = comma && (!strcasecmp(comma, ",RDONLY") || !strcasecmp(comma, ",RO"));
    size_t length = spec->read_only ? (size_t)(comma - text) : strlen(text);
    if (!length || length >= sizeof spec->path)
        return error_set(error, "the name of the tape's file is %s", length ? "too long" : "empty");
    snprintf(spec->path, sizeof spec->path, "%.*s", (int)length, text);
    return true;
}

// An equals sign after a dot or a slash is part of the file's name.
bool tapespec_parse(const char *text, TapeSpec *spec, Error *error) {
    size_t length = strcspn(text, "=./");
    *spec = (TapeSpec){.has_address = text[length] == '='};
    if (!spec->has_address)
        return tapespec_parse_file(text, spec, error);
    return devicespec_parse_address(text, length, &spec->address, error) &&
           tapespec_parse_file(text + length + 1, spec, error);
}

bool tapespec_unit(TapeSpec *spec, const User *user, Unit *unit, Error *error) {
    for (unsigned number = 1; !spec->has_address && number <= TAPE_DRIVES; number++) {
        spec->address = tapeio_address(number);
        spec->has_address = !directory_find_unit(user, spec->address);
    }
    if (!spec->has_address)
        return error_set(error, "TAP1 to TAP%d are taken; give an address, as in 280=%s",
                         TAPE_DRIVES, spec->path);
    const Unit *present = directory_find_unit(user, spec->address);
    if (present && present->kind != UNIT_TAPE)
        return error_set(error, "there is another device at %03X", spec->address);
    if (!present && user->unit_count == UNIT_LIMIT)
        return error_set(error, "a machine has at most %d devices", UNIT_LIMIT);
    *unit = (Unit){.address = spec->address, .kind = UNIT_TAPE, .read_only = spec->read_only};
    return true;
}

Reel *tapespec_open(const TapeSpec *spec, Error *error) {
    return reel_open(spec->path, spec->read_only ? REEL_READ : REEL_WRITE, error);
}
