#include "cli/devicespec.h"

#include "cpu360/channel.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

const char *const devicespec_types[] = {
    [SPEC_CONSOLE] = "1052", [SPEC_READER] = "2540R", [SPEC_PUNCH] = "2540P",
    [SPEC_PRINTER] = "1403", [SPEC_TAPE] = "2400",    [SPEC_2311] = "2311",
    [SPEC_2314] = "2314",    [SPEC_NONE] = "NONE",
};

bool devicespec_parse_address(const char *text, size_t length, uint16_t *address, Error *error) {
    unsigned long value = strtoul(text, NULL, 16);
    if (!length || length > 4 || strspn(text, "0123456789ABCDEFabcdef") != length ||
        value >> 8 >= CHANNEL_COUNT)
        return error_set(error, "%.*s is not a device address, 000 to %dFF", (int)length, text,
                         CHANNEL_COUNT - 1);
    *address = (uint16_t)value;
    return true;
}

bool devicespec_parse(const char *text, DeviceSpec *spec, Error *error) {
    const char *type = strchr(text, '=');
    if (!type)
        return error_set(error, "--device %s is not CUU=TYPE:FILE", text);
    if (!devicespec_parse_address(text, (size_t)(type++ - text), &spec->address, error))
        return false;
    size_t length = strcspn(type, ":");
    spec->path = type[length] && type[length + 1] ? type + length + 1 : NULL;
    // 2540 alone is the reader.
    for (spec->kind = SPEC_CONSOLE; length >= 4 && spec->kind <= SPEC_NONE; spec->kind++)
        if (strncasecmp(type, devicespec_types[spec->kind], length) == 0)
            return true;
    return error_set(
        error, "--device %s: the types are 1052, 2540R, 2540P, 1403, 2400, 2311 and 2314", text);
}
