// What each control card does. Cards that a step does not read are not a mistake.
#include "cms/asm/assembler.h"
#include "cms/batch/job.h"
#include "cms/loader/loader.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/disks.h"
#include "cms/nucleus/layout.h"
#include "cms/nucleus/obey.h"
#include "cms/nucleus/scan.h"
#include "cms/nucleus/unitrecord.h"

#include <stdio.h>
#include <string.h>

#define NAMES_MISSING "MUST SPECIFY DATASET 'NAME', AND 'TYPE'."

static int bad_card(Cms *cms, const Job *job, const char *form) {
    return console_fail(cms, JOB_CARD_ERROR, "INVALID CARD....IGNORED. CARD %zu SHOULD BE %s",
                        job->card + 1, form);
}

static int run_words(Cms *cms, const Name *words, size_t count) {
    return call_words(cms, (Words){words, count});
}

static int store_data(Cms *cms, Job *job, Name name, Name type) {
    Disk *disk = disks_for_writing(cms, 'P');
    if (!disk)
        return JOB_CARD_ERROR;
    FileStatus status = {
        .name = name, .type = type, .mode = 1, .format = 'F', .record_length = CARD_SIZE};
    File *file;
    FsResult result = file_create(disk->volume, &status, &file);
    size_t count = 0;
    for (const uint8_t *card; result == FS_OK && (card = job_next_data(job)); count++)
        result = file_write(file, FILE_NEXT, card, CARD_SIZE);
    if (result == FS_OK)
        result = file_close(file);
    if (result != FS_OK)
        return disks_fail(cms, JOB_CARD_ERROR, disk, name, type);
    if (!count)
        console_type(cms, "(NULL FILE) NO CARDS FOLLOW CARD %zu.", job->card + 1);
    return 0;
}

static int store(Cms *cms, Job *job, Name name, Name type, const char *form) {
    bool valid = name_is_plain(name) && name_is_plain(type);
    int code = valid ? store_data(cms, job, name, type) : bad_card(cms, job, form);
    job_skip_data(job);
    job->spoiled |= code != 0;
    return code;
}

static int dataset(Cms *cms, Job *job) {
    if (job->words.count < 3)
        console_type(cms, NAMES_MISSING);
    return store(cms, job, words_at(job->words, 1), words_at(job->words, 2), "// DATASET fn ft");
}

static Name made_up_name(const Job *job) {
    char text[32];
    snprintf(text, sizeof text, "TEXT%04zu", job->text_count + 1);
    return name_of(text);
}

static void note_deck(Cms *cms, Job *job, Name name) {
    if (words_hold((Words){job->texts, job->text_count}, name))
        return;
    job->texts = arena_grow(cms->arena, job->texts, job->text_count + 1, sizeof(Name));
    job->texts[job->text_count++] = name;
}

static int text(Cms *cms, Job *job) {
    Name name = job->words.count > 1 ? job->words.items[1] : made_up_name(job);
    int code = store(cms, job, name, name_of("TEXT"), "// TEXT [fn]");
    if (!code)
        note_deck(cms, job, name);
    return code;
}

typedef struct Translator {
    const char *command, *source_type, *form;
    int last_refusal; // the highest code with which the command refuses to start
} Translator;

// The options are those of the card, from its parenthesis on, after PRINT.
static int run_translator(Cms *cms, const Translator *translator, Name name, const uint8_t *card) {
    uint8_t line[2 * CARD_SIZE];
    char start[CARD_SIZE];
    snprintf(start, sizeof start, "%s %s (PRINT ", translator->command, name_text(name).text);
    size_t length = ebcdic_from_text(line, CARD_SIZE, start);
    const uint8_t *open = memchr(card, ebcdic('('), CONTROL_END);
    for (const uint8_t *at = open ? open + 1 : card + CONTROL_END; at < card + CONTROL_END; at++)
        line[length++] = *at;
    return call_line(cms, line, ebcdic_trimmed(line, length));
}

// NULL if P does not have it, or a program has released P.
static Volume *volume_with(Cms *cms, Name name, Name type) {
    const Disk *disk = disks_get(cms, 'P');
    return disk && volume_find(disk->volume, name, type) ? disk->volume : NULL;
}

// A refusal's code may also be an MNOTE's, but then a deck has come of it.
static int make_deck(Cms *cms, Job *job, const Translator *translator, Name name,
                     const uint8_t *card) {
    bool had_deck = volume_with(cms, name, name_of("TEXT"));
    note_deck(cms, job, name);
    int code = run_translator(cms, translator, name, card);
    bool is_made = !had_deck && volume_with(cms, name, name_of("TEXT"));
    bool is_refused = code && code != SEVERITY_WARNING && code <= translator->last_refusal;
    job->spoiled |= code >= SEVERITY_ERROR || (is_refused && !is_made);
    return code;
}

// With no cards, the source is a file that the job has stored before.
static int translate(Cms *cms, Job *job, const Translator *translator) {
    const uint8_t *card = job->own;
    Call call;
    scan_operands(cms->scratch, card + CONTROL_START, CONTROL_END - CONTROL_START, &call);
    Name name = call.operands.count > 1 ? call.operands.items[1] : made_up_name(job);
    Name type = name_of(translator->source_type);
    bool has_cards = job_has_data(job);
    int code = call.operands.count > 2 || !name_is_plain(name)
                   ? bad_card(cms, job, translator->form)
               : has_cards ? store_data(cms, job, name, type)
                           : 0;
    job->spoiled |= code != 0;
    if (!code) {
        code = make_deck(cms, job, translator, name, card);
        Volume *volume = volume_with(cms, name, type);
        if (has_cards && volume)
            volume_erase(volume, name, type);
    }
    job_skip_data(job);
    return code;
}

static int assemble_source(Cms *cms, Job *job) {
    return translate(cms, job,
                     &(Translator){"ASSEMBLE", "SYSIN", "// ASSEMBLE [fn] [(options)]", 3});
}

// Puts a library, if a disk has it, after those that the loader would search.
static void add_library(Cms *cms, Name name) {
    LibraryList list = loader_libraries(cms, LIBRARY_TEXT);
    Found found;
    if (list.count >= LIBRARY_LIMIT || words_hold((Words){list.names, list.count}, name) ||
        !disks_find(cms, name, name_of("TXTLIB"), MODE_ANY, &found))
        return;
    list.names[list.count++] = name;
    Name words[2 + LIBRARY_LIMIT] = {name_of("GLOBAL"), name_of("TXTLIB")};
    memcpy(words + 2, list.names, list.count * sizeof *words);
    run_words(cms, words, 2 + list.count);
}

static int fortran(Cms *cms, Job *job) {
    add_library(cms, name_of("FORTLIB"));
    return translate(cms, job,
                     &(Translator){"FORTRAN", "FORTRAN", "// FORTRAN [fn] [(options)]", 7});
}

// The TEXT files on P, those of the job's own cards first and in their order. There is room for
// `spare` more.
static size_t list_texts(Cms *cms, const Job *job, Name **names, size_t spare) {
    const Disk *disk = disks_get(cms, 'P');
    size_t files = disk ? volume_file_count(disk->volume) : 0, count = 0;
    Name type = name_of("TEXT");
    *names = arena_new(cms->scratch, (files + spare) * sizeof(Name));
    for (size_t i = 0; disk && i < job->text_count; i++)
        if (volume_find(disk->volume, job->texts[i], type))
            (*names)[count++] = job->texts[i];
    for (size_t i = 0; i < files; i++) {
        const FileStatus *file = volume_file(disk->volume, i);
        if (file->type == type && !words_hold((Words){job->texts, job->text_count}, file->name))
            (*names)[count++] = file->name;
    }
    return count;
}

static int load_texts(Cms *cms, const Job *job) {
    static const char *const options[] = {"(NOMAP", "SREP", "PINV", "CLEAR)"};
    Name *words;
    size_t count = list_texts(cms, job, &words, 1 + COUNT_OF(options));
    if (!count)
        return console_fail(cms, JOB_CARD_ERROR, "THERE IS NO TEXT FILE TO LOAD.");
    memmove(words + 1, words, count++ * sizeof *words);
    words[0] = name_of("LOAD");
    for (size_t i = 0; i < COUNT_OF(options); i++)
        words[count++] = name_of(options[i]);
    return run_words(cms, words, count);
}

// The words after GO are START's: the entry, and the program's arguments.
static int start(Cms *cms, const Job *job) {
    Name *words = arena_new(cms->scratch, job->words.count * sizeof *words);
    memcpy(words, job->words.items, job->words.count * sizeof *words);
    words[0] = name_of("START");
    return run_words(cms, words, job->words.count);
}

static int start_with_parm(Cms *cms, const char *parm) {
    char text[2 * LINE_SIZE];
    uint8_t line[LINE_SIZE];
    snprintf(text, sizeof text, "OSRUN * %s", parm);
    return call_line(cms, line, ebcdic_from_text(line, sizeof line, text));
}

int steps_go_with_parm(Cms *cms, Job *job, const char *parm) {
    int code = job->spoiled ? JOB_CARD_ERROR : load_texts(cms, job);
    if (code) {
        console_type(cms, "ERRORS ENCOUNTERED. EXECUTION WILL BE SUPPRESSED.");
    } else {
        code = parm ? start_with_parm(cms, parm) : start(cms, job);
        if (code)
            console_type(cms, "RETURN CODE %d", code);
    }
    job_skip_data(job);
    return code;
}

static int go(Cms *cms, Job *job) {
    return steps_go_with_parm(cms, job, NULL);
}

static int offline(Cms *cms, const char *function, Name name, Name type) {
    const Name words[] = {name_of("OFFLINE"), name_of(function), name, type};
    return run_words(cms, words, COUNT_OF(words));
}

static int print(Cms *cms, Job *job) {
    if (job->words.count < 3)
        console_type(cms, NAMES_MISSING);
    if (job->words.count != 3)
        return bad_card(cms, job, "// PRINT fn ft");
    return offline(cms, "PRINT", job->words.items[1], job->words.items[2]);
}

static int punch(Cms *cms, Job *job) {
    // What a program has punched so far is a deck of its own.
    unitrecord_close(cms, PUNCH_DEVICE, job->name, name_of("PUNCH"));
    Name type = job->words.count > 2 ? job->words.items[2] : name_of("TEXT");
    if (job->words.count > 1)
        return offline(cms, "PUNCH", job->words.items[1], type);
    Name *names;
    int code = 0;
    for (size_t i = 0, count = list_texts(cms, job, &names, 0); i < count && !code; i++)
        code = offline(cms, "PUNCH", names[i], type);
    return code;
}

static int run_rest_of_card(Cms *cms, Job *job, size_t start) {
    const uint8_t *card = job->own;
    size_t length = ebcdic_trimmed(card + start, CONTROL_END - start);
    int code = obey_line(cms, card + start, length, EXECS_FIRST).code;
    if (code)
        console_type(cms, "ERROR %03d DURING COMMAND%s", code,
                     code == UNKNOWN_COMMAND ? ": THERE IS NO SUCH COMMAND" : "");
    job_skip_data(job);
    return code == UNKNOWN_COMMAND ? JOB_CARD_ERROR : code;
}

static int command(Cms *cms, Job *job) {
    if (job->words.count < 2)
        return bad_card(cms, job, "// COMMAND command");
    const uint8_t *operation = job->own + CONTROL_START;
    return run_rest_of_card(cms, job,
                            CONTROL_START + scan_past_word(operation, CONTROL_END - CONTROL_START));
}

static int cp(Cms *cms, Job *job) {
    return run_rest_of_card(cms, job, CONTROL_START);
}

Step *steps_find(Name verb) {
    static const struct {
        const char *verb;
        Step *step;
    } steps[] = {{"ASSEMBLE", assemble_source},
                 {"COMMAND", command},
                 {"CP", cp},
                 {"DATASET", dataset},
                 {"FORTRAN", fortran},
                 {"GO", go},
                 {"PRINT", print},
                 {"PUNCH", punch},
                 {"TEXT", text}};
    for (size_t i = 0; i < COUNT_OF(steps); i++)
        if (name_is(verb, steps[i].verb))
            return steps[i].step;
    return NULL;
}
