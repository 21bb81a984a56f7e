#include "cms/object/tss/pages.h"

enum { COUNT_SIZE = 2, RUN_LENGTH = 2, RUN_HEAD_SIZE = 4 };

typedef struct TextPage {
    uint8_t bytes[MODULE_PAGE_SIZE];
    uint8_t used[MODULE_PAGE_SIZE];
} TextPage;

SectionPages pages_begin(Arena *arena, uint32_t length) {
    size_t count = pages_spanned(length);
    return (SectionPages){arena, arena_new(arena, count * sizeof(TextPage *)), count};
}

void pages_put(SectionPages *pages, uint32_t offset, TssBytes bytes) {
    while (bytes.size) {
        TextPage **page = &pages->pages[offset / MODULE_PAGE_SIZE];
        if (!*page)
            *page = arena_new(pages->arena, sizeof **page);
        size_t at = offset % MODULE_PAGE_SIZE, size = min_size(bytes.size, MODULE_PAGE_SIZE - at);
        memcpy((*page)->bytes + at, bytes.data, size);
        memset((*page)->used + at, true, size);
        bytes = (TssBytes){bytes.data + size, bytes.size - size};
        offset += (uint32_t)size;
    }
}

void pages_get(const SectionPages *pages, uint32_t offset, uint8_t *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        const TextPage *page = pages->pages[(offset + i) / MODULE_PAGE_SIZE];
        bytes[i] = page ? page->bytes[(offset + i) % MODULE_PAGE_SIZE] : 0;
    }
}

// The next byte from `at` on that is used, or is not; or the end of the page.
static size_t next_byte(const TextPage *page, size_t at, bool used) {
    const uint8_t *found = memchr(page->used + at, used, MODULE_PAGE_SIZE - at);
    return found ? (size_t)(found - page->used) : MODULE_PAGE_SIZE;
}

static void write_page(const TextPage *page, TssOutput *text) {
    size_t start = text->size;
    tss_extend(text, COUNT_SIZE);
    uint32_t runs = 0;
    for (size_t at = 0, end = 0; (at = next_byte(page, end, true)) < MODULE_PAGE_SIZE; runs++) {
        end = next_byte(page, at, false);
        uint8_t *head = tss_extend(text, RUN_HEAD_SIZE);
        put16(head, (uint32_t)at);
        put16(head + RUN_LENGTH, (uint32_t)(end - at));
        tss_append(text, (TssBytes){page->bytes + at, end - at});
    }
    put16(text->data + start, runs);
}

void pages_write(const SectionPages *pages, TssOutput *text, Csd *csd) {
    csd->page_table = arena_new(pages->arena, pages->count * sizeof *csd->page_table);
    for (size_t i = 0; i < pages->count; i++) {
        csd->page_table[i] = pages->pages[i] ? (uint16_t)csd->text_pages++ : PAGE_EMPTY;
        if (pages->pages[i])
            write_page(pages->pages[i], text);
    }
}

// `page` says where it lies. What the last page has beyond its section is no text.
static bool read_page(TssBytes *text, ObjectModule *module, Text page) {
    const uint8_t *count = tss_take(text, COUNT_SIZE);
    for (uint32_t runs = count ? get16(count) : 0, end = 0; runs--;) {
        const uint8_t *head = tss_take(text, RUN_HEAD_SIZE);
        if (!head || get16(head) < end)
            return false;
        uint32_t at = get16(head);
        end = at + get16(head + RUN_LENGTH);
        const uint8_t *bytes = tss_take(text, end - at);
        if (!bytes || end == at || end > MODULE_PAGE_SIZE)
            return false;
        if (at < page.length)
            module_extend_text(module,
                               (Text){.section = page.section,
                                      .address = page.address + at,
                                      .length = (uint32_t)min_size(end, page.length) - at},
                               bytes);
    }
    return count;
}

bool pages_read(TssBytes *text, const Csd *csd, ObjectModule *module, uint32_t section,
                Error *error) {
    uint32_t *addresses = arena_keep(module->arena, csd->text_pages * sizeof *addresses);
    for (uint32_t i = 0; i < pages_spanned(csd->length); i++)
        if (csd->page_table[i] != PAGE_EMPTY)
            addresses[csd->page_table[i]] = i * MODULE_PAGE_SIZE;
    for (uint32_t i = 0; i < csd->text_pages; i++) {
        Text page = {
            .section = section, .address = addresses[i], .length = csd->length - addresses[i]};
        if (!read_page(text, module, page))
            return error_set(error, "TEXT PAGE %u IS CUT SHORT, OR ITS RUNS DO NOT FIT IT",
                             csd->first_page + i);
    }
    return true;
}
