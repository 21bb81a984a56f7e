// The commands and functions that have no header of their own. table.c gives them their names.
#pragma once

#include "cms/nucleus/call.h"

// files/
Command command_alter, command_cnvt26, command_combine, command_compare, command_cvtfv;
Command command_dumpf, command_erase, command_listf, command_printf, command_sort, command_split;
Command command_update;

// disks/
Command command_dumpd, command_format, command_login, command_release, command_stat;

// programs/, and cms/asm/command/
Command command_assemble, command_gendirt, command_ipldeck, command_maclib, command_mapprt;

// terminal/
Command command_blip, command_chardef, command_cp, command_echo, command_immediate, command_ipl;
Command command_linend, command_logout, command_syn, command_vset;

// functions/: those of SVC 202, of which some serve as commands too.
Command function_finis, function_finufd, function_logdisk, function_point, function_rdbuf;
Command function_state, function_statew, function_wrbuf;
Command function_attn, function_conwait, function_desbuf, function_type, function_typlin;
Command function_waitrd;
Command command_closio, function_cardph, function_cardrd, function_printr, function_tapeio;
Command function_svcfree, function_svcfret;
