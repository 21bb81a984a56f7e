// The command: its stages in order, and among them the design and its map.
#include "cms/link/olink/olink.h"

#include "cms/link/olink/link.h"
#include "cms/link/overlay/map.h"

typedef void Stage(Olink *link);

static void design(Olink *link) {
    link->design = overlay_design(link->arena, &link->program);
    MapChoice map = link->request.map;
    if (!link->design.failed && map != MAP_NO && map != MAP_MSG)
        overlay_map(&link->listing, &link->program, &link->design,
                    (MapStyle){map != MAP_YES, link->is_system3});
    for (size_t i = 0; i < link->design.finding_count; i++) {
        const OverlayFinding *finding = &link->design.findings[i];
        Origin origin = {finding->module == NO_INDEX ? NULL : link->members[finding->module].deck,
                         0};
        olink_say(link, finding->number, finding->severity, olink_place(origin).text, "%s.",
                  finding->text);
    }
}

static bool read_command(Olink *link, const Call *call) {
    Operands operands = operands_of(link->cms, call);
    link->name = link->listing.name = operands_take_name(&operands, "A FILENAME");
    for (operands_begin_options(&operands); operands_more(&operands);) {
        if (operands_take_if(&operands, "TRACE", strlen("TRACE")))
            link->trace = true;
        else if (operands_take_if(&operands, "LET", strlen("LET")))
            link->let = true;
        else if (!listing_take_option(&link->listing, &operands))
            operands_reject(&operands, operands_peek(&operands), "AN OPTION OF OLINK");
    }
    return operands_end(&operands) || operands_refuse(&operands, false, NULL);
}

int command_olink(Cms *cms, const Call *call) {
    static Stage *const stages[] = {olink_read_request, olink_gather,   olink_steer, olink_lay_out,
                                    olink_choose_start, olink_describe, design,      olink_catalog};
    Arena *arena = cms->scratch;
    Olink link = {cms,
                  arena,
                  .listing.cms = cms,
                  .finder = finder_create(cms),
                  .names.arena = arena,
                  .pseudo_names.arena = arena,
                  .decks_added.arena = arena,
                  .deck_names.arena = arena,
                  .pointed_at.arena = arena,
                  .called_by.arena = arena,
                  .by_entry_card.global = NO_INDEX,
                  .by_ldt_card.global = NO_INDEX,
                  .start_up.global = NO_INDEX};
    if (!read_command(&link, call))
        return OLINK_MISUSED;
    for (size_t i = 0; i < COUNT_OF(stages) && !olink_failed(&link); i++)
        stages[i](&link);
    finder_close(link.finder);
    // A name that was mistyped leaves no file behind.
    bool unwanted = link.request.map == MAP_NO || (!link.request.file.first && !link.member_count);
    if (unwanted && link.listing.destination != TO_TERMINAL)
        link.listing.destination = TO_NOWHERE;
    return listing_finish(&link.listing) ? link.code : highest_code(link.code, OLINK_WARNED);
}
