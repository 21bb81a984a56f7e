// The start and end of a job step, and the DCBs that a task has left open.
#include "cms/os/data/data.h"
#include "cms/os/data/open/units.h"
#include "cms/os/data/state.h"

void data_start(Cms *cms) {
    cms->data = arena_new(cms->arena, sizeof *cms->data);
}

void data_begin_step(Cms *cms) {
    cms->data->step = (StepData){.arena = arena_child(cms->arena)};
    tiot_create(cms);
}

// The oldest data set of a task, or with 0 of any.
static DataSet *oldest(const Cms *cms, uint32_t tcb) {
    DataSet *found = NULL;
    for (DataSet *set = cms->data->step.sets; set; set = set->next)
        if (!tcb || set->tcb == tcb)
            found = set;
    return found;
}

// None of the program's routines is called any more. The DCBs are left fit for another START.
// If this was cut short before, the command that had a watcher is gone too.
bool data_end_task(Cms *cms, uint32_t tcb, bool abnormal) {
    StepData *step = &cms->data->step;
    bool kept = true, was_cut_short = step->ending;
    step->ending = true;
    for (DataSet *set; (set = oldest(cms, tcb));) {
        if (was_cut_short)
            set->definition.watcher.see = NULL;
        set->definition.parameters[DD_AUXPROC] = 0;
        kept &= dataset_close(set, LEAVE_AS_USUAL, abnormal);
    }
    step->ending = false;
    return kept;
}

bool data_end_step(Cms *cms, bool abnormal) {
    bool kept = data_end_task(cms, 0, abnormal);
    data_forget_step(cms);
    return kept;
}

void data_forget_step(Cms *cms) {
    if (cms->data->step.arena)
        arena_destroy(cms->data->step.arena);
    cms->data->step = (StepData){0};
}
