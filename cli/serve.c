// cp67 serve: CP, its telnet lines and its automatic machines, until a signal ends them.
#include "base/haste.h"
#include "base/log.h"
#include "cli/arguments.h"
#include "cli/datafolder.h"
#include "cli/directions.h"
#include "cli/heap.h"
#include "cms/cms.h"
#include "cp/system.h"
#include "net/address.h"
#include "net/server.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <unistd.h>

static const int stop_signals[] = {SIGINT, SIGTERM, SIGHUP};

typedef struct Service {
    const Arguments *arguments;
    DataFolder folder;
    Directory directory; // as it was at the start
    System *system;
    Server *server;
    uv_loop_t loop;
    uv_signal_t signals[COUNT_OF(stop_signals)];
    uv_fs_event_t spool_watch;
} Service;

static Pack *open_disk(void *context, const Unit *unit, Error *error) {
    return datafolder_open_disk(&((Service *)context)->folder, unit, !unit->read_only, error);
}

static Reel *open_tape(void *context, const Unit *unit, Error *error) {
    return datafolder_open_tape(&((Service *)context)->folder, unit, error);
}

static bool find_image(void *context, const char *name, bool new_tape, Unit *unit, Error *error) {
    return datafolder_find_image(&((Service *)context)->folder, name, new_tape, unit, error);
}

static void list_images(void *context, UnitKind kind, void (*visit)(void *, const char *volume),
                        void *visitor) {
    datafolder_list_images(&((Service *)context)->folder, kind, visit, visitor);
}

static const char *open_output(void *context, Error *error) {
    (void)error;
    return ((Service *)context)->folder.output;
}

static void ask_for_shutdown(void *context) {
    (void)context;
    kill(getpid(), SIGTERM);
}

static void on_line(void *context, Terminal *terminal) {
    system_connect(((Service *)context)->system, terminal);
}

static void on_shortage(void *context, const char *reason) {
    system_lacks_room(((Service *)context)->system, reason);
}

// How `cp67 submit` is noticed. A spool file's name is its owner's, a dot and a number.
static void on_spool_change(uv_fs_event_t *watch, const char *name, int events, int status) {
    (void)events, (void)status;
    char id[USERID_SIZE];
    snprintf(id, sizeof id, "%.*s", name ? (int)strcspn(name, ".") : 0, name ? name : "");
    if (!name || *id)
        system_reader_changed(((Service *)watch->data)->system, name ? id : NULL);
}

static void on_signal(uv_signal_t *handle, int number) {
    (void)number;
    uv_stop(handle->loop);
}

static void close_handle(uv_handle_t *handle, void *context) {
    (void)context;
    if (!uv_is_closing(handle))
        uv_close(handle, NULL);
}

static void watch(Service *service) {
    for (size_t i = 0; i < COUNT_OF(stop_signals); i++) {
        struct sigaction action;
        uv_signal_init(&service->loop, &service->signals[i]);
        // Under nohup a hang-up stays ignored.
        if (stop_signals[i] != SIGHUP ||
            (sigaction(SIGHUP, NULL, &action) == 0 && action.sa_handler != SIG_IGN))
            uv_signal_start(&service->signals[i], on_signal, stop_signals[i]);
        uv_unref((uv_handle_t *)&service->signals[i]);
    }
    uv_fs_event_init(&service->loop, &service->spool_watch);
    service->spool_watch.data = service;
    int failure =
        uv_fs_event_start(&service->spool_watch, on_spool_change, service->folder.spool, 0);
    if (failure)
        log_line("cannot watch %s, so users will not be told of submitted files: %s",
                 service->folder.spool, uv_strerror(failure));
    uv_unref((uv_handle_t *)&service->spool_watch);
}

static void say_how_to_connect(const Service *service) {
    const Server *server = service->server;
    Buffer directions = {0}, warning = {0};
    directions_write(server_host(server), server_port(server), server_is_loopback(server),
                     &directions, &warning);
    printf("%s", buffer_text(&directions));
    const User *demo = directory_find(&service->directory, "DEMO");
    if (demo && demo->local_only && directory_password_matches(demo, "DEMO"))
        printf("Then type LOGIN DEMO; the password is DEMO.\n");
    printf("Files are kept in %s. Ctrl-C stops the server.\n", service->folder.root);
    fflush(stdout);
    if (warning.size)
        log_line("warning: %s", buffer_text(&warning));
    buffer_free(&directions);
    buffer_free(&warning);
}

// Each user needs a socket and a disk.
static void allow_many_files(void) {
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
        files.rlim_cur = files.rlim_max;
        setrlimit(RLIMIT_NOFILE, &files);
    }
}

static bool serve(Service *service, const char *address, Error *error) {
    const NamedSystem named[] = {cms_system(NULL), batch_system()};
    SystemConfig config = {
        .directory = service->folder.directory,
        .spool = service->folder.spool,
        .accounting = service->folder.accounting,
        .log_message = service->folder.log_message,
        .named = named,
        .named_count = COUNT_OF(named),
        .system_disk = datafolder_system_disk(),
        .open_disk = open_disk,
        .open_tape = open_tape,
        .find_image = find_image,
        .list_images = list_images,
        .open_output = open_output,
        .ask_for_shutdown = ask_for_shutdown,
        .context = service,
        .lines = service->arguments->lines,
    };
    allow_many_files();
    datafolder_sweep(&service->folder);
    heap_tune_for_service();
    haste_ask(true);
    service->system = system_create(&config);
    uv_loop_init(&service->loop);
    service->server = server_open(&service->loop, address, on_line, service, error);
    bool opened = service->server != NULL;
    if (opened) {
        server_on_shortage(service->server, on_shortage);
        watch(service);
        if (!system_follow_directory(service->system, error))
            log_line("AUTO users will not be started or stopped: %s", error->text);
        say_how_to_connect(service);
        uv_run(&service->loop, UV_RUN_DEFAULT);
        system_shut_down(service->system);
        server_close(service->server);
    }
    while (uv_run(&service->loop, UV_RUN_DEFAULT))
        continue;
    uv_walk(&service->loop, close_handle, NULL);
    uv_run(&service->loop, UV_RUN_DEFAULT);
    uv_loop_close(&service->loop);
    system_destroy(service->system);
    pack_close(config.system_disk);
    return opened;
}

static bool serve_alone(Service *service, const char *address, Error *error) {
    int lock = open(service->folder.spool, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (lock < 0)
        return error_system(error, "cannot open %s", service->folder.spool);
    bool served = flock(lock, LOCK_EX | LOCK_NB) == 0
                      ? serve(service, address, error)
                      : error_set(error, "another server is using %s", service->folder.root);
    close(lock);
    return served;
}

int cli_serve(const Arguments *arguments) {
    const char *address = arguments->listen ? arguments->listen : ADDRESS_DEFAULT;
    Error error;
    if (arguments->operands.count)
        return cli_misused(arguments, "serve takes no operand, but was given %s",
                           arguments->operands.items[0]);
    if (!server_check_address(address, &error))
        return cli_misused(arguments, "%s", error.text);
    Service service = {.arguments = arguments};
    if (!datafolder_open(&service.folder, arguments->data, &error))
        return cli_fail("%s", error.text);
    bool served = directory_load(&service.directory, service.folder.directory, &error) &&
                  serve_alone(&service, address, &error);
    directory_free(&service.directory);
    datafolder_close(&service.folder);
    return served ? EXIT_SUCCESS : cli_fail("%s", error.text);
}
