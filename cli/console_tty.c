#include "cli/console_tty.h"

#include "base/bytes.h"

#include <stdio.h>
#include <sys/signalfd.h>
#include <unistd.h>

bool tty_open(Tty *tty, Error *error) {
    static const int numbers[] = {SIGINT,  SIGTERM, SIGHUP,  SIGQUIT, SIGALRM,
                                  SIGUSR1, SIGUSR2, SIGTSTP, SIGCONT, SIGWINCH};
    sigset_t taken;
    sigemptyset(&taken);
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        struct sigaction action;
        if (sigaction(numbers[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN)
            sigaddset(&taken, numbers[i]);
    }
    *tty = (Tty){0};
    if (tcgetattr(STDIN_FILENO, &tty->original) != 0 ||
        (tty->signals = signalfd(-1, &taken, SFD_CLOEXEC | SFD_NONBLOCK)) < 0)
        return error_system(error, "cannot set up the terminal");
    tty->working = tty->original;
    sigprocmask(SIG_BLOCK, &taken, &tty->old_mask);
    return true;
}

void tty_close(Tty *tty) {
    fflush(stdout);
    tcflush(STDIN_FILENO, TCIFLUSH);
    tcsetattr(STDIN_FILENO, TCSANOW, &tty->original);
    close(tty->signals);
    sigprocmask(SIG_SETMASK, &tty->old_mask, NULL);
    if (tty->fatal)
        raise(tty->fatal);
}

void tty_apply(const Tty *tty) {
    tcsetattr(STDIN_FILENO, TCSANOW, &tty->working);
}

TtyEvent tty_take_event(Tty *tty) {
    struct signalfd_siginfo signal;
    if (read(tty->signals, &signal, sizeof signal) != sizeof signal)
        return TTY_NOTHING;
    switch (signal.ssi_signo) {
    case SIGINT:
        return TTY_INTERRUPTED;
    case SIGWINCH:
        return TTY_RESIZED;
    case SIGTSTP:
        return TTY_SUSPENDING;
    case SIGCONT:
        tty_apply(tty);
        return TTY_RESUMED;
    default:
        tty->fatal = (int)signal.ssi_signo;
        return TTY_ENDED;
    }
}

void tty_suspend(const Tty *tty) {
    sigset_t stop;
    sigemptyset(&stop);
    sigaddset(&stop, SIGTSTP);
    fflush(stdout);
    tcsetattr(STDIN_FILENO, TCSANOW, &tty->original);
    raise(SIGTSTP);
    sigprocmask(SIG_UNBLOCK, &stop, NULL);
    sigprocmask(SIG_BLOCK, &stop, NULL);
    kill(getpid(), SIGCONT); // with no shell to continue it, the process was not stopped
}
