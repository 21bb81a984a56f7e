// The operator's commands of `cp67 bare`: lines that start with ! and one of their names. They
// stand for the keys of the machine and its devices. All that they say goes to standard error.
#pragma once

#include "cli/baredevices.h"
#include "cpu360/machine.h"

typedef struct Panel {
    Machine *machine;
    Device *console; // or NULL
    BareDevices devices;
    uint16_t ipl_device;
    bool has_quit, has_failed;
} Panel;

bool barepanel_is_command(const char *text, size_t length);
void barepanel_obey(Panel *panel, const char *line);
