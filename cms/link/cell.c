#include "cms/link/cell.h"

#include <stdio.h>

Cell cell_decimal(size_t number) {
    Cell cell;
    snprintf(cell.text, sizeof cell.text, "%u", (unsigned)number);
    return cell;
}

Cell cell_hexadecimal(int digits, uint32_t number) {
    Cell cell;
    snprintf(cell.text, sizeof cell.text, "%0*X", digits, number);
    return cell;
}

Cell cell_text(const char *text) {
    Cell cell;
    snprintf(cell.text, sizeof cell.text, "%s", text);
    return cell;
}

Cell cell_name_or(Name name, const char *if_blank) {
    return cell_text(name == NAME_BLANK ? if_blank : name_text(name).text);
}
