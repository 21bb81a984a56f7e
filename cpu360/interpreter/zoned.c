// Changes of decimal format: PACK, UNPK and MVO.
#include "cpu360/interpreter/packed.h"

// All three go from right to left, storing each byte as soon as they have fetched what it
// needs. That shows only if the operands overlap, and then they are really done that way.
static void require_both(Engine *engine, const Op *op, Field to, Field from) {
    field_require(engine, op, from.address, from.length, ACCESS_READ);
    field_require(engine, op, to.address, to.length, ACCESS_WRITE);
    burn(engine, 2 * FUEL_FOR_DECIMAL);
}

// Takes the rightmost byte off a field, or zero once there is none.
INLINE unsigned take_last(Engine *engine, const Op *op, Field *field) {
    return field->length ? fetch_byte(engine, op, field->address + --field->length) : 0;
}

INLINE void put_last(Engine *engine, const Op *op, Field *field, unsigned byte) {
    if (field->length)
        *writable_unit(engine, op, field->address + --field->length, 1) = (uint8_t)byte;
}

INLINE unsigned swap_digits(unsigned byte) {
    return (byte << 4 | byte >> 4) & 0xFF;
}

static OUT_OF_LINE void pack_by_bytes(Engine *engine, const Op *op, Field to, Field from) {
    require_both(engine, op, to, from);
    put_last(engine, op, &to, swap_digits(take_last(engine, op, &from)));
    while (to.length) {
        unsigned low = take_last(engine, op, &from) & 15;
        put_last(engine, op, &to, take_last(engine, op, &from) << 4 | low);
    }
}

static OUT_OF_LINE void unpack_by_bytes(Engine *engine, const Op *op, Field to, Field from) {
    require_both(engine, op, to, from);
    put_last(engine, op, &to, swap_digits(take_last(engine, op, &from)));
    while (to.length) {
        unsigned digits = take_last(engine, op, &from);
        put_last(engine, op, &to, preferred_zone(engine) | (digits & 15));
        put_last(engine, op, &to, preferred_zone(engine) | digits >> 4);
    }
}

static OUT_OF_LINE void offset_by_bytes(Engine *engine, const Op *op, Field to, Field from,
                                        unsigned carried) {
    require_both(engine, op, to, from);
    while (to.length) {
        unsigned digits = take_last(engine, op, &from);
        put_last(engine, op, &to, digits << 4 | carried);
        carried = digits >> 4;
    }
}

// The low digits of eight bytes, and back.
INLINE uint64_t gather_digits(uint64_t zoned) {
    zoned &= EVERY_BYTE(0x0F);
    return gather_bytes((zoned | zoned >> 4) & UINT64_C(0x00FF00FF00FF00FF));
}

INLINE uint64_t spread_digits(uint32_t digits) {
    uint64_t spread = (digits | (uint64_t)digits << 16) & UINT64_C(0x0000FFFF0000FFFF);
    spread = (spread | spread << 8) & UINT64_C(0x00FF00FF00FF00FF);
    return (spread | spread << 4) & EVERY_BYTE(0x0F);
}

SS2(PACK) {
    if (UNLIKELY(overlap(first, second))) {
        pack_by_bytes(engine, op, first, second);
        return;
    }
    Digits zoned = fetch_digits(engine, op, second);
    uint64_t high = zoned.high ? gather_digits(zoned.high) : 0, sign = (uint8_t)zoned.low >> 4;
    Digits packed = {high >> 28, high << 36 | gather_digits(zoned.low) << 4 | sign};
    store_digits(engine, op, first, packed);
}

SS2(UNPK) {
    if (UNLIKELY(overlap(first, second))) {
        unpack_by_bytes(engine, op, first, second);
        return;
    }
    Digits packed = fetch_digits(engine, op, second);
    uint64_t zones = EVERY_BYTE(preferred_zone(engine)), sign = packed.low & 15;
    Digits zoned = {.low = spread_digits((uint32_t)(packed.low >> 4)) | zones << 8 | sign << 4};
    if (first.length > 8)
        zoned.high = spread_digits((uint32_t)(join(packed) >> 36)) | zones;
    store_digits(engine, op, first, zoned);
}

SS2(MVO) {
    unsigned sign = fetch_byte(engine, op, first.address + first.length - 1) & 15;
    if (UNLIKELY(overlap(first, second)))
        offset_by_bytes(engine, op, first, second, sign);
    else
        store_digits(engine, op, first, split(join(fetch_digits(engine, op, second)) << 4 | sign));
}
