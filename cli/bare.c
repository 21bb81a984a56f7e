// cp67 bare: a Model 67 with no CP. It runs on a thread of its own, while this one serves its
// console.
#include "base/clock.h"
#include "base/hostfile.h"
#include "base/log.h"
#include "base/memory.h"
#include "cli/arguments.h"
#include "cli/barepanel.h"
#include "cli/stdioline.h"
#include "cp/devices/keyboard.h"
#include "cpu360/machine.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { DEFAULT_STORAGE = 1 << 20 };

typedef struct Bare {
    const Arguments *arguments;
    Storage *storage;
    Panel panel;
    StdioManners manners;
    bool attended; // by a person, at a terminal
    Terminal *terminal;
    Bell bell;
    atomic_bool cancelled;
    StopKind ending;
} Bare;

// Whether the machine has done all that it can with what it has been given.
static bool has_caught_up(Bare *bare) {
    return typewriter_has_room(bare->terminal) && !bell_hear(&bare->bell);
}

// A person's command is obeyed at once. A script's waits for its turn, as its other lines do.
static bool obey_command(Bare *bare) {
    Device *console = bare->panel.console;
    bool idle = console && (bare->ending == STOP_WAIT || keyboard_is_occupied(console));
    if (!bare->attended &&
        !(idle && typewriter_peek(bare->terminal) == INPUT_ATTENTION && has_caught_up(bare)))
        return false;
    if (!typewriter_take_attention(bare->terminal))
        return false;
    TypedLine line;
    while (typewriter_read(bare->terminal, line) == INPUT_NONE) { // it is on its way
        bell_wait(&bare->bell, NEVER);
        bell_hear(&bare->bell);
    }
    typewriter_release_held(bare->terminal);
    barepanel_obey(&bare->panel, line);
    return true;
}

// False if nothing can ever end the wait.
static bool wait_for_interruption(Bare *bare) {
    Device *console = bare->panel.console;
    bool ended = typewriter_has_ended(bare->terminal) && typewriter_has_room(bare->terminal);
    if (typewriter_peek(bare->terminal) == INPUT_ATTENTION && typewriter_has_room(bare->terminal))
        return true;
    if (bell_hear(&bare->bell) || (console && keyboard_request_for_line(console)))
        return true;
    int64_t timer = machine_wake_time(bare->panel.machine);
    if (timer == NEVER && ended)
        return false;
    bell_wait(&bare->bell, timer);
    return true;
}

static void *run_machine(void *context) {
    Bare *bare = context;
    Machine *machine = bare->panel.machine;
    for (bool going = true; going && !bare->cancelled && !bare->panel.has_quit;) {
        bare->ending = machine_run(machine).kind;
        if (bare->ending == STOP_DIAGNOSE)
            machine_program_check(machine, EXCEPTION_OPERATION);
        else if (bare->ending != STOP_WAIT && bare->ending != STOP_SLICE)
            going = false;
        else if (!obey_command(bare) && bare->ending == STOP_WAIT)
            going = wait_for_interruption(bare);
    }
    typewriter_close(bare->terminal);
    return NULL;
}

static int report(Bare *bare) {
    uint64_t bits = cpu_current_psw(machine_cpu(bare->panel.machine));
    char psw[32];
    snprintf(psw, sizeof psw, "PSW %08X %08X", (uint32_t)(bits >> 32), (uint32_t)bits);
    Csw csw;
    if (bare->cancelled)
        return cli_fail("stopped at %s", psw);
    if (bare->panel.has_quit) {
        fprintf(stderr, "stopped at %s\n", psw);
        return EXIT_SUCCESS;
    }
    if (machine_ipl_failed(bare->panel.machine, &csw))
        return cli_fail("the IPL from %03X failed: unit status %02X, channel status %02X",
                        bare->panel.ipl_device, csw.unit_status, csw.channel_status);
    if (bare->ending == STOP_PROGRAM_LOOP)
        return cli_fail("endless program interruptions, at %s%s", psw,
                        machine_take_s370_trap(bare->panel.machine).mnemonic
                            ? "; the program needs System/370, so add --s370"
                            : "");
    if (bare->ending == STOP_WAIT)
        return cli_fail("an enabled wait that nothing is left to end, at %s", psw);
    fprintf(stderr, "disabled wait, %s\n", psw);
    return EXIT_SUCCESS;
}

static bool save(Bare *bare, Error *error) {
    const char *path = bare->arguments->save;
    size_t size = storage_size(bare->storage);
    uint8_t *image = memory_new(size);
    storage_read(bare->storage, 0, image, size);
    FILE *file = fopen(path, "we");
    bool saved = file && fwrite(image, 1, size, file) == size;
    saved = (file && fclose(file) == 0 && saved) || error_system(error, "cannot write %s", path);
    free(image);
    return saved;
}

static int run(Bare *bare) {
    Error error;
    StdioLine *line = stdioline_open(bare->manners, &error);
    if (!line)
        return cli_fail("%s", error.text);
    bare->terminal = stdioline_terminal(line);
    typewriter_listen(bare->terminal, &bare->bell);
    if (bare->panel.console)
        keyboard_connect(bare->panel.console, bare->terminal);
    if (bare->attended)
        log_line("!help lists the operator's commands");
    pthread_t thread;
    int failure = pthread_create(&thread, NULL, run_machine, bare);
    int status =
        failure ? cli_fail("cannot start a thread: %s", strerror(failure)) : stdioline_pump(line);
    bare->cancelled = status != 0;
    bell_ring(&bare->bell);
    if (failure)
        typewriter_close(bare->terminal);
    else
        pthread_join(thread, NULL);
    stdioline_close(line);
    int ending = report(bare);
    if (bare->arguments->save && !save(bare, &error))
        ending = cli_fail("%s", error.text);
    if (bare->panel.has_failed && !bare->attended)
        ending = EXIT_FAILURE;
    return status ? status : ending;
}

// A console with a file types into it, and has no keyboard.
static Device *create_console(Bare *bare, const char *path, Error *error) {
    if (bare->panel.console) {
        error_set(error, "there can be only one 1052");
        return NULL;
    }
    if (!path) {
        bare->manners.input = STDIN_FILENO;
        bare->manners.is_set_apart = barepanel_is_command;
        bare->attended = isatty(STDIN_FILENO);
    } else if ((bare->manners.output = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666)) <
               0) {
        error_system(error, "cannot write %s", path);
        return NULL;
    }
    bare->panel.console = keyboard_create(false);
    keyboard_allow_cancel(bare->panel.console, bare->attended); // in a pipe it is data
    return bare->panel.console;
}

static bool attach(Bare *bare, const char *text, Error *error) {
    DeviceSpec spec;
    Channels *channels = machine_channels(bare->panel.machine);
    if (!devicespec_parse(text, &spec, error))
        return false;
    if (channels_device(channels, spec.address))
        return error_set(error, "there are two devices at %03X", spec.address);
    if (spec.kind != SPEC_CONSOLE)
        return baredevices_attach(&bare->panel.devices, spec, error);
    Device *device = create_console(bare, spec.path, error);
    return device && channels_attach(channels, spec.address, device);
}

static bool prepare(Bare *bare, const Buffer *image, uint16_t ipl, Error *error) {
    const Arguments *arguments = bare->arguments;
    if (!storage_write(bare->storage, 0, buffer_text(image), image->size))
        return error_set(error, "%s has %zu bytes, more than --storage",
                         arguments->operands.items[0], image->size);
    for (size_t i = 0; i < arguments->devices.count; i++)
        if (!attach(bare, arguments->devices.items[i], error))
            return false;
    channels_reset(machine_channels(bare->panel.machine)); // of the tapes' device ends
    bare->panel.ipl_device = ipl;
    if (arguments->ipl)
        return machine_ipl(bare->panel.machine, ipl) ||
               error_set(error, "there is no --device at %03X to IPL from", ipl);
    if (image->size < PSW_SIZE)
        return error_set(error, "%s is too short to start with a PSW",
                         arguments->operands.items[0]);
    cpu_load_psw(machine_cpu(bare->panel.machine), get64(image->data));
    return true;
}

static bool check_call(const Arguments *arguments, uint16_t *ipl, Error *error) {
    if (arguments->operands.count > 1)
        return error_set(error, "bare takes one image, but was also given %s",
                         arguments->operands.items[1]);
    if (!arguments->operands.count && !arguments->ipl)
        return error_set(error, "bare needs an image, or --ipl");
    DeviceSpec spec;
    for (size_t i = 0; i < arguments->devices.count; i++)
        if (!devicespec_parse(arguments->devices.items[i], &spec, error) ||
            !baredevices_check(spec, error))
            return false;
    return !arguments->ipl ||
           devicespec_parse_address(arguments->ipl, strlen(arguments->ipl), ipl, error);
}

int cli_bare(const Arguments *arguments) {
    Error error;
    uint16_t ipl = 0;
    if (!check_call(arguments, &ipl, &error))
        return cli_misused(arguments, "%s", error.text);
    Buffer image = {0};
    if (arguments->operands.count &&
        !hostfile_read(arguments->operands.items[0], STORAGE_LIMIT, &image, &error)) {
        buffer_free(&image);
        return cli_fail("%s", error.text);
    }
    uint32_t enough = align_up((uint32_t)max_size(image.size, DEFAULT_STORAGE), PAGE_SIZE);
    Bare bare = {.arguments = arguments,
                 .manners = {.input = -1, .output = STDOUT_FILENO, .read_ahead = true}};
    bare.storage = storage_create(arguments->storage ? arguments->storage : enough, NULL);
    bare.panel.machine = machine_create(bare.storage);
    machine_set_s370(bare.panel.machine, arguments->s370);
    bare.panel.devices =
        (BareDevices){machine_channels(bare.panel.machine), &arguments->conversion, NULL};
    bell_init(&bare.bell);
    int status = prepare(&bare, &image, ipl, &error) ? run(&bare) : cli_fail("%s", error.text);
    machine_destroy(bare.panel.machine);
    storage_destroy(bare.storage);
    bell_destroy(&bare.bell);
    buffer_free(&image);
    return baredevices_close(&bare.panel.devices) || status ? status : EXIT_FAILURE;
}
