// DOSLKED. The listing is sent off before the library is replaced, so a link that is stopped at any
// point has changed no phase.
#include "cms/link/dos/doslked.h"

#include "cms/link/dos/editor.h"
#include "cms/link/phases/doslib.h"
#include "cms/link/phases/update.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/layout.h"

enum { BAD_OPERANDS = 1, NO_INPUT = 2, WARNED = 4, STORED_WITH_ERRORS = 8, NOT_STORED = 12 };
enum { BLOCK_LIMIT = 799999 }; // so that a cylinder has three digits

typedef struct Job {
    DosEditor editor;
    Name library;
    bool force;
    size_t kept;   // of the library's phases, those that this link does not replace
    Name replaced; // the first that it does, or 0
} Job;

static void take_device(DosEditor *editor, Operands *operands, bool ckd, uint32_t usual) {
    editor->ckd = ckd;
    if (name_number(operands_peek(operands), 10, &editor->first_block))
        editor->first_block = operands_take_number(operands, "A BLOCK NUMBER", 0, BLOCK_LIMIT);
    else
        editor->first_block = usual;
}

static void take_option(Job *job, Operands *operands) {
    DosEditor *editor = &job->editor;
    if (operands_take_if(operands, "ORIGIN", strlen("ORIGIN"))) {
        editor->area = operands_take_hex(operands, "AN ADDRESS", PHASE_ADDRESS_LIMIT - 1);
        if (editor->area % SECTION_BOUNDARY)
            operands_fault(operands, "THE ORIGIN MUST BE A MULTIPLE OF %d", SECTION_BOUNDARY);
    } else if (operands_take_if(operands, "FBA", strlen("FBA"))) {
        take_device(editor, operands, false, DOSLIB_FIRST_PHASE);
    } else if (operands_take_if(operands, "CKD", strlen("CKD"))) {
        take_device(editor, operands, true, 0);
    } else if (operands_take_if(operands, "FORCE", strlen("FORCE"))) {
        job->force = true;
    } else if (operands_take_if(operands, "NOMAP", strlen("NOMAP"))) {
        editor->listing.destination = TO_NOWHERE;
    } else if (!operands_take_if(operands, "MAP", strlen("MAP")) &&
               !listing_take_option(&editor->listing, operands)) {
        operands_reject(operands, operands_take_any(operands), "AN OPTION OF DOSLKED");
    }
}

static bool survey_library(Job *job, Error *error) {
    const DosEditor *editor = &job->editor;
    Found found;
    if (!doslib_exists(editor->cms, job->library, &found))
        return true;
    Doslib library;
    const DoslibEntry *entries = doslib_open(editor->cms, &found, &library, error)
                                     ? doslib_directory(&library, editor->arena, error)
                                     : NULL;
    for (size_t i = 0; entries && i < library.header.count; i++) {
        uint32_t draft = table_find(&editor->draft_names, entries[i].phase.name);
        if (draft == NO_INDEX || !editor->drafts[draft].length)
            job->kept++;
        else if (!job->replaced)
            job->replaced = entries[i].phase.name;
    }
    doslib_close(&library);
    return entries;
}

static void place_phases(Job *job) {
    DosEditor *editor = &job->editor;
    Error error;
    if (!survey_library(job, &error))
        dos_fail(editor, DOS_DISK_ERROR, (CardPlace){0}, "%s", error.text);
    else if (!doslib_place(editor->cms, job->library, editor->phases, editor->phase_count, &error))
        dos_fail(editor,
                 job->kept + editor->phase_count > DOSLIB_PHASE_LIMIT ? DOS_DIRECTORY_FULL
                                                                      : DOS_LIBRARY_FULL,
                 (CardPlace){0}, "%s", error.text);
}

// The last line of the listing. It is typed if there were errors, however many have been.
static void conclude(Job *job) {
    DosEditor *editor = &job->editor;
    Listing *listing = &editor->listing;
    NameText library = name_text(job->library);
    Error outcome;
    bool cancelled = editor->errors && editor->actions.cancel;
    bool guarded = editor->errors && job->replaced && !job->force;
    if (editor->failed)
        error_set(&outcome, "NOTHING IS STORED IN %s DOSLIB", library.text);
    else if (cancelled)
        error_set(&outcome, "ACTION CANCEL LEAVES %s DOSLIB AS IT WAS", library.text);
    else if (guarded)
        error_set(&outcome, "%s DOSLIB IS AS IT WAS. THE OPTION FORCE WOULD REPLACE PHASE %s",
                  library.text, name_text(job->replaced).text);
    else
        error_set(&outcome, "%s DOSLIB GETS %zu PHASE%s, TO HOLD %zu IN ALL", library.text,
                  editor->phase_count, editor->phase_count == 1 ? "" : "S",
                  job->kept + editor->phase_count);
    editor->failed |= cancelled || guarded;
    if (editor->errors)
        error_prefix(&outcome, "%dI THE LINK HAS %zu ERROR%s", DOS_ERRORS, editor->errors,
                     editor->errors == 1 ? "" : "S");
    listing_line(listing, "%s.", outcome.text);
    if (editor->errors && listing->destination != TO_TERMINAL)
        console_type(editor->cms, "%s.", outcome.text);
}

static int link_and_store(Job *job, const InputDeck *input) {
    DosEditor *editor = &job->editor;
    dos_read_input(editor, input);
    if (!editor->failed)
        dos_lay_out(editor);
    if (!editor->failed)
        dos_build_phases(editor);
    if (!editor->failed)
        place_phases(job);
    if (!editor->failed)
        dos_list_map(editor);
    conclude(job);
    bool listed = listing_finish(&editor->listing);
    if (editor->failed)
        return NOT_STORED;
    Error error = {"THE LISTING WAS LOST"};
    if (!listed ||
        !doslib_store(editor->cms, job->library, editor->phases, editor->phase_count, &error))
        return console_fail(editor->cms, NOT_STORED, "%dI NOTHING IS STORED: %s.",
                            strstr(error.text, "IS FULL") ? DOS_LIBRARY_FULL : DOS_DISK_ERROR,
                            error.text);
    return editor->errors ? STORED_WITH_ERRORS : editor->warnings ? WARNED : 0;
}

int command_doslked(Cms *cms, const Call *call) {
    Operands operands = operands_of(cms, call);
    Name name = operands_take_name(&operands, "A FILENAME");
    Arena *arena = cms->scratch;
    Job job = {{cms, arena, .listing = {cms, name}, .area = USER_AREA,
                .first_block = DOSLIB_FIRST_PHASE, .module_starts.arena = arena,
                .draft_names.arena = arena, .names.arena = arena},
               .library = name};
    if (operands_more(&operands))
        job.library = operands_take_name(&operands, "A LIBRARY'S NAME");
    operands_begin_options(&operands);
    while (operands_more(&operands))
        take_option(&job, &operands);
    if (!operands_end(&operands))
        return operands_refuse(&operands, BAD_OPERANDS, NULL);
    job.editor.finder = finder_create(cms);
    const InputDeck *input = dos_find_source(&job.editor, name);
    int code = input ? link_and_store(&job, input) : NO_INPUT;
    finder_close(job.editor.finder);
    return code;
}
