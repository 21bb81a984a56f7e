// How a program's failure is told to its user.
#include "cms/debug/debug.h"
#include "cms/loader/loader.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/io.h"
#include "cms/nucleus/supervisor.h"

#include <stdio.h>

static bool locate(const Cms *cms, uint32_t address, Place *place) {
    Name section;
    uint32_t offset;
    address &= ADDRESS_MASK;
    bool loaded = loader_locate(cms, address, &section, &offset);
    if (loaded)
        snprintf(place->text, sizeof place->text, "%06X = %s+%06X", address,
                 section == NAME_BLANK ? "(PRIVATE)" : name_text(section).text, offset);
    else
        snprintf(place->text, sizeof place->text, "%06X", address);
    return loaded;
}

Place report_place(const Cms *cms, uint32_t address) {
    Place place;
    locate(cms, address, &place);
    return place;
}

static void type_registers(Cms *cms, const char *title, const uint32_t *r) {
    console_type(cms, "%s %08X %08X %08X %08X %08X %08X %08X %08X", title, r[0], r[1], r[2], r[3],
                 r[4], r[5], r[6], r[7]);
}

void report_registers(Cms *cms, uint64_t psw) {
    type_registers(cms, "R0-7 ", cms->cpu->gpr);
    type_registers(cms, "R8-15", cms->cpu->gpr + 8);
    console_type(cms, "PSW = %08X %08X", (uint32_t)(psw >> 32), (uint32_t)psw);
}

void report_state(Cms *cms, const char *what, uint32_t address, uint64_t psw) {
    ChannelWords words = io_channel_words(cms); // for DEBUG
    SetAside aside = io_borrow_console(cms);
    Place place, caller;
    console_resume_typing(cms);
    bool loaded = locate(cms, address, &place);
    console_type(cms, "%s AT %s", what, place.text);
    if (!loaded && locate(cms, cms->cpu->gpr[14], &caller))
        console_type(cms, "THAT IS IN NO LOADED SECTION; R14 POINTS AT %s", caller.text);
    report_registers(cms, psw);
    io_return_console(cms, &aside);
    io_set_channel_words(cms, words);
}

_Noreturn void report_failure(Cms *cms, const char *what, uint32_t address, uint64_t psw) {
    report_state(cms, what, address, psw);
    if (cms->job_failed)
        cms->job_failed(cms, psw, false);
    debug_take_failure(cms, address, psw);
    supervisor_end_command(cms);
}
