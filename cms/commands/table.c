#include "cms/commands/table.h"

#include "cms/checkpoint/checkpoint.h"
#include "cms/commands/commands.h"
#include "cms/debug/debug.h"
#include "cms/debug/svctrace.h"
#include "cms/edit/edit.h"
#include "cms/exec/exec.h"
#include "cms/help/help.h"
#include "cms/link/dos/doslked.h"
#include "cms/link/olink/olink.h"
#include "cms/link/phases/phases.h"
#include "cms/link/tss/lnk.h"
#include "cms/loader/loader.h"
#include "cms/media/media.h"
#include "cms/nucleus/handlers.h"
#include "cms/os/languages/languages.h"
#include "cms/os/os.h"
#include "cms/script/script.h"

// The functions come first: programs call them far more often than people type.
static const Row rows[] = {
    {"RDBUF", 0, ROW_FUNCTION, function_rdbuf},
    {"WRBUF", 0, ROW_FUNCTION, function_wrbuf},
    {"TYPLIN", 0, ROW_FUNCTION, function_typlin},
    {"TYPE", 0, ROW_FUNCTION, function_type},
    {"WAITRD", 0, ROW_FUNCTION, function_waitrd},
    {"CONWTRD", 0, ROW_FUNCTION, function_waitrd},
    {"PRINTR", 0, ROW_FUNCTION, function_printr},
    {"CARDRD", 0, ROW_FUNCTION, function_cardrd},
    {"CARDPH", 0, ROW_FUNCTION, function_cardph},
    {"SVCFREE", 0, ROW_FUNCTION, function_svcfree},
    {"SVCFRET", 0, ROW_FUNCTION, function_svcfret},
    {"POINT", 0, ROW_FUNCTION, function_point},
    {"ATTN", 0, ROW_FUNCTION, function_attn},
    {"WAIT", 0, ROW_FUNCTION, function_wait},
    {"HNDINT", 0, ROW_FUNCTION, function_hndint},
    {"HNDSVC", 0, ROW_FUNCTION, function_hndsvc},
    {"TRAP", 0, ROW_FUNCTION, function_trap},
    {"CONWAIT", 0, ROW_EITHER, function_conwait},
    {"DESBUF", 0, ROW_EITHER, function_desbuf},
    {"ERASE", 0, ROW_EITHER, command_erase},
    {"FINIS", 0, ROW_EITHER, function_finis},
    {"FINUFD", 0, ROW_EITHER, function_finufd},
    {"LOGDISK", 0, ROW_EITHER_UTILITY, function_logdisk},
    {"STATE", 0, ROW_EITHER, function_state},
    {"STATEW", 0, ROW_EITHER, function_statew},

    {"$", 0, ROW_COMMAND, command_dollar},
    {"ALTER", 2, ROW_COMMAND, command_alter},
    {"ASSEMBLE", 1, ROW_UTILITY, command_assemble},
    {"BLIP", 0, ROW_UTILITY, command_blip},
    {"CEDIT", 0, ROW_UTILITY, command_edit},
    {"CHARDEF", 0, ROW_UTILITY, command_chardef},
    {"CLOSIO", 2, ROW_COMMAND, command_closio},
    {"CLROVER", 0, ROW_EITHER_UTILITY, command_clrover},
    {"CNVT26", 0, ROW_UTILITY, command_cnvt26},
    {"COMBINE", 0, ROW_COMMAND, command_combine},
    {"COMPARE", 0, ROW_UTILITY, command_compare},
    {"CPFUNCTN", 2, ROW_COMMAND, command_cp},
    {"CVTFV", 0, ROW_UTILITY, command_cvtfv},
    {"DEBUG", 2, ROW_EITHER_UTILITY, command_debug},
    {"DISK", 0, ROW_UTILITY, command_disk},
    {"DOSLIB", 0, ROW_UTILITY, command_doslib},
    {"DOSLKED", 0, ROW_UTILITY, command_doslked},
    {"DUMPD", 0, ROW_UTILITY, command_dumpd},
    {"DUMPF", 0, ROW_UTILITY, command_dumpf},
    {"DUMPREST", 0, ROW_UTILITY, command_dumprest},
    {"ECHO", 0, ROW_UTILITY, command_echo},
    {"EDIT", 1, ROW_UTILITY, command_edit},
    {"EXEC", 0, ROW_UTILITY, command_exec},
    {"FETCH", 0, ROW_UTILITY, command_fetch},
    {"FILEDEF", 2, ROW_UTILITY, command_filedef},
    {"FORMAT", 0, ROW_COMMAND, command_format},
    {"FORTRAN", 1, ROW_UTILITY, command_fortran},
    {"GENDIRT", 0, ROW_UTILITY, command_gendirt},
    {"GENMOD", 1, ROW_COMMAND, command_genmod},
    {"GLOBAL", 0, ROW_COMMAND, command_global},
    {"HELP", 0, ROW_UTILITY, command_help},
    {"IPL", 0, ROW_UTILITY, command_ipl},
    {"IPLDECK", 0, ROW_UTILITY, command_ipldeck},
    {"KE", 0, ROW_UTILITY, command_immediate},
    {"KO", 0, ROW_UTILITY, command_immediate},
    {"KT", 0, ROW_UTILITY, command_immediate},
    {"KX", 0, ROW_UTILITY, command_immediate},
    {"LINEND", 0, ROW_UTILITY, command_linend},
    {"LISTF", 1, ROW_COMMAND, command_listf},
    {"LNK", 0, ROW_UTILITY, command_lnk},
    {"LOAD", 0, ROW_COMMAND, command_load},
    {"LOADMOD", 0, ROW_COMMAND, command_loadmod},
    {"LOGIN", 0, ROW_COMMAND, command_login},
    {"LOGOUT", 0, ROW_COMMAND, command_logout},
    {"MACLIB", 0, ROW_UTILITY, command_maclib},
    {"MAPPRT", 0, ROW_UTILITY, command_mapprt},
    {"MODMAP", 0, ROW_COMMAND, command_modmap},
    {"OFFLINE", 1, ROW_COMMAND, command_offline},
    {"OLINK", 0, ROW_UTILITY, command_olink},
    {"OSRUN", 0, ROW_UTILITY, command_osrun},
    {"OSTAPE", 0, ROW_UTILITY, command_ostape},
    {"PLI", 0, ROW_UTILITY, command_pli},
    {"PRINTF", 1, ROW_COMMAND, command_printf},
    {"RELEASE", 0, ROW_COMMAND, command_release},
    {"RESTART", 0, ROW_UTILITY, command_restart},
    {"REUSE", 0, ROW_COMMAND, command_reuse},
    {"RT", 0, ROW_UTILITY, command_immediate},
    {"SCRIPT", 2, ROW_UTILITY, command_script},
    {"SETERR", 0, ROW_EITHER_UTILITY, command_seterr},
    {"SETOVER", 0, ROW_UTILITY, command_setover},
    {"SNOBOL", 0, ROW_UTILITY, command_snobol},
    {"SORT", 0, ROW_UTILITY, command_sort},
    {"SPLIT", 0, ROW_UTILITY, command_split},
    {"START", 0, ROW_COMMAND, command_start},
    {"STAT", 1, ROW_COMMAND, command_stat},
    {"SYN", 0, ROW_UTILITY, command_syn},
    {"TAPE", 1, ROW_UTILITY, command_tape},
    {"TAPEIO", 0, ROW_EITHER_UTILITY, function_tapeio},
    {"TAPRINT", 0, ROW_UTILITY, command_taprint},
    {"TPCOPY", 0, ROW_UTILITY, command_tpcopy},
    {"TXTLIB", 0, ROW_COMMAND, command_txtlib},
    {"UPDATE", 1, ROW_UTILITY, command_update},
    {"USE", 0, ROW_COMMAND, command_use},
    {"VSET", 1, ROW_UTILITY, command_vset},
    {"WRTAPE", 0, ROW_UTILITY, command_wrtape},
};

const Row *command_row_at(size_t index) {
    return index < COUNT_OF(rows) ? &rows[index] : NULL;
}

const Row *command_row(Name name) {
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        if (rows[i].name[0] == name_character(name, 0) && name_is(name, rows[i].name))
            return &rows[i];
    return NULL;
}

const Row *command_row_abbreviated(Name name) {
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        if (rows[i].shortest && name_abbreviates(name, rows[i].name, rows[i].shortest))
            return &rows[i];
    return NULL;
}
