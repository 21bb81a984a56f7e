#include "tests/cms/checkpoint/copier.h"

#include "base/buffer.h"

#include <string.h>

Copier copier_by_functions(const char *stop) {
    return (Copier){.get = " RDBUF IN,ERROR=END",
                    .put = " WRBUF OUT",
                    .stop = stop,
                    .data = "IN FCB (IN,DATA,*),CARD;OUT FCB (OUT,DATA,P1),CARD"};
}

// Neither block ends where a checkpoint falls.
Copier copier_by_qsam(const char *stop) {
    return (Copier){.open = " OPEN (IN,,OUT,OUTPUT)",
                    .get = " GET IN,CARD",
                    .put = " PUT OUT,CARD",
                    .close = " CLOSE (IN,,OUT)",
                    .stop = stop,
                    .data = "IN DCB DDNAME=IN,DSORG=PS,MACRF=GM,EODAD=END,RECFM=FB,BLKSIZE=560;"
                            "OUT DCB DDNAME=OUT,DSORG=PS,MACRF=PM,RECFM=FB,LRECL=80,BLKSIZE=960"};
}

const char *copier_cards(Scratch *scratch, unsigned first, unsigned last) {
    Buffer text = {0};
    for (unsigned number = first; number <= last; number++)
        buffer_format(&text, "CARD %03u HAS %u\n", number, number * number);
    char *cards = memcpy(arena_new(scratch->arena, text.size + 1), buffer_text(&text), text.size);
    buffer_free(&text);
    return cards;
}

static const char *or_nothing(const char *statements) {
    return statements ? statements : " DS 0H";
}

void copier_write(Scratch *scratch, Copier copier) {
    Buffer code = {0}, data = {0};
    buffer_format(
        &code,
        " LR 11,14; SR 5,5; SR 6,6;%s;NEXT LA 5,1(,5);%s;%s;"
        " LA 2,63(,6); CR 5,2; BNE COUNT;%s;"
        "COUNT LR 3,5; SR 2,2; D 2,=F'25'; LTR 2,2; BNZ NEXT; CHKPT RESTART=AGAIN; B NEXT;"
        "AGAIN LA 6,999; XPRNT =C' AGAIN',6; SHOW 5; SHOW 15; B NEXT;"
        "END DS 0H;%s; LR 14,11",
        or_nothing(copier.open), copier.get, copier.put, or_nothing(copier.stop),
        or_nothing(copier.close));
    buffer_format(&data, "CARD DS CL80;%s", copier.data);
    source_write(scratch, buffer_text(&code), buffer_text(&data));
    buffer_free(&code);
    buffer_free(&data);
    scratch_write_text(scratch, "in/in.data", copier_cards(scratch, 1, COPIER_CARDS));
}
