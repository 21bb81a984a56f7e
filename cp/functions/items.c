#include "cp/functions/items.h"

#include "cp/functions/request.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ADDRESS_DIGITS = 6, HIGHEST_REGISTER = 15, HIGHEST_FLOATING = 6 };

// The two sides of 400-4FF, 400:4FF or 400.100.
typedef struct Span {
    char left[16];
    char mark; // or 0
    const char *right;
} Span;

// A left side that is cut to fit is still too long for a number.
static Span split(const char *text) {
    size_t length = strcspn(text, "-:.");
    Span span = {.mark = text[length], .right = text[length] ? text + length + 1 : ""};
    snprintf(span.left, sizeof span.left, "%.*s", (int)length, text);
    return span;
}

static const char *parse_addresses(Span span, uint32_t size, Item *item) {
    if (!request_hex(span.left, ADDRESS_DIGITS, &item->first))
        return "IS NOT AN ITEM SUCH AS 12000, G1, Y0, X0, K12000 OR PSW";
    item->last = span.mark ? ADDRESS_MASK : item->first;
    if (span.mark && strcmp(span.right, "END") != 0) {
        uint32_t number;
        if (!request_hex(span.right, ADDRESS_DIGITS, &number) || (span.mark == '.' && !number))
            return span.mark == '.' ? "HAS NO HEXADECIMAL LENGTH" : "HAS NO HEXADECIMAL END";
        item->last = span.mark == '.' ? item->first + number - 1 : number;
    }
    if (item->last < item->first)
        return "ENDS BEFORE IT STARTS";
    item->last = (uint32_t)min_size(item->last, size - 1);
    return item->first < size ? NULL : "IS BEYOND THE END OF YOUR STORAGE";
}

// In decimal, or as one hexadecimal digit.
static bool parse_register(const char *text, ItemKind kind, uint32_t *number) {
    if (strlen(text) == 2 && strspn(text, "0123456789") == 2)
        *number = (uint32_t)strtoul(text, NULL, 10);
    else if (!request_hex(text, 1, number))
        return false;
    return kind == ITEM_FLOATING ? *number <= HIGHEST_FLOATING && *number % 2 == 0
                                 : *number <= HIGHEST_REGISTER;
}

static const char *parse_registers(Span span, Item *item) {
    const char *why = item->kind == ITEM_FLOATING ? "IS NOT AMONG THE REGISTERS 0, 2, 4 AND 6"
                                                  : "IS NOT AMONG THE REGISTERS 0 TO 15";
    item->last = item->kind == ITEM_FLOATING ? HIGHEST_FLOATING : HIGHEST_REGISTER;
    if (!*span.left && !span.mark) {
        item->is_range = true;
        return NULL;
    }
    if (span.mark == '.' || !parse_register(span.left, item->kind, &item->first))
        return why;
    if (!span.mark)
        item->last = item->first;
    else if (strcmp(span.right, "END") != 0 && !parse_register(span.right, item->kind, &item->last))
        return why;
    return item->last < item->first ? "ENDS BEFORE IT STARTS" : NULL;
}

static bool parse_name(const char *word, Item *item) {
    static const struct {
        const char *name;
        Item item;
    } names[] = {{"PSW", {.kind = ITEM_PSW}},
                 {"CSW", {ITEM_CSW, CSW_ADDRESS, CSW_ADDRESS + 2 * WORD_SIZE - 1, false}},
                 {"CAW", {ITEM_CAW, CAW_ADDRESS, CAW_ADDRESS + WORD_SIZE - 1, false}}};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (strcmp(word, names[i].name) == 0) {
            *item = names[i].item;
            return true;
        }
    }
    return false;
}

const char *item_parse(const Vm *vm, const char *word, Item *item) {
    static const char letters[] = "LTSVKGYX";
    static const ItemKind kinds[] = {ITEM_STORAGE, ITEM_STORAGE, ITEM_BYTES,    ITEM_VIRTUAL,
                                     ITEM_KEY,     ITEM_GENERAL, ITEM_FLOATING, ITEM_CONTROL};
    if (parse_name(word, item))
        return NULL;
    const char *letter = *word ? strchr(letters, *word) : NULL;
    Span span = split(letter ? word + 1 : word);
    ItemKind kind = letter ? kinds[letter - letters] : ITEM_STORAGE;
    *item = (Item){.kind = kind, .is_range = span.mark};
    const char *why =
        kind == ITEM_GENERAL || kind == ITEM_FLOATING || kind == ITEM_CONTROL
            ? parse_registers(span, item)
            : parse_addresses(span, kind == ITEM_VIRTUAL ? STORAGE_LIMIT : vm->user.storage, item);
    if (!why && (kind == ITEM_VIRTUAL || kind == ITEM_CONTROL) && !machine_has_v67(vm->machine))
        return "IS ONLY IN A VIRTUAL 67: SET " V67_WORD " ON";
    return why;
}
