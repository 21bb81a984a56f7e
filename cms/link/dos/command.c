// DOSLKED. The new library is written before the listing, which can so tell of a full disk, and
// takes the old one's place after it, so a link that is stopped at any point has changed no phase.
#include "cms/link/dos/doslked.h"

#include "cms/link/dos/editor.h"
#include "cms/link/phases/update.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/layout.h"

enum { BAD_OPERANDS = 1, NO_INPUT = 2, WARNED = 4, STORED_WITH_ERRORS = 8, NOT_STORED = 12 };
enum { BLOCK_LIMIT = 799999 }; // so that a cylinder has three digits

typedef struct Job {
    DosEditor editor;
    DoslibUpdate library;
    bool force;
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

static MessageNumber library_number(const Job *job) {
    static const MessageNumber numbers[] = {[NO_SHORTAGE] = DOS_DISK_ERROR,
                                            [SHORT_OF_ENTRIES] = DOS_DIRECTORY_FULL,
                                            [SHORT_OF_SPACE] = DOS_LIBRARY_FULL};
    return numbers[job->library.shortage];
}

static bool is_cancelled(const Job *job) {
    return job->editor.errors && job->editor.actions.cancel;
}

// A phase that may work is not given up for one that may lack something.
static bool is_guarded(const Job *job) {
    return job->editor.errors > job->editor.harmless_errors && job->library.replaced && !job->force;
}

static bool stores(const Job *job) {
    return !job->editor.failed && !is_cancelled(job) && !is_guarded(job);
}

static void prepare_library(Job *job) {
    DosEditor *editor = &job->editor;
    Error error;
    if (!doslib_plan(&job->library, editor->phases, editor->phase_count, &error) ||
        (stores(job) && !doslib_write(&job->library, &error)))
        dos_fail(editor, library_number(job), (CardPlace){0}, "%s", error.text);
}

// The last line of the listing. It is typed if there were errors, however many have been.
static void conclude(Job *job) {
    DosEditor *editor = &job->editor;
    Listing *listing = &editor->listing;
    NameText library = name_text(job->library.name);
    Error outcome;
    if (editor->failed)
        error_set(&outcome, "NOTHING IS STORED IN %s DOSLIB", library.text);
    else if (is_cancelled(job))
        error_set(&outcome, "ACTION CANCEL LEAVES %s DOSLIB AS IT WAS", library.text);
    else if (is_guarded(job))
        error_set(&outcome, "%s DOSLIB IS AS IT WAS. THE OPTION FORCE WOULD REPLACE PHASE %s",
                  library.text, name_text(job->library.replaced).text);
    else
        error_set(&outcome, "%s DOSLIB GETS %zu PHASE%s, TO HOLD %zu IN ALL", library.text,
                  editor->phase_count, editor->phase_count == 1 ? "" : "S", job->library.count);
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
        prepare_library(job);
    if (!editor->failed)
        dos_list_map(editor);
    conclude(job);
    bool listed = listing_finish(&editor->listing);
    if (!stores(job))
        return NOT_STORED;
    Error error = {"THE LISTING WAS LOST; THE OPTION NOMAP LINKS WITHOUT ONE"};
    if (!listed || !doslib_commit(&job->library, &error))
        return console_fail(editor->cms, NOT_STORED, "%dI NOTHING IS STORED: %s.",
                            library_number(job), error.text);
    return editor->errors ? STORED_WITH_ERRORS : editor->warnings ? WARNED : 0;
}

int command_doslked(Cms *cms, const Call *call) {
    Operands operands = operands_of(cms, call);
    Name name = operands_take_name(&operands, "A FILENAME");
    Arena *arena = cms->scratch;
    Job job = {{cms, arena, .listing = {cms, name}, .area = USER_AREA,
                .first_block = DOSLIB_FIRST_PHASE, .module_starts.arena = arena,
                .draft_names.arena = arena, .names.arena = arena},
               .library = {cms, .name = name}};
    if (operands_more(&operands))
        job.library.name = operands_take_name(&operands, "A LIBRARY'S NAME");
    operands_begin_options(&operands);
    while (operands_more(&operands))
        take_option(&job, &operands);
    if (!operands_end(&operands))
        return operands_refuse(&operands, BAD_OPERANDS, NULL);
    job.editor.finder = finder_create(cms);
    const InputDeck *input = dos_find_source(&job.editor, name);
    int code = input ? link_and_store(&job, input) : NO_INPUT;
    doslib_end(&job.library);
    finder_close(job.editor.finder);
    return code;
}
