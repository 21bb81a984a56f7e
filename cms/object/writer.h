// Turns an object module into cards: SYM, ESD, TSS, TXT, RLD, the TSS cards of the commons'
// contents and END, in that order.
#pragma once

#include "cms/object/card.h"
#include "cms/object/module.h"

typedef void Punch(void *context, const uint8_t *card);

// Columns 73-80 get `label`, and in the columns that it leaves free the card's number. False, with
// nothing punched, if the module needs more than ESD_ID_LIMIT identifiers.
bool module_write(const ObjectModule *module, Name label, Punch *punch, void *context);

// The flag byte of an item of an RLD card that is not chained.
uint8_t relocation_flags(const Relocation *item);
