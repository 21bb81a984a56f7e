#include "cms/nucleus/s370hint.h"

#include "cms/nucleus/console.h"
#include "cms/nucleus/supervisor.h"

static void type_remedy(Cms *cms, const char *option, const char *flag) {
    if (cms->setting == IN_BATCH)
        console_type(cms, "TO ALLOW THAT, PUT %s AFTER THE NAME ON THE // JOB CARD.", option);
    else if (cms->setting == IN_SCRIPT)
        console_type(cms, "TO ALLOW THAT, GIVE cp67 run THE OPTION %s.", flag);
    else if (cms->input_ends)
        console_type(cms, "TO ALLOW THAT, GIVE cp67 run THE OPTION %s, OR TYPE CP SET %s ON FIRST.",
                     flag, option);
    else
        console_type(cms, "TO ALLOW THAT, TYPE CP SET %s ON AND RUN THE PROGRAM AGAIN.", option);
}

void s370hint_end_command(Cms *cms, bool has_failed) {
    S370Trap trap = guest_take_s370_trap(cms->guest);
    if (!has_failed || !trap.mnemonic)
        return;
    Place place = report_place(cms, trap.instruction);
    if (trap.needs_v67)
        console_type(cms, "%s AT %s NEEDS A VIRTUAL 67, AND THIS MACHINE IS A PLAIN SYSTEM/360.",
                     trap.mnemonic, place.text);
    else if (trap.is_unaligned)
        console_type(
            cms, "%s AT %s HAS ITS OPERAND OFF THE BOUNDARY, AT %06X, AS ONLY SYSTEM/370 ALLOWS.",
            trap.mnemonic, place.text, trap.operand);
    else
        console_type(cms,
                     "%s AT %s IS AN INSTRUCTION OF SYSTEM/370, AND THIS MACHINE IS A SYSTEM/360.",
                     trap.mnemonic, place.text);
    type_remedy(cms, trap.needs_v67 ? V67_WORD : S370_WORD, trap.needs_v67 ? "--v67" : "--s370");
}
