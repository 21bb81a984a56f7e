// The external name list: the module's name (8), a count (4), and so many names (8 each).
#include "cms/object/tss/pmd.h"

enum { LIST_COUNT = 8, LIST_HEADING_SIZE = 12 };

void pmd_begin_names(TssOutput *list, Name module) {
    put64(tss_extend(list, LIST_HEADING_SIZE), module);
}

void pmd_add_names(TssOutput *list, const Csd *csd) {
    for (size_t i = csd->attributes & SECTION_COMMON ? 1 : 0; i < csd_def_count(csd); i++)
        if (csd->defs[i].name != NAME_BLANK)
            put64(tss_extend(list, NAME_SIZE), csd->defs[i].name);
    put32(list->data + LIST_COUNT, (uint32_t)((list->size - LIST_HEADING_SIZE) / NAME_SIZE));
}

bool tss_read_names(TssBytes list, Arena *arena, TssNames *names, Error *error) {
    const uint8_t *heading = tss_take(&list, LIST_HEADING_SIZE);
    if (!heading || list.size != (uint64_t)get32(heading + LIST_COUNT) * NAME_SIZE)
        return error_set(error, "THE EXTERNAL NAME LIST IS NOT AS LONG AS ITS COUNT SAYS");
    *names = (TssNames){get64(heading), arena_new(arena, list.size), list.size / NAME_SIZE};
    for (size_t i = 0; i < names->count; i++)
        names->items[i] = get64(list.data + i * NAME_SIZE);
    return true;
}
