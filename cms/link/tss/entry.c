// A deck's ENTRY card overrides the entry point, as under LOAD. If it names a start-up routine,
// that routine gets the address that would have been chosen.
#include "cms/link/tss/entry.h"

#include "cms/loader/program.h"

enum { WORD_SIZE = 4 };

static EntryPoint place_of(const Output *output, Name name) {
    return output_locate(output, (EntryPoint){name != 0, table_find(&output->defined, name), 0});
}

static bool is_start_up(const ObjectModule *module, EntryPoint place) {
    uint32_t at = place.address + START_UP_MARK_AT;
    for (size_t i = 0; i < module->text_count; i++) {
        const Text *text = &module->texts[i];
        if (text->section == place.symbol && at >= text->address &&
            (uint64_t)place.address + START_UP_SIZE <= text->address + text->length)
            return name_is(get64(module->bytes + text->offset + (at - text->address)),
                           START_UP_MARK);
    }
    return false;
}

static void start_through(ObjectModule *module, EntryPoint start_up, EntryPoint entry) {
    Text text = {start_up.symbol, start_up.address + START_UP_TARGET_AT, .length = WORD_SIZE};
    size_t kept = 0;
    for (size_t i = 0; i < module->relocation_count; i++)
        if (module->relocations[i].section != text.section ||
            module->relocations[i].address != text.address)
            module->relocations[kept++] = module->relocations[i];
    module->relocation_count = kept;
    uint8_t word[WORD_SIZE];
    put32(word, entry.address);
    module_add_text(module, text, word);
    module_add_relocation(module, (Relocation){entry.symbol, text.section, text.address,
                                               RELOCATION_A, .length = WORD_SIZE});
}

static void obey_entry_card(Output *output) {
    ObjectModule *module = &output->module;
    EntryPoint named = place_of(output, output->entry_card);
    EntryPoint chosen = module_standard_entry(module), place = output_locate(output, chosen);
    if (!named.given ||
        (place.given && place.symbol == named.symbol && place.address == named.address))
        return;
    if (is_start_up(module, named))
        start_through(module, named, chosen);
    module->entry = named;
}

// An entry point that nobody named stays unnamed if it can, so that a later edit may bring one.
static Values chosen_entry(const Output *output) {
    EntryPoint replacement = place_of(output, output->lost_entry);
    if (replacement.given)
        return (Values){replacement, NO_INDEX, 0};
    if (output->entry.v.given)
        return output->entry;
    Values assumed = output->assumed;
    EntryPoint usual = module_standard_entry(&output->module);
    assumed.v.given &= assumed.v.symbol != usual.symbol || assumed.v.address != usual.address;
    return assumed;
}

bool entry_settle(Output *output) {
    ObjectModule *module = &output->module;
    module_set_name(module, output->name);
    if (!module->title.name)
        return false;
    Values entry = chosen_entry(output);
    if (entry.r_section == module->title.r_section)
        module->title.r_offset = entry.r_offset;
    module->entry = entry.v;
    obey_entry_card(output);
    return true;
}
