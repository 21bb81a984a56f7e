// Internet addresses of either family, and their written form, HOST:PORT.
#pragma once

#include "base/error.h"

#include <netinet/in.h>

#define ADDRESS_DEFAULT_PORT "6767"
#define ADDRESS_DEFAULT "127.0.0.1:" ADDRESS_DEFAULT_PORT

typedef union Address {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
} Address;

// Checks only the form, and looks nothing up.
bool address_check(const char *text, Error *error);
// A name that has addresses of both families gives its IPv4 one.
bool address_resolve(const char *text, Address *address, Error *error);

// Who is counted as one caller: an IPv4 address, or an IPv6 network of 64 bits, such as
// 2001:db8::/64, since one host can have all of that.
void address_origin(const Address *address, char *text, size_t size);

unsigned address_port(const Address *address);
bool address_is_loopback(const Address *address);
