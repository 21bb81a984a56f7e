// CP, IPL and LOGOUT: the ways from CMS to the control program.
#include "cms/commands/commands.h"
#include "cms/commands/operands.h"
#include "cms/debug/debug.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/disks.h"
#include "cms/nucleus/io.h"
#include "cms/nucleus/layout.h"
#include "cms/nucleus/scan.h"
#include "cms/nucleus/unitrecord.h"
#include "cpu360/ebcdic.h"

static bool suits_a_job(Name function, Name operand) {
    return name_is(function, "MSG") || name_is(function, "XFER") ||
           (name_is(function, "SET") && s370_is_named(name_text(operand).text));
}

int command_cp(Cms *cms, const Call *call) {
    size_t length = call->text_length;
    const uint8_t *text = call->text ? call->text : scan_join(cms->scratch, call->words, &length);
    bool quiet = name_is(words_at(call->words, 0), "NOMSG");
    size_t start = quiet ? scan_past_word(text, length) : 0;
    Name function = words_at(call->words, quiet);
    if (function == NAME_BLANK) {
        Operands operands = operands_of(cms, call);
        return operands_refuse(&operands, 1, "FUNCTION MISSING");
    }
    if (cms->setting == IN_BATCH && !suits_a_job(function, words_at(call->words, quiet + 1U)))
        return console_fail(cms, 1,
                            "INVALID CP-FUNCTION OPERAND: A JOB MAY ONLY MSG, XFER OR SET S370.");
    if (length - start > LINE_SIZE)
        return console_fail(cms, 1, "A CP REQUEST HAS AT MOST %d CHARACTERS.", LINE_SIZE);

    char request[EBCDIC_TEXT_SIZE(LINE_SIZE)];
    ebcdic_to_text(request, text + start, length - start);
    Diagnose answer = io_ask_cp(cms, "%s", request);
    if (!quiet && answer.ry == CP_UNKNOWN_REQUEST)
        console_type(cms, "?CP: %s", name_text(function).text);
    if (!quiet && answer.ry == CP_BAD_ARGUMENT)
        console_type(cms, "?CPARG: %u%u", answer.r15 >> 8 & 0xF, answer.r15 & 0xF);
    if (!cms->step && debug_claims_key(cms))
        debug_answer_key(cms);
    return (int)answer.ry;
}

// This returns only if CP refuses, and CP has then said why.
int command_ipl(Cms *cms, const Call *call) {
    enum { REFUSED = 1 };
    Operands operands = operands_of(cms, call);
    Name system = operands_more(&operands) ? operands_take_any(&operands) : name_of("CMS");
    if (!operands_end(&operands))
        return operands_refuse(&operands, REFUSED, NULL);
    if (cms->setting == IN_BATCH)
        return console_fail(cms, REFUSED, "A JOB CANNOT IPL.");
    disks_end_command(cms);
    io_ask_cp(cms, "IPL %s", name_text(system).text);
    return REFUSED;
}

// As in the original this leaves CMS, not CP.
int command_logout(Cms *cms, const Call *call) {
    if (cms->setting == IN_BATCH)
        return console_fail(cms, 1, "A JOB CANNOT LOG OUT.");
    disks_end_command(cms);
    if (call->words.count)
        call_words(cms, call->words);
    disks_end_command(cms);
    unitrecord_close(cms, PUNCH_DEVICE, NAME_BLANK, NAME_BLANK);
    unitrecord_close(cms, PRINTER_DEVICE, NAME_BLANK, NAME_BLANK);
    if (cms->setting == IN_SCRIPT)
        io_ask_cp(cms, "LOGOUT");
    io_ask_cp(cms, "QUERY TIME");
    console_type(cms, "YOU HAVE LEFT CMS. LOGOUT AGAIN LEAVES CP; BEGIN COMES BACK.");
    guest_sign_off(cms->guest);
    return 0;
}
