// The parts of a machine that DISPLAY, DUMP and STORE name, such as L400-4FF, G0-15 and PSW.
#pragma once

#include "cp/vm.h"

enum { WORD_SIZE = 4 };

typedef enum ItemKind {
    ITEM_STORAGE,
    ITEM_BYTES,   // storage too, which STORE fills without regard to words
    ITEM_VIRTUAL, // through the machine's own segment and page tables
    ITEM_KEY,
    ITEM_GENERAL,
    ITEM_FLOATING,
    ITEM_CONTROL,
    ITEM_PSW,
    ITEM_CSW,
    ITEM_CAW,
} ItemKind;

typedef struct Item {
    ItemKind kind;
    uint32_t first, last; // addresses or register numbers, of which the machine has all
    bool is_range;
} Item;

// NULL if the word is an item of this machine; otherwise why it is not, for order_refuse. A range
// that passes the end of storage is cut there.
const char *item_parse(const Vm *vm, const char *word, Item *item);
