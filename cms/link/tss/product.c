// Stores the output, with its ISD and perhaps its deck: all of it, or nothing.
#include "cms/library/modulestore.h"
#include "cms/link/tss/editor.h"
#include "cms/link/tss/export.h"

enum { ISD_PAGE_LIMIT = 256 };

static TssBytes make_isd(Editor *editor) {
    const Output *output = &editor->output;
    CompositeIsd composite = {output->name, 0, output->inputs, output->input_count};
    TssBytes isd = isd_compose(&composite, output->arena);
    if (isd.size <= (size_t)ISD_PAGE_LIMIT * MODULE_PAGE_SIZE)
        return isd;
    notes_add(&editor->notes, ISD_OMITTED,
              "ISD OF OUTPUT MODULE EXCEEDS %d PAGES IN LENGTH. ISD NOT PRODUCED", ISD_PAGE_LIMIT);
    return (TssBytes){0};
}

static bool encode(Editor *editor, Product product, TssImage *image) {
    const Output *output = &editor->output;
    TssModule module = {output->module, product.severity,
                        output->flags | TSS_LINK_EDITED | (product.version ? 0 : TSS_TIME_STAMP),
                        product.version ? product.version : output->now,
                        product.has_isd ? make_isd(editor) : (TssBytes){0}};
    Error error;
    return tss_encode(&module, output->arena, image, &error) ||
           notes_add(
               &editor->notes, OUTPUT_TOO_BIG,
               "PMD OR TEXT OF OUTPUT MODULE EXCEEDS AVAILABLE VIRTUAL MEMORY. CANNOT CONTINUE: %s",
               error.text);
}

static void note_shadows(Editor *editor, const Shadows *shadows) {
    if (shadows->hidden)
        notes_add(&editor->notes, NAME_SHADOWED,
                  "%s ALREADY HAS %s, AND THE FIRST IS THE ONE FOUND, NOT THE COPY IN THIS MODULE",
                  shadows->library.text, name_text(shadows->hidden).text);
    if (shadows->hiding)
        notes_add(&editor->notes, NAME_SHADOWED,
                  "%s HAS %s IN A LATER MEMBER TOO, WHICH THE COPY IN THIS MODULE HIDES",
                  shadows->library.text, name_text(shadows->hiding).text);
}

bool editor_store(Editor *editor, Product product, TssImage *image) {
    Export export = {editor->cms, .notes = &editor->notes};
    if (!editor_may_replace(editor, product) || !encode(editor, product, image) ||
        (product.has_deck && !export_prepare(&export, &editor->output)))
        return false;
    finder_close(editor->bringer.finder);
    Error error;
    Shadows shadows;
    if (!modulestore_write(editor->cms, image, product.library, export.deck, &shadows, &error))
        return notes_add(&editor->notes, NOT_STORED, "NOTHING IS STORED. %s", error.text);
    export_tell(&export);
    note_shadows(editor, &shadows);
    editor_note_stale(editor, product);
    return true;
}
