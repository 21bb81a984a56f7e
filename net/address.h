// Internet addresses of either family, and their written form, HOST:PORT.
#pragma once

#include "base/error.h"

#include <netinet/in.h>

typedef union Address {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
} Address;

// Checks only the form, and looks nothing up.
bool address_check(const char *text, Error *error);
// A name that has addresses of both families gives its IPv4 one.
bool address_resolve(const char *text, Address *address, Error *error);

unsigned address_port(const Address *address);
bool address_is_loopback(const Address *address);
