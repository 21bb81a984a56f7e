#include "cp/functions/listing.h"

#include "base/clock.h"

// A short answer is always finished, so an attention that was typed ahead keeps its meaning.
enum { WORK_BETWEEN_PAUSES = 1024, WORK_FOR_LINE = 16 };

static bool must_wait(const Listing *listing) {
    Terminal *terminal = listing->order->vm->session->terminal;
    return !listing->printed && terminal && !typewriter_has_room(terminal);
}

static void pause_work(Listing *listing) {
    Vm *vm = listing->order->vm;
    listing->work = 0;
    for (guest_yield(vm);; vm_sleep(vm, NEVER)) {
        if (vm->session->terminal && typewriter_take_attention(vm->session->terminal))
            listing->state = LISTING_INTERRUPTED;
        if (listing->state != LISTING_GOES_ON || !must_wait(listing))
            return;
    }
}

void listing_add_line(Listing *listing, const char *line) {
    if (listing->state == LISTING_GOES_ON && must_wait(listing))
        pause_work(listing);
    if (listing->state != LISTING_GOES_ON)
        return;
    listing->work += WORK_FOR_LINE;
    if (!listing->printed)
        ORDER_SAY(listing->order, "%s", line);
    else if (!printout_line(listing->order->vm, &listing->printout, line))
        listing->state = LISTING_FULL;
}

bool listing_goes_on(Listing *listing) {
    if (listing->state == LISTING_GOES_ON && ++listing->work >= WORK_BETWEEN_PAUSES)
        pause_work(listing);
    return listing->state == LISTING_GOES_ON;
}

unsigned listing_end(Listing *listing, const char *type) {
    Order *order = listing->order;
    Vm *vm = order->vm;
    if (listing->state != LISTING_GOES_ON)
        ORDER_SAY(order, "%s IS CUT SHORT%s.", order->function->name,
                  listing->state == LISTING_FULL ? ": THE PRINTER TAKES NO MORE" : " BY ATTENTION");
    bool closed = printout_end(vm, &listing->printout, type);
    vm->stop_due = listing->state == LISTING_INTERRUPTED;
    return closed && listing->state == LISTING_GOES_ON ? FUNCTION_DONE : FUNCTION_FAILED;
}
