// The operator's tapes and disks: the images of the data folder, which he gives to users and takes
// back. An image is named as a volume is, so no request can spell a path.
#include "cp/errand.h"
#include "cp/functions/devices.h"
#include "cp/holdings.h"

#include <string.h>

enum { IMAGE = 1, WORD_TO, RECEIVER, WORD_AS, ADDRESS, OPTION };

static const SystemConfig *config_of(const Order *order) {
    return &order_system(order)->config;
}

static bool take_word(Order *order, unsigned number, const char *word, const char *why) {
    if (!order_word_is(order, number, word))
        order_refuse(order, number, why);
    return order_word_is(order, number, word);
}

// Fills in the kind, the volume and a disk's size.
static bool find(const Order *order, bool new_tape, Unit *unit, Error *error) {
    const SystemConfig *config = config_of(order);
    return config->find_image(config->context, order_word(order, IMAGE), new_tape, unit, error);
}

unsigned attach_image(Order *order) {
    char id[USERID_SIZE];
    uint16_t address;
    ShareMode mode = SHARE_WRITE;
    bool new_tape = order_word_is(order, OPTION, "NEW");
    if (order->request.count == IMAGE)
        return order_refuse(order, IMAGE, "");
    if (order_word_is(order, RECEIVER, "SYSTEM"))
        return order_refuse(order, RECEIVER, "NEEDS NO ATTACH: IT HAS EVERY IMAGE OF disks/");
    if (!take_word(order, WORD_TO, "TO", "IS NOT THE WORD TO") ||
        !devices_take_userid(order, RECEIVER, id) ||
        !take_word(order, WORD_AS, "AS", "IS NOT THE WORD AS") ||
        !devices_take_address(order, ADDRESS, &address))
        return FUNCTION_BAD_ARGUMENT;
    if (order->request.count > OPTION && !new_tape && !devices_is_mode(order, OPTION, &mode))
        return order_refuse(order, OPTION, "IS NOT R, W OR NEW");
    if (!order_has_server(order))
        return FUNCTION_FAILED;
    Unit unit = {.address = address, .read_only = mode == SHARE_READ};
    Error error;
    if (!find(order, new_tape, &unit, &error) || !errand_attach(order->vm, id, &unit, &error)) {
        ORDER_SAY(order, "%s NOT ATTACHED: %s", order_word(order, IMAGE), error.text);
        return FUNCTION_FAILED;
    }
    ORDER_SAY(order, "%s %s ATTACHED TO %s AS %03X, %s", unit.kind == UNIT_TAPE ? "TAPE" : "DISK",
              unit.volume, id, address, unit.read_only ? "R/O" : "R/W");
    return FUNCTION_DONE;
}

unsigned attach_take_back(Order *order) {
    enum { DEVICE = 1, WORD_FROM, HOLDER };
    char id[USERID_SIZE];
    uint16_t address;
    if (!take_word(order, WORD_FROM, "FROM", "IS NOT EXPECTED"))
        return FUNCTION_BAD_ARGUMENT;
    if (!order_needs_class(order, "DETACH FROM", ADMINISTRATORS))
        return FUNCTION_UNKNOWN;
    order_log(order);
    if (!devices_take_address(order, DEVICE, &address) || !devices_take_userid(order, HOLDER, id))
        return FUNCTION_BAD_ARGUMENT;
    if (!order_has_server(order))
        return FUNCTION_FAILED;
    Error error;
    if (!errand_detach(order->vm, id, address, &error)) {
        ORDER_SAY(order, "NOT DETACHED: %s", error.text);
        return FUNCTION_FAILED;
    }
    ORDER_SAY(order, "DEV %03X DETACHED FROM %s", address, id);
    return FUNCTION_DONE;
}

typedef struct Listing {
    Order *order;
    UnitKind kind;
    size_t count;
} Listing;

static void list_image(void *context, const char *volume) {
    enum { EVERY_CYLINDER = 1 << 16 };
    Listing *listing = context;
    Order *order = listing->order;
    const char *start = order_word(order, 2);
    Unit unit = {.kind = listing->kind, .cylinders = EVERY_CYLINDER};
    Error unused;
    if (strncmp(volume, start, strlen(start)) != 0 ||
        !directory_parse_volume(volume, unit.volume, &unused))
        return;
    Buffer holders = {0};
    holdings_describe(order_system(order)->holdings, &unit, &holders);
    ORDER_SAY(order, "%-*s %s", VOLUME_NAME_SIZE - 1, volume, buffer_text(&holders));
    buffer_free(&holders);
    listing->count++;
}

static unsigned list(Order *order, UnitKind kind) {
    if (!order_has_server(order))
        return FUNCTION_FAILED;
    Listing listing = {order, kind, 0};
    config_of(order)->list_images(config_of(order)->context, kind, list_image, &listing);
    if (!listing.count)
        ORDER_SAY(order, "NO %s%s", order->request.count > 2 ? "SUCH " : "",
                  kind == UNIT_TAPE ? "TAPES" : "DISKS");
    return FUNCTION_DONE;
}

unsigned attach_query_tapes(Order *order) {
    return list(order, UNIT_TAPE);
}

unsigned attach_query_disks(Order *order) {
    return list(order, UNIT_DISK);
}
