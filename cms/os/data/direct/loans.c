#include "cms/os/data/direct/loans.h"

#include "cms/checkpoint/snapshot.h"
#include "cms/os/service.h"

enum { HOLD_LIMIT = 4096 };

typedef struct LentBuffer {
    uint32_t address;
    bool in_use;
} LentBuffer;

typedef struct Hold {
    uint32_t ttr, decb;
    bool granted;
} Hold;

static uint32_t buffer_size(const Loans *loans) {
    return (uint32_t)loans->set->form.key_length + loans->set->form.block_size;
}

uint32_t loans_take_buffer(Loans *loans) {
    size_t index = 0;
    while (index < loans->buffer_count && loans->buffers[index].in_use)
        index++;
    if (index == loans->buffer_count) {
        loans->buffers =
            arena_grow(loans->set->arena, loans->buffers, index + 1, sizeof(LentBuffer));
        loans->buffers[index].address = os_get_block(loans->set->cms, buffer_size(loans));
        loans->buffer_count++;
    }
    loans->buffers[index].in_use = true;
    return loans->buffers[index].address;
}

void loans_return_buffer(Loans *loans, uint32_t address) {
    for (size_t i = 0; i < loans->buffer_count; i++)
        if (address - loans->buffers[i].address < buffer_size(loans))
            loans->buffers[i].in_use = false;
}

// The count if there is none.
static size_t find_hold(const Loans *loans, uint32_t ttr, bool granted) {
    size_t index = 0;
    while (index < loans->hold_count &&
           (loans->holds[index].ttr != ttr || loans->holds[index].granted != granted))
        index++;
    return index;
}

// Returns its DECB, or 0 if there is none.
static uint32_t drop_hold(Loans *loans, uint32_t ttr, bool granted) {
    size_t index = find_hold(loans, ttr, granted);
    if (index == loans->hold_count)
        return 0;
    uint32_t decb = loans->holds[index].decb;
    memmove(loans->holds + index, loans->holds + index + 1,
            (--loans->hold_count - index) * sizeof(Hold));
    return decb;
}

bool loans_is_held(const Loans *loans, uint32_t ttr) {
    return find_hold(loans, ttr, true) < loans->hold_count;
}

bool loans_hold(Loans *loans, uint32_t ttr, uint32_t decb) {
    if (loans->hold_count == HOLD_LIMIT)
        dataset_abend(loans->set, 0x026, "%d READS HAVE ASKED FOR EXCLUSIVE CONTROL ALREADY",
                      HOLD_LIMIT);
    bool granted = !loans_is_held(loans, ttr);
    loans->holds = arena_grow(loans->set->arena, loans->holds, loans->hold_count + 1, sizeof(Hold));
    loans->holds[loans->hold_count++] = (Hold){ttr, decb, granted};
    return granted;
}

bool loans_release(Loans *loans, uint32_t ttr, uint32_t *decb) {
    if (!drop_hold(loans, ttr, true))
        return false;
    *decb = drop_hold(loans, ttr, false);
    return true;
}

void loans_end(Loans *loans) {
    for (size_t i = 0; i < loans->buffer_count; i++)
        os_release_block(loans->set->cms, loans->buffers[i].address, buffer_size(loans));
}

void loans_keep(Snapshot *snapshot, Loans *loans) {
    Arena *arena = loans->set->arena;
    KEEP_ARRAY(snapshot, arena, loans->buffers, loans->buffer_count, STORAGE_LIMIT);
    for (size_t i = 0; i < loans->buffer_count; i++) {
        KEEP_ADDRESS(snapshot, loans->buffers[i].address);
        KEEP(snapshot, loans->buffers[i].in_use);
    }
    KEEP_ARRAY(snapshot, arena, loans->holds, loans->hold_count, HOLD_LIMIT);
    for (size_t i = 0; i < loans->hold_count; i++) {
        KEEP(snapshot, loans->holds[i].ttr);
        KEEP(snapshot, loans->holds[i].decb);
        KEEP(snapshot, loans->holds[i].granted);
    }
}
