// What a machine has used since LOGIN: for its clock, for QUERY TIME and for the accounts.
#include "base/clock.h"
#include "cp/vm.h"

// CP's share is a little too large if the host has put the thread aside during disk I/O.
TimeUsed vm_time_used(void *context) {
    Vm *vm = context;
    int64_t total = clock_thread_time() - vm->login_thread_time,
            own = total - vm->measured.total_time - vm->cp_time;
    vm->measured = (TimeUsed){vm->measured.virtual_time + (own > 0 ? own : 0), total};
    vm->cp_time = 0;
    return vm->measured;
}

void vm_say_time_used(Vm *vm) {
    TimeUsed used = vm_time_used(vm);
    int connected = (int)((clock_now() - vm->login_time) / SECOND);
    int own = (int)(used.virtual_time / (10 * MILLISECOND)),
        total = (int)(used.total_time / (10 * MILLISECOND));
    session_say(vm->session,
                "CONNECT= %02d:%02d:%02d VIRTCPU= %03d:%02d.%02d TOTCPU= %03d:%02d.%02d",
                connected / 3600, connected / 60 % 60, connected % 60, own / 6000, own / 100 % 60,
                own % 100, total / 6000, total / 100 % 60, total % 100);
}

void vm_write_account(Vm *vm, const char *event) {
    TimeUsed used = vm_time_used(vm);
    Account now = {.connect_time = clock_now() - vm->login_time,
                   .virtual_time = used.virtual_time,
                   .total_time = used.total_time,
                   .cards_read = vm->cards_read,
                   .cards_punched = vm->cards_punched,
                   .lines_printed = vm->lines_printed};
    const Account *before = &vm->accounted;
    Account since = {.event = event,
                     .id = vm->user.id,
                     .account = vm->user.account,
                     .connect_time = now.connect_time - before->connect_time,
                     .virtual_time = now.virtual_time - before->virtual_time,
                     .total_time = now.total_time - before->total_time,
                     .cards_read = now.cards_read - before->cards_read,
                     .cards_punched = now.cards_punched - before->cards_punched,
                     .lines_printed = now.lines_printed - before->lines_printed};
    journal_account(vm->session->system, &since);
    vm->accounted = now;
}
