// The requests on the spool. spooling.c has their tables.
#pragma once

#include "cp/functions/order.h"
#include "cp/spool/service.h"

static inline Spool *order_spool(const Order *order) {
    return order->vm->session->system->spool;
}

// Types the cause, and returns FUNCTION_FAILED.
unsigned order_spool_failure(Order *order, const Error *error);
// Takes a word for a userid, which need not be in the directory any longer. False if it cannot be
// one; it has then been refused.
bool order_spool_userid(Order *order, unsigned number, char id[USERID_SIZE]);
// Whether the user may deal with the files of `id`: his own, or with one of these classes
// anybody's. If not, he has been told.
bool order_may_reach(Order *order, const char *id, const char *classes);

unsigned spoolpurge_perform(Order *order);

unsigned spoolquery_files(Order *order);
unsigned spoolquery_sent(Order *order);
unsigned spoolquery_output(Order *order);
unsigned spoolquery_devices(Order *order);
// The user whom a query is about: its third word, or else whoever asks. Returns a request's code.
unsigned spoolquery_subject(Order *order, char id[USERID_SIZE]);
// One line of QUERY UR.
void spoolquery_say_device(Order *order, RealDevice *device);

unsigned spoolspace_query(Order *order);
unsigned spoolspace_set_quota(Order *order);

unsigned spoolcontrol_start(Order *order);
unsigned spoolcontrol_drain(Order *order);
unsigned spoolcontrol_terminate(Order *order);
unsigned spoolcontrol_repeat(Order *order);
unsigned spoolcontrol_space(Order *order);
// The real device that a word names. If there is none, the word has been refused.
RealDevice *spoolcontrol_device(Order *order, unsigned number);
