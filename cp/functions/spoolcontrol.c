// The operator's controls of the real printers and punches. Each answers with the device's state.
#include "cp/functions/spooling.h"

#include <stdlib.h>
#include <string.h>

RealDevice *spoolcontrol_device(Order *order, unsigned number) {
    uint32_t address;
    RealDevice *device = request_hex(order_word(order, number), 4, &address)
                             ? real_at(order_spool(order), address)
                             : NULL;
    if (!device)
        order_refuse(order, number, "IS NO REAL PRINTER OR PUNCH; QUERY UR LISTS THEM");
    return device;
}

// START and DRAIN

static bool names(const Order *order, unsigned number, const RealModel *model) {
    uint32_t address;
    return order_word_is(order, number, "ALL") ||
           order_word_is(order, number, real_kind_name(model->kind)) ||
           order_word_is(order, number, model->kind == UNIT_PRINTER ? "PRT" : "PUN") ||
           (request_hex(order_word(order, number), 4, &address) && address == model->address);
}

// False if a word names no device; it has then been refused.
static bool choose_devices(Order *order, bool chosen[REAL_DEVICE_COUNT]) {
    for (size_t i = 0; i < REAL_DEVICE_COUNT; i++)
        chosen[i] = order->request.count == 1;
    for (unsigned at = 1; at < order->request.count; at++) {
        bool any = false;
        for (size_t i = 0; i < REAL_DEVICE_COUNT; i++)
            if (names(order, at, order_spool(order)->devices[i].model))
                any = chosen[i] = true;
        if (!any && !spoolcontrol_device(order, at))
            return false;
    }
    return true;
}

static bool switch_device(Order *order, RealDevice *device, bool drained) {
    Error error;
    bool interactive = vm_give_up_core(order->vm);
    bool done = real_set_drained(device, drained, &error);
    CaughtUp count = real_catch_up(device);
    vm_take_core(order->vm, interactive);
    if (!done)
        order_spool_failure(order, &error);
    if (count.written)
        ORDER_SAY(order, "%03X HAS WRITTEN %02zu FILES.", device->model->address, count.written);
    if (count.failed)
        ORDER_SAY(order, "%03X COULD NOT WRITE %02zu FILES; THE LOG SAYS WHY. START TRIES AGAIN.",
                  device->model->address, count.failed);
    spoolquery_say_device(order, device);
    return done && !count.failed;
}

static unsigned switch_devices(Order *order, bool drained) {
    bool chosen[REAL_DEVICE_COUNT];
    if (!choose_devices(order, chosen))
        return FUNCTION_BAD_ARGUMENT;
    if (!order_has_server(order))
        return FUNCTION_FAILED;
    bool done = true;
    for (size_t i = 0; i < REAL_DEVICE_COUNT; i++)
        if (chosen[i])
            done &= switch_device(order, &order_spool(order)->devices[i], drained);
    return done ? FUNCTION_DONE : FUNCTION_FAILED;
}

unsigned spoolcontrol_start(Order *order) {
    return switch_devices(order, false);
}

unsigned spoolcontrol_drain(Order *order) {
    return switch_devices(order, true);
}

// The next file

unsigned spoolcontrol_terminate(Order *order) {
    RealDevice *device = spoolcontrol_device(order, 1);
    if (!device)
        return FUNCTION_BAD_ARGUMENT;
    if (!order_has_server(order))
        return FUNCTION_FAILED;
    Entry file;
    bool found;
    Error error;
    if (!real_terminate(device, &file, &found, &error))
        return order_spool_failure(order, &error);
    if (!found) {
        ORDER_SAY(order, "NO FILE WAITS FOR %03X.", device->model->address);
        return FUNCTION_FAILED;
    }
    Session *session = order->vm->session;
    journal_line(session->system, "%s has thrown away %s, which %s had for %03X", session->id,
                 tag_title(file.tag).text, file.owner, device->model->address);
    ORDER_SAY(order, "THROWN AWAY: %s OF %s", tag_title(file.tag).text, file.owner);
    spoolquery_say_device(order, device);
    return FUNCTION_DONE;
}

static unsigned handle_next_file(Order *order, RealDevice *device, Handling handling) {
    if (!order_has_server(order))
        return FUNCTION_FAILED;
    real_set_handling(device, handling);
    spoolquery_say_device(order, device);
    return FUNCTION_DONE;
}

unsigned spoolcontrol_repeat(Order *order) {
    RealDevice *device = spoolcontrol_device(order, 1);
    if (!device)
        return FUNCTION_BAD_ARGUMENT;
    uint32_t repeats = 1;
    if (order->request.count > 2 && !request_decimal(order_word(order, 2), REPEAT_LIMIT, &repeats))
        return order_refuse(order, 2, "IS NOT A NUMBER FROM 0 TO 99");
    Handling handling = real_handling(device);
    handling.repeats = repeats;
    return handle_next_file(order, device, handling);
}

unsigned spoolcontrol_space(Order *order) {
    RealDevice *device = spoolcontrol_device(order, 1);
    if (!device)
        return FUNCTION_BAD_ARGUMENT;
    if (device->model->kind != UNIT_PRINTER)
        return order_refuse(order, 1, "IS NOT A PRINTER");
    Handling handling = real_handling(device);
    handling.single_spaced = true;
    if (order->request.count > 2 && !order_switch(order, 2, &handling.single_spaced))
        return FUNCTION_BAD_ARGUMENT;
    return handle_next_file(order, device, handling);
}
