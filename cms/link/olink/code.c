// What a member's text tells of itself: where there is code, and which words that code calls by.
#include "cms/link/olink/link.h"
#include "cpu360/disassembler.h"
#include "cpu360/ebcdic.h"

#include <ctype.h>

enum { BALR = 0x05, BC = 0x47, LOAD = 0x58, REGISTERS = 16, HALFWORD = 2, WORD = 4 };

// The first bytes at a place, with zeros beyond the end of its member.
typedef struct Opening {
    uint8_t bytes[2 * WORD];
} Opening;

static Opening opening_of(const Member *member, uint32_t offset) {
    Opening opening = {0};
    if (offset < member->module.length)
        memcpy(opening.bytes, member->text + offset,
               min_size(sizeof opening.bytes, member->module.length - offset));
    return opening;
}

// Most small letters are the opcodes of likely instructions, such as CLI.
static bool is_words(const uint8_t *bytes) {
    for (size_t i = 0; i < WORD; i++) {
        int character = ebcdic_to_latin1[bytes[i]];
        if (!character || !(isalnum(character) || strchr(" .,:*-=/()'", character)))
            return false;
    }
    return !islower(ebcdic_to_latin1[bytes[0]]);
}

bool olink_is_code(const Member *member, uint32_t offset) {
    Opening opening = opening_of(member, offset);
    return offset % HALFWORD == 0 && disassembler_decode(opening.bytes).mnemonic &&
           !is_words(opening.bytes);
}

// B d(r) or B d(,r)
static bool is_branch(const uint8_t *bytes) {
    return bytes[0] == BC && bytes[1] >> 4 == 0xF;
}

bool olink_starts_with_branches(const Member *member, uint32_t offset) {
    Opening opening = opening_of(member, offset);
    return is_branch(opening.bytes) && is_branch(opening.bytes + WORD);
}

// L 15,d(,r) or L 15,d(r), and then BALR 14,15
static bool is_call(const uint8_t *bytes) {
    return bytes[0] == LOAD && bytes[1] >> 4 == 0xF && bytes[WORD] == BALR &&
           bytes[WORD + 1] == 0xEF;
}

// A register is taken to hold the start of the member, until BALR r,0 has been seen.
void olink_note_calls(Olink *link, uint32_t index) {
    const Member *member = &link->members[index];
    uint32_t bases[REGISTERS] = {0};
    for (uint32_t at = 0; at + WORD + HALFWORD <= member->module.length; at += HALFWORD) {
        const uint8_t *bytes = member->text + at;
        if (bytes[0] == BALR && bytes[1] % REGISTERS == 0) {
            bases[bytes[1] / REGISTERS] = at + HALFWORD;
        } else if (is_call(bytes)) {
            Instruction load = disassembler_decode(bytes);
            AddressField word = disassembler_first_address(&load);
            uint32_t offset = bases[word.base ? word.base : word.index] + word.displacement;
            table_add(&link->called_by, olink_place_key(index, offset), 0);
        }
    }
}
