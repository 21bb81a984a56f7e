// Positions here count from 0, and in messages from 1.
#include "cms/link/overlay/rmodule.h"

#include "cms/link/overlay/rrecord.h"
#include "cpu360/ebcdic.h"

enum {
    R_NAME_SIZE = 6,
    ADDRESS_SPACE = 0x10000,
    SIZE_UNIT = 256,

    OPTIONS_ATTRIBUTES = 6,
    OPTIONS_SIZE = 8,
    OPTIONS_DISPOSITION = 10,
    OPTIONS_FLAGS = 12,
    OPTIONS_ORIGIN = 13,
    CHECKPOINT_AND_EVOKING = 0x2040,
    DISPOSITION_NO_MAP = 0x04,
    DISPOSITION_NO_CROSS_REFERENCE = 0x02,
    FLAG_ORIGIN = 0x01,

    FIRST_FIELD = 2,
    FIELD_SIZE = 12,
    FIELD_TYPE = 6,
    FIELD_ADDRESS = 7,
    FIELD_SUBTYPE = 7,
    FIELD_COMMON_LENGTH = 8,
    FIELD_LENGTH = 9,
    FIELD_CATEGORY = 11,

    TEXT_LENGTH = 1,
    TEXT_ADDRESS = 2,
    TEXT_LIMIT = 60,
    END_ADDRESS = 1,
};

enum { TYPE_MODULE, TYPE_ENTRY, TYPE_EXTERNAL };
enum { SUBTYPE_WEAK = 0x03, SUBTYPE_GLOBAL = 0x04, SUBTYPE_LOCAL = 0x05, SUBTYPE_ENTRY = 0x80 };

typedef struct RReader {
    Arena *arena;
    RFile *file;
    RModule *open; // the module that has had no E record yet
    uint32_t number, text_address;
    Error *error;
} RReader;

static const Symbol *section_of(const RReader *reader) {
    return &reader->open->object.symbols[0];
}

// The address just past the module counts.
static bool is_inside(const Symbol *section, uint32_t address) {
    return address >= section->address && address <= section->address + section->length;
}

static bool outside(const RReader *reader, const char *what, uint32_t address) {
    const Symbol *section = section_of(reader);
    return error_set(reader->error, "%s AT %04X LIES OUTSIDE %s, WHICH HAS %u BYTES FROM %04X",
                     what, address, name_text(section->name).text, section->length,
                     section->address);
}

static bool add(RReader *reader, Symbol symbol) {
    symbol.card = reader->number;
    module_add_symbol(&reader->open->object, symbol);
    return true;
}

static bool take_options(RReader *reader, const uint8_t *record) {
    if (reader->file->count || reader->file->options.given)
        return error_set(reader->error, "ONLY THE FIRST RECORD MAY BE AN OPTIONS RECORD");
    uint16_t attributes = get16(record + OPTIONS_ATTRIBUTES);
    if ((attributes & CHECKPOINT_AND_EVOKING) == CHECKPOINT_AND_EVOKING)
        return error_set(reader->error, "THE ATTRIBUTES CHECKPOINT AND INQUIRY EVOKING CONFLICT");
    reader->file->options = (ROptions){.given = true,
                                       .attributes = attributes,
                                       .limit = (uint32_t)record[OPTIONS_SIZE] * SIZE_UNIT,
                                       .has_origin = record[OPTIONS_FLAGS] & FLAG_ORIGIN,
                                       .origin = get16(record + OPTIONS_ORIGIN),
                                       .no_map = record[OPTIONS_DISPOSITION] & DISPOSITION_NO_MAP,
                                       .no_cross_reference = record[OPTIONS_DISPOSITION] &
                                                             DISPOSITION_NO_CROSS_REFERENCE};
    return true;
}

static bool begin_module(RReader *reader, Name name, const uint8_t *field) {
    if (reader->open)
        return error_set(reader->error, "MODULE %s BEGINS BEFORE THE E RECORD OF %s",
                         name_text(name).text, name_text(section_of(reader)->name).text);
    Symbol section = {name, SYMBOL_SECTION, .address = get16(field + FIELD_ADDRESS),
                      .length = get16(field + FIELD_LENGTH)};
    if (section.address + section.length > ADDRESS_SPACE)
        return error_set(reader->error, "MODULE %s RUNS PAST ADDRESS FFFF", name_text(name).text);
    RFile *file = reader->file;
    file->modules = arena_grow(reader->arena, file->modules, file->count + 1, sizeof(RModule));
    reader->open = &file->modules[file->count++];
    *reader->open = (RModule){{.arena = reader->arena}, field[FIELD_CATEGORY]};
    return add(reader, section);
}

// A local common is called NAME.C after its module, which is too long to be a System/3 name.
static Name local_common_name(Name module) {
    uint8_t bytes[NAME_SIZE];
    put64(bytes, module);
    size_t length = name_length(module);
    bytes[length] = ebcdic('.');
    bytes[length + 1] = ebcdic('C');
    return get64(bytes);
}

static bool take_external(RReader *reader, Name name, const uint8_t *field) {
    uint8_t subtype = field[FIELD_SUBTYPE];
    if (subtype == SUBTYPE_GLOBAL || subtype == SUBTYPE_LOCAL) {
        name = subtype == SUBTYPE_LOCAL ? local_common_name(section_of(reader)->name) : NAME_BLANK;
        return add(reader,
                   (Symbol){name, SYMBOL_COMMON, .length = get16(field + FIELD_COMMON_LENGTH)});
    }
    unsigned weakness = subtype % SUBTYPE_ENTRY;
    if (weakness != 0 && weakness != SUBTYPE_WEAK)
        return error_set(reader->error, "THE SUBTYPE IS X'%02X', NOT 00, 03, 04, 05, 80 OR 83",
                         subtype);
    return add(reader, (Symbol){.name = name, .kind = weakness ? SYMBOL_WEAK : SYMBOL_EXTERNAL});
}

static bool take_field(RReader *reader, const uint8_t *field) {
    Name name = name_from_bytes(field, R_NAME_SIZE);
    uint8_t type = field[FIELD_TYPE], subtype = field[FIELD_SUBTYPE];
    bool is_common =
        type == TYPE_EXTERNAL && (subtype == SUBTYPE_GLOBAL || subtype == SUBTYPE_LOCAL);
    if (type > TYPE_EXTERNAL)
        return error_set(reader->error, "THE TYPE IS X'%02X', NOT 00, 01 OR 02", type);
    if (!is_common && (name == NAME_BLANK || ebcdic_graphic_span(field, R_NAME_SIZE) < R_NAME_SIZE))
        return error_set(reader->error, "THE NAME IS BLANK, OR IS NOT EBCDIC CHARACTERS");
    if (type == TYPE_MODULE)
        return begin_module(reader, name, field);
    if (!reader->open)
        return error_set(reader->error, "THE FIELD THAT NAMES THE MODULE MUST COME FIRST");
    if (type == TYPE_EXTERNAL)
        return take_external(reader, name, field);
    uint32_t address = get16(field + FIELD_ADDRESS);
    if (!is_inside(section_of(reader), address))
        return outside(reader, name_text(name).text, address);
    return add(reader, (Symbol){name, SYMBOL_LABEL, .address = address});
}

// The record's length byte is not needed: unused fields are zeros.
static bool take_symbols(RReader *reader, const uint8_t *record) {
    for (size_t at = FIRST_FIELD; at + FIELD_SIZE <= R_RECORD_SIZE; at += FIELD_SIZE)
        if (!rrecord_is_empty(record + at, FIELD_SIZE) && !take_field(reader, record + at))
            return error_prefix(reader->error, "POSITIONS %zu-%zu", at + 1, at + FIELD_SIZE);
    return true;
}

static bool take_text(RReader *reader, const uint8_t *record) {
    uint32_t length = record[TEXT_LENGTH] + 1U, address = get16(record + TEXT_ADDRESS);
    if (length > TEXT_LIMIT)
        return error_set(reader->error, "A T RECORD HOLDS UP TO %d BYTES OF TEXT, NOT %u",
                         TEXT_LIMIT, length);
    if (address < reader->text_address && !reader->file->out_of_sequence)
        reader->file->out_of_sequence = reader->number;
    reader->text_address = address;
    return is_inside(section_of(reader), address) || outside(reader, "THE TEXT", address);
}

// 0000 and FFFF stand for no start address, if they lie outside the module.
static bool take_end(RReader *reader, const uint8_t *record) {
    uint32_t address = get16(record + END_ADDRESS);
    if (is_inside(section_of(reader), address))
        reader->open->object.entry = (EntryPoint){.given = true, .address = address};
    else if (address != 0 && address != UINT16_MAX)
        return outside(reader, "THE START", address);
    reader->open = NULL;
    reader->text_address = 0;
    return true;
}

static bool take_record(RReader *reader, const uint8_t *record, size_t size) {
    RRecordKind kind = rrecord_kind(record, size);
    if (kind == R_FILLER)
        return true;
    if (size < R_RECORD_SIZE)
        return error_set(reader->error, "IT HAS ONLY %zu OF ITS %d BYTES", size, R_RECORD_SIZE);
    if (kind == R_UNKNOWN)
        return error_set(reader->error, "IT STARTS WITH X'%02X', AND IS NO S, T OR E RECORD",
                         record[0]);
    if (kind == R_OPTIONS)
        return take_options(reader, record);
    if (kind == R_SYMBOLS)
        return take_symbols(reader, record);
    if (!reader->open)
        return error_set(reader->error, "NO S RECORD HAS BEGUN A MODULE");
    return kind == R_TEXT ? take_text(reader, record) : take_end(reader, record);
}

bool rfile_read(Arena *arena, const uint8_t *bytes, size_t size, RFile *file, Error *error) {
    *file = (RFile){0};
    RReader reader = {.arena = arena, .file = file, .error = error};
    size_t stride = rfile_stride(bytes, size);
    for (size_t at = 0; at < size; at += stride) {
        reader.number++;
        if (!take_record(&reader, bytes + at, min_size(size - at, R_RECORD_SIZE)))
            return error_prefix(error, "RECORD %u", reader.number);
    }
    if (reader.open)
        return error_set(error, "RECORD %u: THE FILE ENDS BEFORE THE E RECORD OF %s", reader.number,
                         name_text(section_of(&reader)->name).text);
    return file->count ||
           error_set(error, "RECORD %u: THE FILE ENDS WITH NO MODULE", reader.number);
}
