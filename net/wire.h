// What both ends of a telnet line need: the options of its socket, and a guard for libtelnet.
#pragma once

#include <stddef.h>
#include <stdint.h>

// Sends at once, and has TCP find out within two minutes that an idle peer has gone.
void wire_tune(int socket);

// What the next byte from the peer is, which is all it takes to recognise IAC SB.
typedef enum Expecting { EXPECT_DATA, EXPECT_COMMAND, EXPECT_OPTION, EXPECT_NOTHING } Expecting;

// How many of the bytes come before a subnegotiation; *expecting is EXPECT_NOTHING from there on.
// None may be let into the library. We ask for none, and it parses them unasked: it would start
// inflating the input, recurse, or pass the tail of a long one off as data.
size_t wire_safe_span(Expecting *expecting, const uint8_t *bytes, size_t size);
