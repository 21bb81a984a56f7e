// Chooses the entry point. Each overrides the one before: the mainline's first text, the first END
// card that gives one, LDT, an ENTRY card, the operand ENTRY. What autolink finds has no say by
// END.
#include "cms/link/olink/link.h"

static bool is_in_program(const Olink *link, Spot spot) {
    return spot.global != NO_INDEX && global_is_in_member(&link->globals[spot.global]);
}

static Spot spot_in(const Member *member, uint32_t symbol, uint32_t address) {
    return (Spot){member->globals[symbol], address - member->object.symbols[symbol].address};
}

static Spot first_text(const Member *member) {
    const ObjectModule *object = &member->object;
    if (object->text_count)
        return spot_in(member, object->texts[0].section, object->texts[0].address);
    uint32_t first = 0;
    while (!symbol_is_section(&object->symbols[first]))
        first++;
    return (Spot){member->globals[first], 0};
}

static Spot by_end_card(const Olink *link) {
    for (size_t i = 0; i < link->member_count && !link->members[i].autolinked; i++) {
        EntryPoint entry = link->members[i].object.entry;
        if (entry.given && entry.symbol != NO_INDEX)
            return spot_in(&link->members[i], entry.symbol, entry.address);
    }
    return first_text(&link->members[0]);
}

static bool is_start_up(const Olink *link, Spot spot) {
    if (!is_in_program(link, spot))
        return false;
    const Global *global = &link->globals[spot.global];
    const Member *member = &link->members[global->member];
    return (uint64_t)global->offset + START_UP_SIZE <= member->module.length &&
           name_is(get64(member->text + global->offset + START_UP_MARK_AT), START_UP_MARK);
}

void olink_choose_start(Olink *link) {
    link->start = link->by_ldt_card.global != NO_INDEX ? link->by_ldt_card : by_end_card(link);
    if (is_start_up(link, link->by_entry_card))
        link->start_up = link->by_entry_card;
    else if (link->by_entry_card.global != NO_INDEX)
        link->start = link->by_entry_card;
    if (link->request.entry.line &&
        olink_enter(link, link->request.entry.name) != link->start_up.global)
        link->start = (Spot){olink_enter(link, link->request.entry.name), 0};
    if (!is_in_program(link, link->start))
        olink_say_of(link, NO_START, 'T', link->request.entry,
                     "NO MODULE DEFINES THE ENTRY POINT, %s.",
                     name_text(link->globals[link->start.global].name).text);
}
