#include "cp/trace/printout.h"

#include "cp/vm.h"
#include "cpu360/ebcdic.h"

static const Unit *first_printer(const Vm *vm) {
    for (size_t i = 0; i < vm->user.unit_count; i++)
        if (vm->user.units[i].kind == UNIT_PRINTER)
            return &vm->user.units[i];
    return NULL;
}

bool printout_has_printer(const Vm *vm) {
    return first_printer(vm) != NULL;
}

bool printout_line(Vm *vm, Printout *printout, const char *line) {
    const Unit *printer = first_printer(vm);
    if (!printer)
        return false;
    printout->began_file |= !spooler_has_output(vm->spooler, printer->address);
    uint8_t record[1 + PRINT_WIDTH] = {ebcdic(' ')};
    size_t length = ebcdic_from_text(record + 1, PRINT_WIDTH, line);
    return spooler_put(vm->spooler, printer->address, record, 1 + length);
}

bool printout_end(Vm *vm, Printout *printout, const char *type) {
    const Unit *printer = first_printer(vm);
    bool closes = printer && printout->began_file;
    *printout = (Printout){0};
    return !closes ||
           spooler_close(vm->spooler, printer->address, (Closing){.name = "CP", .type = type});
}
