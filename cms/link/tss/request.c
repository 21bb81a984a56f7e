// An option may be written as CMS has them or as TSS did: `LINCR 10 10`, `LINCR=(10,10)`, `ISD=N`.
#include "cms/link/tss/request.h"

#include "cms/nucleus/console.h"
#include "cms/nucleus/scan.h"

enum { USUAL_LINCR = 100, LINE_NUMBER_LIMIT = 9999999 };

static Record option_text(Cms *cms, const Call *call) {
    size_t length = call->text_length;
    const uint8_t *text = call->text ? call->text : scan_join(cms->scratch, call->words, &length);
    uint8_t *options = arena_new(cms->scratch, length + 1);
    bool begun = false;
    for (size_t i = 0; i < length; i++) {
        begun |= text[i] == ebcdic('(');
        bool separates = !begun || strchr("(),=", ebcdic_to_latin1[text[i]]);
        options[i] = separates ? EBCDIC_BLANK : text[i];
    }
    return (Record){options, length};
}

// Of the word that follows so many, before CMS has cut it to a name's size.
static size_t word_length(Record text, size_t index) {
    size_t length = 0;
    for (size_t i = 0; i < text.length; i++) {
        if (!scan_is_space(text.data[i]))
            length++;
        else if (length && !index--)
            break;
        else
            length = 0;
    }
    return length;
}

static Name take_version(Operands *operands, Record text) {
    size_t index = operands->call->options.count - operands->left.count;
    Name version = operands_take_word(operands, "A VERSION");
    if (!operands->wrong && word_length(text, index) > NAME_SIZE)
        console_type(operands->cms,
                     "A VERSION HAS AT MOST %d CHARACTERS, SO THIS ONE IS CUT TO %s.", NAME_SIZE,
                     name_text(version).text);
    return version;
}

static bool take_switch(Operands *operands, const char *word, size_t shortest, bool *value) {
    const Option option = {word, shortest, value};
    if (!operands_set_switch(operands_peek(operands), &option, 1))
        return false;
    operands_take_any(operands);
    if (operands_take_if(operands, "NO", 1))
        *value = !*value;
    else
        operands_take_if(operands, "YES", 1);
    return true;
}

static void take_lincr(Operands *operands, Request *request) {
    uint32_t number;
    request->first_line = operands_take_number(operands, "A LINE NUMBER", 0, LINE_NUMBER_LIMIT);
    if (name_number(operands_peek(operands), 10, &number))
        request->line_step = operands_take_number(operands, "AN INCREMENT", 1, LINE_NUMBER_LIMIT);
}

static Name take_filename(Operands *operands, const char *what) {
    Name name = operands_take_name(operands, what);
    if (!operands->wrong && !volume_accepts_name(name))
        operands_reject(operands, name, what);
    return name;
}

static void take_option(Operands *operands, Record text, Request *request, Listing *listing) {
    Product *product = &request->product;
    bool on = false;
    if (take_switch(operands, "ISD", strlen("ISD"), &product->has_isd) ||
        take_switch(operands, "DECK", strlen("DECK"), &product->has_deck) ||
        take_switch(operands, "FORCE", strlen("FORCE"), &product->is_forced) ||
        take_switch(operands, "PMDLIST", strlen("PMD"), &request->lists_pmd))
        return;
    if (operands_take_if(operands, "LIBRARY", strlen("LIB"))) {
        Name library = take_filename(operands, "A LIBRARY'S NAME");
        product->library = bring_is_loose(library) ? 0 : library;
    } else if (operands_take_if(operands, "VERID", strlen("VER"))) {
        product->version = take_version(operands, text);
    } else if (operands_take_if(operands, "LINCR", strlen("LINCR"))) {
        take_lincr(operands, request);
    } else if (take_switch(operands, "STORED", strlen("STORED"), &on)) {
        request->stored = on ? STORED_YES : STORED_NO;
    } else if (take_switch(operands, "LISTDS", strlen("LISTDS"), &on)) {
        listing->destination = on ? TO_DISK : TO_PRINTER;
        request->lists = true;
    } else if (listing_take_option(listing, operands)) {
        request->lists = true;
    } else {
        operands_reject(operands, operands_take_any(operands), "AN OPTION OF LNK");
    }
}

bool request_read(Cms *cms, const Call *call, Request *request, Listing *listing) {
    Call spaced = *call;
    Record text = option_text(cms, call);
    spaced.options = scan_words(cms->scratch, text.data, text.length);
    spaced.rest = (Words){0};
    Operands operands = operands_of(cms, &spaced);
    *request =
        (Request){.product.has_isd = true, .first_line = USUAL_LINCR, .line_step = USUAL_LINCR};
    request->name = request->file = take_filename(&operands, "A MODULE'S NAME");
    if (operands_more(&operands)) {
        request->file = take_filename(&operands, "A FILENAME");
        request->stored = STORED_YES;
    }
    *listing = (Listing){cms, request->name,
                         .destination = cms->setting == IN_BATCH ? TO_PRINTER : TO_DISK};
    operands_begin_options(&operands);
    while (operands_more(&operands))
        take_option(&operands, text, request, listing);
    return operands_end(&operands) || operands_refuse(&operands, false, NULL);
}
