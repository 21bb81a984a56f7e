// What a linkage editor has to say. The listing is gathered while it works, and at the end goes to
// `name MAP P5`, the printer or the terminal. A message is in the listing, and is typed at once.
#pragma once

#include "cms/commands/operands.h"

enum { TYPED_MESSAGE_LIMIT = 50 };

typedef enum Destination { TO_DISK, TO_PRINTER, TO_TERMINAL, TO_NOWHERE } Destination;

// (Listing){cms, name} is empty, and is for the disk.
typedef struct Listing {
    Cms *cms;
    Name name;
    Destination destination;
    bool conversational; // a person answers the messages, so each is typed, however many there are
    struct ListingLine *lines;
    size_t count, messages;
} Listing;

// Takes the next option if it is DISK, PRINT, or TERM or TYPE.
bool listing_take_option(Listing *listing, Operands *operands);

// A line that is wider than the printer goes on in the next.
void listing_line(Listing *listing, const char *format, ...) PRINTF_LIKE(2);
void listing_blank(Listing *listing);

// Its number, its place and a sentence.
void listing_message(Listing *listing, const char *format, ...) PRINTF_LIKE(2);
// Shows the statement, in EBCDIC, that the last message is about, with a caret under the character
// at `at` unless that is SIZE_MAX.
void listing_excerpt(Listing *listing, const uint8_t *statement, size_t length, size_t at);

// Today, as mm/dd/yy.
typedef struct ListingDate {
    char text[sizeof "mm/dd/yy"];
} ListingDate;

ListingDate listing_date(void);

// Sends the listing where it goes. False if it was lost; why has been typed.
bool listing_finish(Listing *listing);
