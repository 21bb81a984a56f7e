// CATEGORY and GROUP, and what the other statements could not check until the modules were in.
#include "cms/link/olink/link.h"
#include "cms/nucleus/layout.h"

static void apply(Olink *link, const Steering *steering, Member *member) {
    OverlayModule *module = &member->module;
    member->is_steered = true;
    if (!steering->group) {
        module->category = steering->category;
    } else if (module->group && module->group != steering->group) {
        olink_say_of(link, BAD_OPERAND, 'T', steering->name, "MODULE %s IS IN ANOTHER GROUP.",
                     name_text(module->name).text);
    } else {
        module->group = steering->group;
        module->user_area = steering->user_area;
    }
}

// A name is that of a section or an entry point; or else of a file, and then means all its modules.
static void steer(Olink *link, const Steering *steering) {
    uint32_t index = table_find(&link->names, steering->name.name);
    if (index != NO_INDEX && global_is_in_member(&link->globals[index])) {
        apply(link, steering, &link->members[link->globals[index].member]);
        return;
    }
    size_t first = table_find(&link->deck_names, steering->name.name), next = first;
    while (next < link->member_count && link->members[next].deck->name == steering->name.name)
        apply(link, steering, &link->members[next++]);
    if (next == first)
        olink_say_of(link, NOT_IN_PROGRAM, 'W', steering->name, "THE PROGRAM HAS NO MODULE %s.",
                     name_text(steering->name.name).text);
}

static void take_options_record(Request *request, const ROptions *record) {
    request->attributes |= record->attributes;
    if (!request->limit)
        request->limit = record->limit;
    if (!request->link_address.line)
        request->origin = record->has_origin ? record->origin : R_DEFAULT_ORIGIN;
    if (!request->map && (record->no_map || record->no_cross_reference))
        request->map = record->no_map ? MAP_MSG : MAP_YES;
}

static void check_origin(Olink *link) {
    Request *request = &link->request;
    if (request->link_address.line && request->origin < USER_AREA)
        olink_say_of(link, IGNORED, 'W', request->link_address,
                     "THAT ADDRESS IS IN THE NUCLEUS, SO THE PROGRAM IS LINKED AT %05X.",
                     USER_AREA);
    request->origin = (uint32_t)max_size(request->origin, USER_AREA);
    if (request->origin % DOUBLEWORD)
        olink_say_of(link, BAD_OPERAND, 'T', request->link_address,
                     "LINKADD MUST BE A MULTIPLE OF 8.");
}

void olink_steer(Olink *link) {
    Request *request = &link->request;
    for (size_t i = 0; i < request->steering_count; i++)
        steer(link, &request->steerings[i]);
    for (size_t i = 0; i < request->equation_count; i++) {
        Word old_name = request->equations[i].old_name;
        if (!request->equations[i].used)
            olink_say_of(link, NOT_IN_PROGRAM, 'W', old_name, "NO MODULE REFERS TO %s.",
                         name_text(old_name.name).text);
    }
    if (link->is_system3)
        take_options_record(request, &link->options_record);
    else
        check_origin(link);
    if (request->attributes & ATTRIBUTE_CHECKPOINT &&
        request->attributes & ATTRIBUTE_EVOKES_INQUIRY)
        olink_say_of(link, CONFLICTING_ATTRIBUTES, 'T', request->options,
                     "A PROGRAM CANNOT BOTH TAKE CHECKPOINTS AND EVOKE INQUIRY.");
}
