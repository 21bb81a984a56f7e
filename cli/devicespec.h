// How a device is named on the command line: CUU=TYPE[:FILE]
#pragma once

#include "base/bytes.h"
#include "base/error.h"

typedef enum SpecKind {
    SPEC_CONSOLE,
    SPEC_READER,
    SPEC_PUNCH,
    SPEC_PRINTER,
    SPEC_TAPE,
    SPEC_2311,
    SPEC_2314,
    SPEC_NONE, // takes away a user's device
} SpecKind;

extern const char *const devicespec_types[];

typedef struct DeviceSpec {
    uint16_t address;
    SpecKind kind;
    const char *path; // NULL for none
} DeviceSpec;

bool devicespec_parse_address(const char *text, size_t length, uint16_t *address, Error *error);
bool devicespec_parse(const char *text, DeviceSpec *spec, Error *error);
