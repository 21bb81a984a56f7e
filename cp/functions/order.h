// The console functions: the requests that a user types to CP, or a program makes by DIAGNOSE.
// Each family of them is a file of this folder, which ends with its tables.
#pragma once

#include "cp/functions/request.h"
#include "cp/vm.h"
#include "manual/manual.h"

typedef struct Function Function;

// One request being performed.
typedef struct Order {
    Vm *vm;
    const Function *function; // of its first word; NULL if CP has none of that name
    Request request;
    unsigned bad_argument;
    bool resume; // the machine is to go on
} Order;

struct Function {
    const char *name;
    size_t shortest;       // abbreviation
    size_t most_arguments; // the words after the request's name, an option's or topic's among them
    const char *classes;   // the privilege classes that may use it
    unsigned (*perform)(Order *order); // returns FUNCTION_DONE or the like
};

// A is the system operator, B an administrator, C a subsystem operator and D an ordinary user.
#define ANYONE "ABCD"
#define OPERATORS "A"
#define ADMINISTRATORS "AB"
#define STAFF "ABC"

#define ANY_NUMBER REQUEST_WORD_LIMIT

// Each table ends with a row that has no name. Any member may be NULL.
typedef struct Family {
    const Function *requests, *options, *topics; // the last two follow SET and QUERY
    void (*say_options)(Order *order);           // its lines of QUERY SET
} Family;

extern const Family admitting_family, census_family, control_family, device_family, inspect_family,
    job_family, message_family, operator_family, spooling_family;

// All the requests, and then NULL.
const Function *function_at(size_t index);
// Performs order->request. FUNCTION_UNKNOWN also stands for one that the user may not make.
unsigned order_perform(Order *order);

System *order_system(const Order *order);
// Word 0 is the request's name. Beyond the last, a word is "".
const char *order_word(const Order *order, unsigned number);
bool order_word_is(const Order *order, unsigned number, const char *word);
// The unit that a word names, by its address or, if it is spooled, by its kind; or NULL.
const Unit *order_unit(const Order *order, unsigned number);
// False unless the word is ON or OFF; it has then been refused.
bool order_switch(Order *order, unsigned number, bool *on);
// SET name ON or OFF, or the same in one word, as in SET MSGOFF.
unsigned order_set_option(Order *order, bool *on);
// False under `cp67 run`; the user has then been told.
bool order_has_server(const Order *order);
bool order_has_class(const Order *order, const char *classes);
// The same, but if he has not, he is told that `what` is not for him.
bool order_needs_class(const Order *order, const char *what, const char *classes);
// Puts the request in the log. That is done already for a row that is not for ANYONE.
void order_log(const Order *order);

#define ORDER_SAY(order, ...) session_say((order)->vm->session, __VA_ARGS__)
Typist order_typist(const Order *order);
// Types the word, `why` and the request's syntax, and returns FUNCTION_BAD_ARGUMENT.
unsigned order_refuse(Order *order, unsigned number, const char *why);

// QUERY userid. With `only_if_there`, it says nothing of a user who is not logged in.
void query_user(Order *order, const char *id, bool only_if_there);
