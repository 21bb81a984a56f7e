// The blocks of a library's members. A block is as many cards as BLKSIZE holds, from wherever the
// last one ended. Until a member has been found, reading gives the directory.
#include "cms/os/data/library/partitioned.h"

#include "cms/library/macformat.h"
#include "cms/nucleus/console.h"

// A TTR is five bits for the part, eleven for the track, and the record.
enum { CARDS_PER_TRACK = 32, PART_SHIFT = 19, TRACK_MASK = 0x7FF };
enum { POINT_PAST = 1 };

uint32_t partitioned_ttr(CardPlace place) {
    return place.part << PART_SHIFT | place.card / CARDS_PER_TRACK << 8 |
           (place.card % CARDS_PER_TRACK + 1);
}

CardPlace partitioned_place(uint32_t ttr) {
    uint32_t record = (uint32_t)min_size(max_size(ttr & 0xFF, 1), CARDS_PER_TRACK + 1);
    return (CardPlace){ttr >> PART_SHIFT, (ttr >> 8 & TRACK_MASK) * CARDS_PER_TRACK + record - 1};
}

// ---- The medium

static Outcome read_directory(DataSet *set, Record *block) {
    Partitioned *libraries = set->medium_state;
    if (!libraries->part_count || libraries->next_entry > libraries->parts[0]->count)
        return IO_AT_END;
    bpam_read_directory(libraries);
    size_t skipped = set->form.key_length ? 0 : NAME_SIZE;
    *block =
        (Record){libraries->directory_block + skipped, sizeof libraries->directory_block - skipped};
    return IO_DONE;
}

static uint32_t cards_in_block(const DataSet *set, CardPlace place) {
    const Partitioned *libraries = set->medium_state;
    // BSAM lets a program change BLKSIZE after OPEN.
    uint32_t size =
        set->method == &method_queued ? set->form.block_size : dcb_get(set, DCB_BLKSI, 2);
    size_t most = max_size(size / CARD_SIZE, 1);
    uint32_t count = 0;
    while (count < most && place.part < libraries->part_count &&
           !pds_ends_at(libraries->parts[place.part], place.card + count))
        count++;
    return count;
}

static Outcome read_block(DataSet *set, Record *block) {
    Partitioned *libraries = set->medium_state;
    CardPlace place = libraries->next;
    if (!place.card)
        return read_directory(set, block);
    uint32_t count = cards_in_block(set, place);
    if (!count)
        return IO_AT_END;
    libraries->last = place;
    libraries->next.card += count;
    *block = (Record){libraries->parts[place.part]->cards[place.card], (size_t)count * CARD_SIZE};
    return IO_DONE;
}

static Outcome check_cards(DataSet *set, Record block) {
    const Partitioned *libraries = set->medium_state;
    if (!libraries->writes)
        return dataset_fail(set, IO_FAILED, "THE LIBRARY IS NOT OPEN FOR WRITING");
    if (block.length % CARD_SIZE)
        return dataset_fail(set, IO_FAILED, "A LIBRARY HOLDS CARDS, NOT A BLOCK OF %zu BYTES",
                            block.length);
    for (size_t at = 0; at < block.length; at += CARD_SIZE)
        if (macformat_is_end_mark(block.data + at))
            return dataset_fail(set, IO_FAILED,
                                "A CARD THAT STARTS X'61FFFF61' WOULD END THE MEMBER");
    return IO_DONE;
}

// After a POINT into the member that is being written, it takes the place of the rest.
static Outcome write_block(DataSet *set, Record block) {
    Partitioned *libraries = set->medium_state;
    Outcome outcome = check_cards(set, block);
    if (outcome != IO_DONE)
        return outcome;
    Pds *pds = libraries->parts[0];
    CardPlace next = libraries->next;
    if (libraries->member_ended)
        pds->end = libraries->member;
    else if (!next.part && next.card >= libraries->member && next.card < pds->end)
        pds->end = next.card;
    libraries->member_ended = false;
    if (!pds_has_room(pds, block.length / CARD_SIZE))
        return dataset_fail(set, IO_FULL,
                            "A LIBRARY HAS AT MOST %d RECORDS. MACLIB COMP FREES THOSE OF OLD "
                            "MEMBERS",
                            FS_RECORD_LIMIT);
    libraries->last = (CardPlace){0, pds->end};
    for (size_t at = 0; at < block.length; at += CARD_SIZE)
        pds_add_card(pds, block.data + at);
    libraries->next = (CardPlace){0, pds->end};
    return IO_DONE;
}

static Outcome update_block(DataSet *set, uint32_t position, Record block) {
    Partitioned *libraries = set->medium_state;
    Outcome outcome = check_cards(set, block);
    if (outcome != IO_DONE)
        return outcome;
    CardPlace place = partitioned_place(position >> 8);
    size_t length = min_size(block.length, (size_t)cards_in_block(set, place) * CARD_SIZE);
    if (place.part || !length)
        return dataset_fail(set, IO_FAILED, "ONLY A MEMBER OF THE FIRST LIBRARY CAN BE UPDATED");
    memcpy(libraries->parts[0]->cards[place.card], block.data, length);
    libraries->parts[0]->changed = true;
    return IO_DONE;
}

static uint32_t note(DataSet *set) {
    const Partitioned *libraries = set->medium_state;
    return partitioned_ttr(libraries->last) << 8;
}

void partitioned_go(DataSet *set, CardPlace place) {
    Partitioned *libraries = set->medium_state;
    libraries->start = libraries->last = libraries->next = place;
    libraries->next_entry = 0;
    if (!libraries->is_sequential)
        dcb_put(set, DCB_RELAD, 4, partitioned_ttr(place) << 8 | place.part);
}

// FIND C comes here too, with the DCB in R0. Its last byte is the part, where POINT's may ask for
// the block after.
static void point(DataSet *set, uint32_t position) {
    Partitioned *libraries = set->medium_state;
    CardPlace place = partitioned_place(position >> 8);
    uint8_t last_byte = position & 0xFF;
    if ((set->cms->cpu->gpr[0] & ADDRESS_MASK) == set->dcb) {
        place.part = last_byte ? last_byte : place.part;
        partitioned_go(set, place);
        return;
    }
    libraries->last = libraries->next = place;
    libraries->next_entry = 0;
    if (last_byte == POINT_PAST)
        libraries->next.card += cards_in_block(set, place);
}

static bool backspace(DataSet *set) {
    Partitioned *libraries = set->medium_state;
    CardPlace *last = &libraries->last;
    if (last->card == libraries->next.card || last->part >= libraries->part_count)
        return false;
    libraries->next = *last;
    for (size_t i = 0; i < set->form.block_size / CARD_SIZE &&
                       !pds_ends_at(libraries->parts[last->part], last->card - 1);
         i++)
        last->card--;
    return true;
}

// Rereading starts at the member again.
static void leave(DataSet *set, Leaving leaving) {
    Partitioned *libraries = set->medium_state;
    if (leaving == LEAVE_AT_START || leaving == LEAVE_REWOUND) {
        libraries->last = libraries->next = libraries->start;
        libraries->next_entry = 0;
    }
}

// A member that the FILEDEF names is stowed now, unless the program has failed.
static bool finish_writing(DataSet *set, bool abnormal) {
    Partitioned *libraries = set->medium_state;
    Pds *pds = libraries->parts[0];
    bool unstowed =
        libraries->is_sequential || (pds->end > libraries->member && !libraries->member_ended);
    bool lost = set->definition.member && !dataset_reads_first(set) && unstowed && !abnormal &&
                !bpam_add_member(set, (PdsEntry){.name = set->definition.member});
    if (lost)
        console_type(set->cms, "%s HAS NO ROOM FOR ANOTHER MEMBER.", dataset_name(set).text);
    pds->end = libraries->member;
    pds->has_writer = false;
    return (!set->opened || pds_store(pds)) && !lost;
}

static bool close_libraries(DataSet *set, bool abnormal) {
    Partitioned *libraries = set->medium_state;
    bool kept = !libraries->writes || finish_writing(set, abnormal);
    while (libraries->part_count)
        pds_close(libraries->parts[--libraries->part_count]);
    return kept;
}

const Medium medium_libraries = {.read = read_block,
                                 .write = write_block,
                                 .update = update_block,
                                 .note = note,
                                 .point = point,
                                 .backspace = backspace,
                                 .leave = leave,
                                 .close = close_libraries,
                                 .keep = partitioned_keep};

Partitioned *partitioned_of(const DataSet *set) {
    return set->medium == &medium_libraries ? set->medium_state : NULL;
}
