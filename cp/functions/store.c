// STORE. The whole request is first worked out on a copy of the processor and a list of changes to
// storage, so that a bad argument changes nothing.
#include "cp/functions/inspect.h"
#include "cp/functions/items.h"
#include "cpu360/dat.h"

#include <stdlib.h>
#include <string.h>

// Two digits make a byte, but one may make a word.
enum { CHANGE_LIMIT = TERMINAL_LINE_LIMIT / 2 + REQUEST_WORD_LIMIT * WORD_SIZE };

typedef struct Change {
    uint32_t address;
    uint8_t byte;
    bool is_key;
} Change;

typedef struct Plan {
    Cpu cpu;
    bool changes_program_state; // the PSW, or registers that a system gives each program afresh
    Change changes[CHANGE_LIMIT];
    size_t count;
    Item item;      // that is being filled; its `first` moves on
    unsigned taken; // words of data for it
} Plan;

static bool is_hex(const char *word) {
    return *word && strspn(word, "0123456789ABCDEF") == strlen(word);
}

// These return NULL, or why the word cannot be stored.

static const char *plan_byte(Plan *plan, uint8_t byte) {
    Translation real = {.address = plan->item.first++};
    if (plan->item.kind == ITEM_VIRTUAL)
        real = dat_peek_for(&plan->cpu, real.address);
    if (real.exception)
        return "WOULD GO WHERE THE TABLES HAVE NO PAGE";
    if (real.address >= storage_size(plan->cpu.storage) || plan->item.first > STORAGE_LIMIT)
        return "WOULD GO BEYOND THE END OF YOUR STORAGE";
    plan->changes[plan->count++] = (Change){real.address, byte, false};
    return NULL;
}

static const char *plan_bytes(Plan *plan, const char *digits) {
    const char *why = strlen(digits) % 2 ? "HAS AN ODD NUMBER OF DIGITS" : NULL;
    for (; !why && *digits; digits += 2)
        why = plan_byte(plan, (uint8_t)strtoul((char[]){digits[0], digits[1], 0}, NULL, 16));
    return why;
}

static const char *plan_word(Plan *plan, uint32_t value) {
    const char *why = NULL;
    for (unsigned place = WORD_SIZE; !why && place--;)
        why = plan_byte(plan, (uint8_t)(value >> 8 * place));
    return why;
}

static const char *plan_key(Plan *plan, uint32_t value) {
    if (value > UINT8_MAX)
        return "IS MORE THAN A BYTE";
    if (plan->item.first >= storage_size(plan->cpu.storage))
        return "WOULD GO BEYOND THE END OF YOUR STORAGE";
    plan->changes[plan->count++] = (Change){plan->item.first, (uint8_t)value, true};
    plan->item.first += BLOCK_SIZE;
    return NULL;
}

// The digits go in from the left, as a fraction's do.
static const char *plan_floating(Plan *plan, const char *digits) {
    enum { DIGITS = 16 };
    if (strlen(digits) > DIGITS)
        return "HAS MORE THAN 16 DIGITS";
    if (plan->item.first / 2 >= COUNT_OF(plan->cpu.fpr))
        return "WOULD GO BEYOND THE LAST REGISTER";
    plan->cpu.fpr[plan->item.first / 2] = strtoull(digits, NULL, 16)
                                          << 4 * (DIGITS - strlen(digits));
    plan->item.first += 2;
    return NULL;
}

static const char *plan_register(Plan *plan, uint32_t value) {
    uint32_t number = plan->item.first++, control[COUNT_OF(plan->cpu.control)];
    if (number >= COUNT_OF(control))
        return "WOULD GO BEYOND THE LAST REGISTER";
    if (plan->item.kind == ITEM_GENERAL) {
        plan->cpu.gpr[number] = value;
        return NULL;
    }
    if (number == CR_SEGMENT_TABLE && value % SEGMENT_TABLE_BOUNDARY)
        return "IS NOT A MULTIPLE OF 64, AS A SEGMENT TABLE'S ADDRESS MUST BE";
    memcpy(control, plan->cpu.control, sizeof control);
    control[number] = value;
    cpu_load_control(&plan->cpu, control);
    return NULL;
}

// A word by itself is the second half.
static void plan_psw(Plan *plan, uint32_t value, bool is_last) {
    uint64_t bits = cpu_current_psw(&plan->cpu);
    cpu_load_psw(&plan->cpu,
                 is_last ? bits >> 32 << 32 | value : (uint64_t)value << 32 | (uint32_t)bits);
}

static const char *plan_data(Plan *plan, const char *word, bool is_last) {
    ItemKind kind = plan->item.kind;
    unsigned most = kind == ITEM_CAW ? 1 : kind == ITEM_CSW || kind == ITEM_PSW ? 2 : UINT32_MAX;
    uint32_t value;
    if (plan->taken++ == most)
        return "IS NOT EXPECTED";
    plan->changes_program_state |= kind == ITEM_GENERAL || kind == ITEM_PSW;
    if (kind == ITEM_BYTES)
        return plan_bytes(plan, word);
    if (kind == ITEM_FLOATING)
        return plan_floating(plan, word);
    if (!request_hex(word, 2 * WORD_SIZE, &value))
        return "HAS MORE THAN 8 DIGITS";
    if (kind == ITEM_KEY)
        return plan_key(plan, value);
    if (kind == ITEM_GENERAL || kind == ITEM_CONTROL)
        return plan_register(plan, value);
    if (kind != ITEM_PSW)
        return plan_word(plan, value);
    plan_psw(plan, value, is_last);
    return NULL;
}

static const char *plan_item(Plan *plan, const Vm *vm, const char *word) {
    const char *why = item_parse(vm, word, &plan->item);
    bool takes_words = plan->item.kind == ITEM_STORAGE || plan->item.kind == ITEM_VIRTUAL;
    plan->taken = 0;
    if (why)
        return why;
    if (plan->item.is_range)
        return "IS NOT ONE ADDRESS OR ONE REGISTER";
    return takes_words && plan->item.first % WORD_SIZE
               ? "IS NOT ON A WORD BOUNDARY; S AND AN ADDRESS STORES BYTES"
               : NULL;
}

static void carry_out(const Plan *plan, Vm *vm) {
    Storage *storage = plan->cpu.storage;
    *guest_cpu(vm) = plan->cpu;
    for (const Change *change = plan->changes; change < plan->changes + plan->count; change++) {
        if (change->is_key)
            storage_set_key(storage, change->address, change->byte);
        else
            storage_write(storage, change->address, &change->byte, 1);
    }
    machine_forget_translations(vm->machine);
}

// Only the first item can be a bare address, since any later one would be data.
unsigned inspect_store(Order *order) {
    Plan plan = {.cpu = *guest_cpu(order->vm)};
    unsigned number = 1;
    do {
        const char *why = plan_item(&plan, order->vm, order_word(order, number));
        if (!why && !is_hex(order_word(order, ++number)))
            why = "IS NOT HEXADECIMAL";
        while (!why && is_hex(order_word(order, number))) {
            why =
                plan_data(&plan, order_word(order, number), !is_hex(order_word(order, number + 1)));
            number += !why;
        }
        if (why)
            return order_refuse(order, number, why);
    } while (number < order->request.count);
    carry_out(&plan, order->vm);
    if (plan.changes_program_state)
        inspect_warn_of_system(order);
    return FUNCTION_DONE;
}
