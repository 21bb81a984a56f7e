#include "cms/link/tss/lnk.h"

#include "cms/link/tss/keep.h"
#include "cms/link/tss/pmdlist.h"
#include "cms/link/tss/reading.h"
#include "cms/link/tss/request.h"
#include "cms/nucleus/console.h"

enum { LNK_NO_LISTING = 4, LNK_ERRORS = 8, LNK_NO_MODULE = 12, LNK_ABNORMAL = 16 };
enum { ERROR_SEVERITY = 2 };

// For a file that was not asked for. Statements that wait in the console stack come before it, and
// one that LNK has kept is only offered.
static bool prefers_console(const Source *source, const Found *found) {
    Cms *cms = source->cms;
    if (source_is_stacked(cms))
        return true;
    if (found->status.mode != KEPT_MODE || console_has_stacked(cms))
        return false;
    if (cms->setting != IN_BATCH)
        console_type(cms, "ENTER NEW STATEMENTS, OR A NULL LINE FOR THOSE IN %s.",
                     deck_name(found).text);
    return source_has_typed(source);
}

static bool open_source(Source *source, const Request *request) {
    Cms *cms = source->cms;
    FilePattern file = {request->file, name_of(SOURCE_FILETYPE), MODE_ANY, false};
    Found found;
    if (request->stored == STORED_YES) {
        if (!disks_require(cms, file, "FILE NOT FOUND", &found))
            return false;
    } else if (request->stored == STORED_NO ||
               !disks_find(cms, file.name, file.type, file.mode, &found) ||
               prefers_console(source, &found)) {
        return true;
    }
    Error error;
    return source_open(source, &found, &error) || console_fail(cms, false, "%s.", error.text);
}

static bool is_worth_keeping(const Reading *reading) {
    for (size_t i = 0; i < reading->count; i++)
        if (reading->statements[i]->verb == VERB_INCLUDE &&
            !reading->statements[i]->fault.message && !reading->statements[i]->searches)
            return !reading->source->records;
    return false;
}

static int finish(Reading *reading, const Request *request, const Statement *end) {
    Editor *editor = reading->editor;
    if (!end)
        return LNK_ABNORMAL;
    if (end->verb == VERB_QUIT)
        return LNK_NO_MODULE;
    reading_replace_old_sections(reading);
    bool complete = editor_end(editor, end);
    reading_report(reading, false);
    if (!complete)
        return editor->notes.fatal ? LNK_ABNORMAL : LNK_NO_MODULE;
    Product product = request->product;
    product.severity = reading->has_errors ? ERROR_SEVERITY : 0;
    product.is_incomplete = reading->has_lost_input;
    TssImage image;
    bool stored = editor_store(editor, product, &image);
    const Note *error = notes_first_error(&editor->notes);
    int failure = error && (error->message == NO_DECK || error->message == OLD_OUTPUT_SPARED)
                      ? LNK_NO_MODULE
                      : LNK_ABNORMAL;
    reading_report(reading, false);
    if (!stored)
        return failure;
    if (request->lists_pmd)
        pmdlist_write(reading->listing, &image);
    return product.severity ? LNK_ERRORS : 0;
}

int command_lnk(Cms *cms, const Call *call) {
    Request request;
    Listing listing;
    if (!request_read(cms, call, &request, &listing))
        return LNK_NO_MODULE;
    Source source = {cms, request.first_line, .step = request.line_step};
    if (!open_source(&source, &request) || !disks_for_writing(cms, ANY_DISK))
        return LNK_NO_MODULE;
    listing.conversational = !source.records && cms->setting != IN_BATCH;
    listing_line(&listing, "TSS/360 LINKAGE EDITOR   MODULE %s   %s", name_text(request.name).text,
                 listing_date().text);
    listing_blank(&listing);

    Editor editor = {cms, {.arena = cms->scratch}, .bringer = bring_open(cms, request.name)};
    editor_start(&editor, request.name);
    Reading reading = {&editor, &source, .listing = &listing};
    const Statement *end = reading_run(&reading);
    int code = finish(&reading, &request, end);
    finder_close(editor.bringer.finder);
    if (is_worth_keeping(&reading) && (!end || end->verb == VERB_END))
        keep_statements(cms, request.file, reading.statements, reading.count);
    bool lists = request.lists || request.lists_pmd ||
                 (listing.messages > TYPED_MESSAGE_LIMIT && !listing.conversational);
    return lists && !listing_finish(&listing) && !code ? LNK_NO_LISTING : code;
}
