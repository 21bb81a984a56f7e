// The operands and the options of LNK.
#pragma once

#include "cms/link/tss/editor.h"

typedef enum Stored { STORED_IF_FOUND, STORED_YES, STORED_NO } Stored;

typedef struct Request {
    Name name, file;
    Stored stored; // whether the statements are in `file LNK`
    Product product;
    bool lists_pmd;
    bool lists; // an option has asked for a listing
    uint32_t first_line, line_step;
} Request;

// Sets the listing's destination too. False if the call is wrong; why has been typed.
bool request_read(Cms *cms, const Call *call, Request *request, Listing *listing);
