// ENQ and DEQ, among the tasks of one step. Claims are granted in their order: an exclusive one
// when it is the first on its resource, and a shared one when none before it is exclusive.
#include "cms/checkpoint/snapshot.h"
#include "cms/nucleus/access.h"
#include "cms/os/supervisor/calls.h"
#include "cms/os/supervisor/step.h"

// An element of the list at R1.
enum { AT_END = 0, AT_LENGTH = 1, AT_OPTIONS = 2, AT_CODE = 3, AT_QUEUE = 4, AT_RESOURCE = 8 };
enum { ELEMENT_SIZE = 12, LAST_ELEMENT = 0x80, SHARED = 0x80, SCOPE = 0x48, RET = 0x07 };
enum { RET_NONE = 0, RET_HAVE = 1, RET_CHANGE = 2, RET_USE = 3, RET_TEST = 7 };

enum { DONE = 0, UNAVAILABLE = 4, NEEDLESS = 8 };
// Each is followed by the SVC's number.
enum { REPEATED = 0x100, NO_NAME = 0x200, BAD_LIST = 0x400 };
enum { CLAIM_LIMIT = 2000 };

typedef struct Claim {
    const Task *task;
    Name queue;
    uint8_t resource[UINT8_MAX], length, scope;
    bool shared;
} Claim;

static bool same_resource(const Claim *a, const Claim *b) {
    return a->queue == b->queue && a->scope == b->scope && a->length == b->length &&
           memcmp(a->resource, b->resource, a->length) == 0;
}

// Whether it agrees with other tasks' claims among the first `count`.
static bool agrees(const Step *step, const Claim *claim, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const Claim *other = &step->claims[i];
        if (other->task != claim->task && !(other->shared && claim->shared) &&
            same_resource(other, claim))
            return false;
    }
    return true;
}

static bool is_granted(const Step *step, const Claim *claim) {
    return agrees(step, claim, (size_t)(claim - step->claims));
}

static Claim *find_own(const Step *step, const Claim *claim) {
    for (size_t i = 0; i < step->claim_count; i++)
        if (step->claims[i].task == claim->task && same_resource(&step->claims[i], claim))
            return &step->claims[i];
    return NULL;
}

static void withdraw(Step *step, Claim *claim) {
    memmove(claim, claim + 1, (size_t)(&step->claims[--step->claim_count] - claim) * sizeof *claim);
}

bool queues_hold_up(const Cms *cms, const Task *task) {
    const Step *step = cms->step;
    for (size_t i = step->claim_count; i-- > 0;)
        if (step->claims[i].task == task && !is_granted(step, &step->claims[i]))
            return true;
    return false;
}

void queues_end_task(Cms *cms, const Task *task) {
    for (size_t i = cms->step->claim_count; i-- > 0;)
        if (cms->step->claims[i].task == task)
            withdraw(cms->step, &cms->step->claims[i]);
}

// All are the one task's.
void queues_keep(Snapshot *snapshot) {
    Step *step = snapshot->cms->step;
    KEEP_ARRAY(snapshot, step->arena, step->claims, step->claim_count, CLAIM_LIMIT);
    for (size_t i = 0; i < step->claim_count; i++) {
        Claim *claim = &step->claims[i];
        claim->task = step->first;
        KEEP(snapshot, claim->queue);
        KEEP(snapshot, claim->length);
        snapshot_bytes(snapshot, claim->resource, claim->length);
        KEEP(snapshot, claim->scope);
        KEEP(snapshot, claim->shared);
    }
}

static _Noreturn void refuse(Cms *cms, unsigned reason, const Claim *claim, const char *why) {
    os_abend(cms, reason | cms->step->call.code, "THE RESOURCE IN QUEUE %s %s",
             name_text(claim->queue).text, why);
}

static Claim read_claim(Cms *cms, uint32_t element) {
    uint32_t options = cms_get(cms, element + AT_OPTIONS, 1);
    uint32_t resource = cms_get(cms, element + AT_RESOURCE, 4);
    Claim claim = {.task = running_task(cms),
                   .queue = cms_get_name(cms, cms_get(cms, element + AT_QUEUE, 4)),
                   .length = (uint8_t)cms_get(cms, element + AT_LENGTH, 1),
                   .scope = options & SCOPE,
                   .shared = options & SHARED};
    if (!claim.length)
        claim.length = (uint8_t)cms_get(cms, resource++, 1);
    if (!claim.length)
        refuse(cms, NO_NAME, &claim, "HAS A NAME OF LENGTH 0");
    cms_fetch(cms, resource, claim.resource, claim.length);
    return claim;
}

// Only those who have the resource now stand in the way.
static unsigned make_exclusive(const Step *step, Claim *own) {
    for (size_t i = 0; i < step->claim_count; i++) {
        const Claim *other = &step->claims[i];
        if (other != own && same_resource(other, own) && is_granted(step, other))
            return UNAVAILABLE;
    }
    own->shared = false;
    return DONE;
}

static unsigned enqueue(Cms *cms, const Claim *claim, unsigned ret) {
    Step *step = cms->step;
    Claim *own = find_own(step, claim);
    if (ret == RET_CHANGE)
        return own ? make_exclusive(step, own) : NEEDLESS;
    if (own && ret == RET_NONE)
        refuse(cms, REPEATED, claim, "HAS BEEN ASKED FOR ALREADY");
    if (own)
        return NEEDLESS;
    if ((ret == RET_TEST || ret == RET_USE) && !agrees(step, claim, step->claim_count))
        return UNAVAILABLE;
    if (ret == RET_TEST)
        return DONE;
    if (step->claim_count == CLAIM_LIMIT)
        os_abend(cms, BAD_LIST | step->call.code, "MORE THAN %d RESOURCES ARE CLAIMED",
                 CLAIM_LIMIT);
    step->claims = arena_grow(step->arena, step->claims, step->claim_count + 1, sizeof *claim);
    step->claims[step->claim_count++] = *claim;
    return DONE;
}

static unsigned dequeue(Cms *cms, const Claim *claim, unsigned ret) {
    Claim *own = find_own(cms->step, claim);
    if (own && is_granted(cms->step, own)) {
        withdraw(cms->step, own);
        return DONE;
    }
    if (ret == RET_NONE)
        refuse(cms, REPEATED, claim, "IS NOT HELD BY THIS TASK");
    return own ? UNAVAILABLE : NEEDLESS;
}

// R15 comes back as 0 if every code is, and otherwise points at the list.
static void walk_list(Cms *cms, unsigned (*perform)(Cms *, const Claim *, unsigned)) {
    uint32_t list = cms->cpu->gpr[1] & ADDRESS_MASK, result = 0;
    for (uint32_t element = list;; element += ELEMENT_SIZE) {
        os_check_area(cms, BAD_LIST | cms->step->call.code, "THE LIST", element, ELEMENT_SIZE, 1);
        Claim claim = read_claim(cms, element);
        unsigned ret = cms_get(cms, element + AT_OPTIONS, 1) & RET,
                 code = perform(cms, &claim, ret);
        if (ret != RET_NONE)
            cms_put(cms, element + AT_CODE, 1, code);
        result = code ? list : result;
        if (cms_get(cms, element + AT_END, 1) & LAST_ELEMENT)
            break;
        cms_poll(cms);
    }
    cms->cpu->gpr[15] = result;
}

void os_enq(Cms *cms) {
    walk_list(cms, enqueue);
    if (cms->step->task_count > 1 && queues_hold_up(cms, running_task(cms)))
        dispatch_wait(cms, (Wait){.kind = FOR_RESOURCES});
}

void os_deq(Cms *cms) {
    walk_list(cms, dequeue);
}
