// IPLDECK: makes a self-loading deck of one assembly. Nothing is moved: each byte is loaded at the
// address that the listing shows.
#include "cms/object/ipldeck.h"

#include "cms/commands/commands.h"
#include "cms/commands/operands.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/lookup.h"
#include "cms/object/plain.h"
#include "cms/object/reader.h"

enum { BAD_LIST = 1, NOT_FOUND = 2, UNSUITABLE = 3, DISK_ERROR = 4 };

typedef struct Making {
    Cms *cms;
    Found source;
    ObjectModule module;
    CoreImage image;
    Error fault; // the first
    bool is_faulty;
} Making;

static void complain(void *context, uint32_t card, const Error *fault) {
    Making *making = context;
    if (!making->is_faulty)
        error_set(&making->fault, "CARD %u: %s", card, fault->text);
    making->is_faulty = true;
}

static FsResult read_module(Making *making, File *file) {
    Reader reader = {.arena = making->cms->scratch, .complain = complain, .context = making};
    bool has_ended = false;
    Record record;
    FsResult result;
    uint32_t number = 0;
    while (!(result = file_read(file, FILE_NEXT, &record))) {
        CardKind kind = card_kind(record.data);
        number++;
        if (kind == CARD_SLC || kind == CARD_ICS || (has_ended && kind <= CARD_END))
            complain(making, number, &(Error){"IPLDECK TAKES ONE ASSEMBLY, AND MOVES NOTHING"});
        reader_take(&reader, record.data, number);
        has_ended |= kind == CARD_END;
    }
    if (!has_ended)
        complain(making, number, &(Error){"THERE IS NO END CARD"});
    making->module = reader_finish(&reader);
    Error fault;
    if (!module_make_plain(&making->module, &number, &fault))
        complain(making, number, &fault);
    return result == FS_END_OF_FILE ? FS_OK : result;
}

// The buffers must be beyond every section, and not only beyond the text.
static bool place_text(Making *making) {
    const ObjectModule *module = &making->module;
    size_t end = PSW_SIZE;
    for (size_t i = 0; i < module->symbol_count; i++)
        if (symbol_is_section(&module->symbols[i]))
            end = max_size(end, (size_t)module->symbols[i].address + module->symbols[i].length);
    for (size_t i = 0; i < module->text_count; i++)
        end = max_size(end, (size_t)module->texts[i].address + module->texts[i].length);
    if (end > STORAGE_LIMIT - IPL_BUFFERS_SIZE)
        return error_set(&making->fault, "IT LEAVES NO ROOM BELOW 16M FOR THE LOADER");
    uint32_t size = align_up((uint32_t)end, PSW_SIZE);
    Arena *arena = making->cms->scratch;
    making->image = (CoreImage){arena_new(arena, size), arena_new(arena, size), size};
    for (const Text *text = module->texts; text < module->texts + module->text_count; text++) {
        memcpy(making->image.bytes + text->address, module->bytes + text->offset, text->length);
        memset(making->image.is_given + text->address, true, text->length);
    }
    return true;
}

// Only a V-type constant, or an EXTRN, for a name of the same assembly is left to be filled in.
static bool resolve(Making *making) {
    const ObjectModule *module = &making->module;
    NameTable defined = {.arena = making->cms->scratch};
    for (uint32_t i = 0; i < module->symbol_count; i++)
        if (module->symbols[i].kind == SYMBOL_SECTION || module->symbols[i].kind == SYMBOL_LABEL)
            table_add(&defined, module->symbols[i].name, i);
    for (size_t i = 0; i < module->relocation_count; i++) {
        const Relocation *constant = &module->relocations[i];
        const Symbol *target =
            constant->target == NO_INDEX ? NULL : &module->symbols[constant->target];
        if (!target || target->kind == SYMBOL_COMMON || target->kind == SYMBOL_PSEUDO)
            return error_set(&making->fault, "A COMMON OR A PSEUDO-REGISTER CAN HAVE NO PLACE");
        if (symbol_is_section(target))
            continue;
        uint32_t index = table_find(&defined, target->name);
        if (index == NO_INDEX && target->kind != SYMBOL_WEAK)
            return error_set(&making->fault, "%s IS NOT DEFINED IN IT",
                             name_text(target->name).text);
        if (index != NO_INDEX)
            constant_relocate(making->image.bytes + constant->address, constant->length,
                              constant->negative, module->symbols[index].address);
    }
    return true;
}

// Instructions at 0, as in a program for CMS, seldom make a PSW that waits or points at any text.
static bool starts_with_psw(CoreImage image) {
    Psw psw = psw_unpack(get64(image.bytes));
    return psw.state & PSW_WAIT ||
           (psw.address >= PSW_SIZE && psw.address < image.size && image.is_given[psw.address]);
}

// Without a PSW of its own, the program starts disabled at the END card's address.
static bool give_psw(Making *making) {
    EntryPoint entry = making->module.entry;
    bool has_own = memchr(making->image.is_given, true, PSW_SIZE);
    bool has_entry = entry.given && (entry.symbol == NO_INDEX ||
                                     symbol_is_section(&making->module.symbols[entry.symbol]));
    if (!has_own && !has_entry)
        return error_set(&making->fault,
                         "IT HAS NEITHER A PSW AT 0 NOR AN ADDRESS ON ITS END CARD");
    if (has_own && !starts_with_psw(making->image))
        return error_set(&making->fault, "WHAT IT HAS AT 0 IS NO PSW THAT POINTS INTO IT");
    if (!has_own)
        put64(making->image.bytes, psw_pack((Psw){.address = entry.address}));
    memset(making->image.is_given, true, PSW_SIZE);
    return true;
}

static int write_deck(Making *making) {
    Cms *cms = making->cms;
    Found deck;
    if (!disks_place_beside(cms, &making->source, making->source.status.name, name_of("IPL"),
                            &deck))
        return DISK_ERROR;
    IplDeck cards = ipldeck_make(cms->scratch, making->image);
    File *file;
    FsResult result = file_create(deck.disk->volume, &deck.status, &file);
    for (size_t i = 0; i < cards.count && !result; i++)
        result = file_write(file, FILE_NEXT, cards.cards[i], CARD_SIZE);
    return file_finish(file, result) ? lookup_fail(cms, DISK_ERROR, NULL, &deck) : 0;
}

static int make_deck(Making *making) {
    Cms *cms = making->cms;
    const Found *source = &making->source;
    if (source->status.format != 'F' || source->status.record_length != CARD_SIZE) {
        lookup_type_format(cms, source);
        return console_fail(cms, UNSUITABLE, "AN OBJECT DECK HAS FIXED RECORDS OF 80 BYTES.");
    }
    File *file;
    if (lookup_open(source, &file))
        return lookup_fail(cms, DISK_ERROR, NULL, source);
    FsResult result = read_module(making, file);
    file_abandon(file);
    if (result)
        return lookup_fail(cms, DISK_ERROR, NULL, source);
    if (making->is_faulty || !place_text(making) || !resolve(making) || !give_psw(making))
        return console_fail(cms, UNSUITABLE, "%s: %s.", lookup_file_text(source).text,
                            making->fault.text);
    return write_deck(making);
}

int command_ipldeck(Cms *cms, const Call *call) {
    Operands operands = operands_of(cms, call);
    FilePattern file = {operands_take_name(&operands, "A FILENAME"), name_of("TEXT"), MODE_ANY,
                        false};
    if (!operands_end(&operands))
        return operands_refuse(&operands, BAD_LIST, NULL);
    Making making = {.cms = cms};
    return disks_require(cms, file, "FILE NOT FOUND", &making.source) ? make_deck(&making)
                                                                      : NOT_FOUND;
}
