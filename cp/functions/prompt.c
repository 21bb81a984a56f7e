#include "cp/functions/prompt.h"

#include "base/clock.h"

#include <string.h>

#define FIRST_PAUSE (500 * MILLISECOND)
enum { MOST_DOUBLINGS = 5 };

// The question was put to one terminal, so another that takes its place does not answer it.
static Input await_answer(Vm *vm, Terminal *terminal, TypedLine answer) {
    while (vm->session->terminal == terminal) {
        Input input =
            typewriter_has_room(terminal) ? typewriter_read(terminal, answer) : INPUT_NONE;
        if (input != INPUT_NONE)
            return input;
        vm_sleep(vm, NEVER);
    }
    return INPUT_END;
}

bool prompt_hidden(Vm *vm, const char *question, TypedLine answer) {
    static const char hide[] = {TERMINAL_HIDE_INPUT},
                      show[] = {TERMINAL_SHOW_INPUT, TERMINAL_NEW_LINE};
    Terminal *terminal = vm->session->terminal;
    if (!terminal)
        return false;
    typewriter_write(terminal, hide, sizeof hide);
    typewriter_write(terminal, question, strlen(question));
    Input input = await_answer(vm, terminal, answer);
    if (vm->session->terminal == terminal)
        typewriter_write(terminal, show, sizeof show);
    vm->stop_due |= input == INPUT_ATTENTION;
    if (input == INPUT_TOO_LONG)
        session_say(vm->session, "A PASSWORD HAS AT MOST %d CHARACTERS.", PASSWORD_LIMIT);
    // A hash follows, which cannot be broken off and must not keep an interactive machine's place.
    vm_give_up_core(vm);
    vm_take_core(vm, false);
    return input == INPUT_LINE && answer[strspn(answer, " \t")];
}

void prompt_pause(Vm *vm, int64_t time) {
    for (int64_t deadline = clock_now() + time; clock_now() < deadline;)
        vm_sleep(vm, deadline);
}

// A right password does not clear the count, or a guesser would give one of his own in between.
void prompt_punish(Vm *vm, const char *what) {
    journal_line(vm->session->system, "%s gave a wrong password for %s", vm->user.id, what);
    prompt_pause(vm, FIRST_PAUSE << min_size(vm->wrong_passwords++, MOST_DOUBLINGS));
}
