// The telnet protocol of one line, with no socket: bytes in, lines and attentions out, and back.
// The line is a plain network virtual terminal. The client echoes, and only one option is accepted.
#pragma once

#include "net/editor.h"

typedef struct Protocol Protocol;

// Whatever is to be sent to the client is appended to `wire`.
Protocol *protocol_create(Typing typing, Buffer *wire);
void protocol_destroy(Protocol *protocol);

// False once the client has broken the protocol. It has been told so, and the line is to be closed.
bool protocol_receive(Protocol *protocol, const uint8_t *bytes, size_t size);
void protocol_end_input(Protocol *protocol);

// Encodes what terminal_take_output has given.
void protocol_send(Protocol *protocol, const uint8_t *output, size_t size);

// A client that asks for END-OF-RECORD is told whenever CP waits for a line. It can then keep back
// what was typed ahead until it knows whether that is a password.
bool protocol_marks_reads(const Protocol *protocol);
void protocol_mark_read(Protocol *protocol);
