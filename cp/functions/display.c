// DISPLAY and DUMP. Neither pages anything in, nor sets a reference bit.
#include "base/snippet.h"
#include "cp/functions/inspect.h"
#include "cp/functions/items.h"
#include "cp/functions/listing.h"
#include "cpu360/dat.h"
#include "cpu360/ebcdic.h"

enum { TYPED_WIDTH = 16, PRINTED_WIDTH = 32 }; // bytes to a line

typedef struct Row {
    uint32_t size;
    uint16_t exception; // that keeps a virtual address from being read
    uint8_t bytes[PRINTED_WIDTH];
} Row;

static uint32_t width_of(const Listing *listing) {
    return listing->printed ? PRINTED_WIDTH : TYPED_WIDTH;
}

static Row read_row(const Cpu *cpu, ItemKind kind, uint32_t address, uint32_t size) {
    Translation real =
        kind == ITEM_VIRTUAL ? dat_peek_for(cpu, address) : (Translation){.address = address};
    Row row = {size, real.exception, {0}};
    if (!row.exception && !storage_peek(cpu->storage, real.address, row.bytes, size))
        row.exception = EXCEPTION_ADDRESSING;
    return row;
}

static bool repeats(const Row *row, const Row *last) {
    return row->exception == last->exception &&
           (row->exception ||
            (row->size == last->size && memcmp(row->bytes, last->bytes, row->size) == 0));
}

static void show_row(Listing *listing, uint32_t address, const Row *row) {
    Snippet words = {0}, line = {0};
    char text[PRINTED_WIDTH + 1] = "";
    for (size_t i = 0; i < row->size; i += WORD_SIZE)
        snippet_add(&words, " %08X", get32(row->bytes + i));
    for (size_t i = 0; i < row->size; i++) {
        uint8_t character = ebcdic_to_latin1[row->bytes[i]];
        text[i] = (char)(character >= ' ' && character <= '~' ? character : '.');
    }
    snippet_add(&line, "%06X %-*s  *%s*", address, (int)(width_of(listing) / WORD_SIZE * 9),
                words.text, text);
    listing_add_line(listing, line.text);
}

// The rows from `first` up to `end` have not been shown, as they are like `row` or cannot be read.
static void show_fold(Listing *listing, uint32_t first, uint32_t end, const Row *row) {
    Snippet line = {0};
    snippet_add(&line, "%06X TO %06X ", first, end - 1);
    if (row->exception)
        snippet_add(&line, "%s EXCEPTION", cpu_exception_name(row->exception));
    else
        snippet_add(&line, "SAME AS ABOVE");
    if (first < end)
        listing_add_line(listing, line.text);
}

static void show_storage(Listing *listing, const Cpu *cpu, Item item) {
    uint32_t address = item.first - item.first % WORD_SIZE, unshown = address;
    uint32_t end = align_up(item.last + 1, WORD_SIZE);
    Row last = {0};
    while (address < end && listing_goes_on(listing)) {
        uint32_t next = (uint32_t)min_size(align_up(address + 1, width_of(listing)), end);
        Row row = read_row(cpu, item.kind, address, next - address);
        if (!repeats(&row, &last)) {
            show_fold(listing, unshown, address, &last);
            if (!row.exception)
                show_row(listing, address, &row);
            unshown = row.exception ? address : next;
            last = row;
        }
        address = next;
    }
    show_fold(listing, unshown, address, &last);
}

static void show_keys(Listing *listing, const Storage *storage, Item item) {
    for (uint32_t first = item.first - item.first % BLOCK_SIZE, end;
         first <= item.last && listing_goes_on(listing); first = end) {
        uint8_t key = storage_key(storage, first);
        end = first + BLOCK_SIZE;
        while (end <= item.last && storage_key(storage, end) == key)
            end += BLOCK_SIZE;
        Snippet line = {0};
        snippet_add(&line, "%06X TO %06X KEY = %02X", first, end - 1, key);
        listing_add_line(listing, line.text);
    }
}

static void show_registers(Listing *listing, char letter, const uint32_t *registers, Item item) {
    for (uint32_t number = item.first; number <= item.last;) {
        Snippet line = {0};
        snippet_add(&line, "%c%-2u =", letter, number);
        for (uint32_t i = 0; i < width_of(listing) / WORD_SIZE && number <= item.last; i++)
            snippet_add(&line, " %08X", registers[number++]);
        listing_add_line(listing, line.text);
    }
}

static void show_doubleword(Listing *listing, const char *name, uint64_t bits) {
    Snippet line = {0};
    snippet_add(&line, "%-3s = %08X %08X", name, (uint32_t)(bits >> 32), (uint32_t)bits);
    listing_add_line(listing, line.text);
}

static void show_channel_word(Listing *listing, const Storage *storage, Item item) {
    uint8_t bytes[2 * WORD_SIZE] = {0};
    storage_peek(storage, item.first, bytes, sizeof bytes);
    if (item.kind == ITEM_CSW) {
        show_doubleword(listing, "CSW", get64(bytes));
        return;
    }
    Snippet line = {0};
    snippet_add(&line, "CAW = %08X", get32(bytes));
    listing_add_line(listing, line.text);
}

static void show_item(Listing *listing, const Cpu *cpu, Item item) {
    switch (item.kind) {
    case ITEM_KEY:
        show_keys(listing, cpu->storage, item);
        break;
    case ITEM_GENERAL:
        show_registers(listing, 'G', cpu->gpr, item);
        break;
    case ITEM_CONTROL:
        show_registers(listing, 'X', cpu->control, item);
        break;
    case ITEM_FLOATING:
        for (uint32_t number = item.first; number <= item.last; number += 2)
            show_doubleword(listing, (char[]){'Y', (char)('0' + number), 0}, cpu->fpr[number / 2]);
        break;
    case ITEM_PSW:
        show_doubleword(listing, "PSW", cpu_current_psw(cpu));
        break;
    case ITEM_CSW:
    case ITEM_CAW:
        show_channel_word(listing, cpu->storage, item);
        break;
    default:
        show_storage(listing, cpu, item);
    }
}

static unsigned show_items(Order *order, bool printed) {
    Vm *vm = order->vm;
    Item items[REQUEST_WORD_LIMIT];
    unsigned count = 0;
    do {
        const char *why = item_parse(vm, order_word(order, count + 1), &items[count]);
        if (why)
            return order_refuse(order, count + 1, why);
    } while (++count + 1 < order->request.count);
    if (printed && !printout_has_printer(vm)) {
        ORDER_SAY(order, "THIS MACHINE HAS NO PRINTER.");
        return FUNCTION_FAILED;
    }
    Listing listing = {.order = order, .printed = printed};
    if (printed) {
        Snippet title = {0};
        snippet_add(&title, "DUMP OF THE MACHINE OF %s", vm->user.id);
        listing_add_line(&listing, title.text);
    }
    for (unsigned i = 0; i < count; i++)
        show_item(&listing, guest_cpu(vm), items[i]);
    return listing_end(&listing, "DUMP");
}

unsigned inspect_display(Order *order) {
    return show_items(order, false);
}

unsigned inspect_dump(Order *order) {
    return show_items(order, true);
}
