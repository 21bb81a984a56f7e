// Errands are in one list under the system's lock, and belong to their senders. The receiver works
// on a copy, and finds the errand again by its ticket, so either side may leave at any moment.
#include "cp/errand.h"

#include "base/clock.h"
#include "cp/notice.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PATIENCE (10 * SECOND)

typedef enum Stage { WAITING, TAKEN, DONE, FAILED } Stage;

typedef struct Errand {
    LIST_ENTRY(Errand) link;
    unsigned ticket;
    char sender[USERID_SIZE], receiver[USERID_SIZE];
    bool attaching;
    Unit unit;
    Stage stage;
    Error error;
} Errand;

// ---- The receiver

static bool give(Vm *vm, Errand *errand) {
    const Unit *unit = &errand->unit;
    if (!vm_attach(vm, unit, &errand->error))
        return false;
    if (strcmp(errand->sender, vm->user.id) != 0)
        session_say(vm->session, "DEV %03X ATTACHED BY %s: %s %s, %s", unit->address,
                    errand->sender, unit->kind == UNIT_TAPE ? "TAPE" : "DISK", unit->volume,
                    unit->read_only ? "R/O" : "R/W");
    return true;
}

// An automatic machine has nobody to LINK its own devices again.
static const char *why_needed(const Vm *vm, const Unit *unit) {
    if (unit->kind == UNIT_CONSOLE)
        return "IS THE CONSOLE";
    if (vm->user.automatic && !unit->added && unit->kind != UNIT_TAPE)
        return "IS NEEDED BY THAT AUTOMATIC MACHINE";
    return NULL;
}

static bool take_away(Vm *vm, Errand *errand) {
    unsigned address = errand->unit.address;
    const Unit *unit = vm_unit(vm, address);
    const char *hindrance = unit ? why_needed(vm, unit) : "IS NOT THERE";
    if (hindrance)
        return error_set(&errand->error, "DEV %03X %s.", address, hindrance);
    vm_detach(vm, unit);
    if (strcmp(errand->sender, vm->user.id) != 0)
        session_say(vm->session, "DEV %03X DETACHED BY %s", address, errand->sender);
    return true;
}

static bool take_next(Vm *vm, Errand *copy) {
    System *system = vm->session->system;
    pthread_mutex_lock(&system->lock);
    Errand *errand = LIST_FIRST(&system->errands);
    while (errand && (errand->stage != WAITING || strcmp(errand->receiver, vm->user.id) != 0))
        errand = LIST_NEXT(errand, link);
    if (errand) {
        errand->stage = TAKEN;
        *copy = *errand;
    }
    pthread_mutex_unlock(&system->lock);
    return errand != NULL;
}

// False if the sender has stopped waiting.
static bool reply(System *system, const Errand *copy) {
    pthread_mutex_lock(&system->lock);
    Errand *errand = LIST_FIRST(&system->errands);
    while (errand && errand->ticket != copy->ticket)
        errand = LIST_NEXT(errand, link);
    Session *sender = errand ? system_session_of(system, errand->sender) : NULL;
    if (sender) {
        errand->stage = copy->stage;
        errand->error = copy->error;
        bell_ring(&sender->bell);
    }
    pthread_mutex_unlock(&system->lock);
    return sender != NULL;
}

void errands_attend(Vm *vm) {
    System *system = vm->session->system;
    if (!atomic_exchange(&vm->session->has_errand, false))
        return;
    for (Errand errand; take_next(vm, &errand);) {
        bool done = (errand.attaching ? give : take_away)(vm, &errand);
        errand.stage = done ? DONE : FAILED;
        if (reply(system, &errand))
            continue;
        Error news;
        error_set(&news, "DEV %03X OF %s: %s", errand.unit.address, errand.receiver,
                  done ? "DONE AFTER ALL." : errand.error.text);
        notice_send(system, errand.sender, NOTICE_REPORT, news.text);
    }
}

// ---- The sender

static bool post(Vm *vm, const Errand *model) {
    System *system = vm->session->system;
    pthread_mutex_lock(&system->lock);
    Session *receiver = system_session_of(system, model->receiver);
    if (receiver) {
        vm->errand = memory_new(sizeof *vm->errand);
        *vm->errand = *model;
        vm->errand->ticket = ++system->errand_tickets;
        LIST_INSERT_HEAD(&system->errands, vm->errand, link);
        receiver->has_errand = true;
        bell_ring(&receiver->bell);
    }
    pthread_mutex_unlock(&system->lock);
    return receiver != NULL;
}

static bool is_answered(Vm *vm) {
    pthread_mutex_lock(&vm->session->system->lock);
    bool answered = vm->errand->stage > TAKEN;
    pthread_mutex_unlock(&vm->session->system->lock);
    return answered;
}

// The errand is then the sender's alone.
static void unlist(Vm *vm) {
    pthread_mutex_lock(&vm->session->system->lock);
    LIST_REMOVE(vm->errand, link);
    pthread_mutex_unlock(&vm->session->system->lock);
}

void errands_withdraw(Vm *sender) {
    if (sender->errand)
        unlist(sender);
    free(sender->errand);
    sender->errand = NULL;
}

static bool outcome(const Errand *errand, Error *error) {
    if (errand->stage == WAITING)
        return error_set(error, "%s DID NOT ANSWER; NOTHING IS CHANGED.", errand->receiver);
    if (errand->stage == TAKEN)
        return error_set(error, "%s IS STILL AT IT; YOU WILL BE TOLD.", errand->receiver);
    *error = errand->error;
    return errand->stage == DONE;
}

static bool send(Vm *vm, const char *id, Errand errand, Error *error) {
    snprintf(errand.sender, sizeof errand.sender, "%s", vm->user.id);
    snprintf(errand.receiver, sizeof errand.receiver, "%s", id);
    errands_withdraw(vm);
    if (!post(vm, &errand))
        return error_set(error, "%s IS NOT LOGGED IN.", id);
    for (int64_t deadline = clock_now() + PATIENCE; !is_answered(vm) && clock_now() < deadline;)
        vm_sleep(vm, deadline);
    unlist(vm);
    bool done = outcome(vm->errand, error);
    free(vm->errand);
    vm->errand = NULL;
    return done;
}

bool errand_attach(Vm *sender, const char *id, const Unit *unit, Error *error) {
    return send(sender, id, (Errand){.attaching = true, .unit = *unit}, error);
}

bool errand_detach(Vm *sender, const char *id, uint16_t address, Error *error) {
    return send(sender, id, (Errand){.unit.address = address}, error);
}
