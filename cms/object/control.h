// The cards that steer a loader: SLC, ICS and LDT, and the statements ENTRY and LIBRARY.
#pragma once

#include "cms/name.h"
#include "cms/object/card.h"

typedef enum ControlKind {
    CONTROL_NONE,    // some other card
    CONTROL_SLC,     // a number, a name or both
    CONTROL_ICS,     // a name, and a length as the number
    CONTROL_LDT,     // perhaps a name
    CONTROL_ENTRY,   // a name
    CONTROL_LIBRARY, // names that need not be resolved
} ControlKind;

typedef struct Control {
    ControlKind kind;
    uint32_t number;
    Name names[CARD_SIZE / 2];
    size_t name_count;
} Control;

// False if the card is one of these and is faulty.
bool control_read(const uint8_t *card, Control *control, Error *error);
