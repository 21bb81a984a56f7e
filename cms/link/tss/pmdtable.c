#include "cms/link/tss/pmdtable.h"

#include <stdio.h>

enum { ACROSS = 6, CELL_WIDTH = 10 };

Cell cell_name(Name name) {
    return cell_name_or(name, "(BLANK)");
}

void pmdtable_list(Listing *listing, PmdTable table, size_t from, size_t to) {
    for (; from < to; from += ACROSS) {
        cms_poll(listing->cms);
        Cell cells[ACROSS][ROW_LIMIT] = {0};
        for (size_t i = 0; i < min_size(ACROSS, to - from); i++)
            table.describe(table.items, from + i, cells[i]);
        for (size_t row = 0; row < ROW_LIMIT && table.labels[row]; row++) {
            char line[ACROSS * sizeof(Cell)] = "";
            for (size_t i = 0, used = 0; i < ACROSS; i++)
                used += (size_t)snprintf(line + used, sizeof line - used, "%-*s", CELL_WIDTH,
                                         cells[i][row].text);
            listing_line(listing, "      %-10s%s", table.labels[row], line);
        }
    }
}
