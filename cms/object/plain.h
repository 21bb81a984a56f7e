// For those who know only what OS/360's and DOS's decks can say.
#pragma once

#include "base/error.h"
#include "cms/object/module.h"

bool module_is_plain(const ObjectModule *module);

// Makes a SYMBOL_COMMON of each common section in which nothing lies.
void module_reduce_commons(ObjectModule *module);

// Rids a module of all that module.h marks TSS; its symbols keep their indexes.
//
//   attributes, versions, pages   are dropped
//   a PSECT's text                goes after the code's
//   a common section              becomes a common if it is empty, and else an ordinary section
//   a complex definition          becomes a label, if it is a place in one of the module's sections
//   the module's name             likewise; otherwise it is dropped
//   an R-constant                 becomes an A-constant, if the module itself defines the name
//
// False for anything else, such as an absolute definition. `fault` then names the first and `card`
// is its card. The module is plain all the same, but lacks those things.
bool module_make_plain(ObjectModule *module, uint32_t *card, Error *fault);
