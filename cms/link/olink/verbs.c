// What each statement adds to the request.
#include "cms/link/olink/values.h"

#include <stdio.h>

enum { KEYWORD_LIMIT = 6 };

// A statement's operands, in the order of its verb's keywords; NULL for those that it lacks.
typedef const Parameter *Given[KEYWORD_LIMIT];

static void phase(Olink *link, Given given) {
    enum { NAME, UNIT, PUNCH, RETAIN, LINKADD };
    Request *request = &link->request;
    Word name;
    size_t choice;
    if (given[NAME] && value_name(link, given[NAME], &name))
        request->name = name.name;
    if (given[UNIT])
        value_name(link, given[UNIT], &request->unit);
    if (given[PUNCH] && value_choice(link, given[PUNCH], "YES, NO", &choice))
        request->punch = choice == 0;
    if (given[RETAIN] && value_choice(link, given[RETAIN], "T, P, R", &choice))
        request->retain = "TPR"[choice];
    if (given[LINKADD] && value_address(link, given[LINKADD], &request->origin))
        request->link_address = given[LINKADD]->values[0];
}

static void options(Olink *link, Given given) {
    enum { UPACK, CORE, LEVEL, ENTRY, ATTR, MAP };
    static const MapChoice maps[] = {MAP_YES, MAP_NO, MAP_XREF, MAP_MSG};
    Request *request = &link->request;
    size_t choice;
    if (given[UPACK])
        value_name(link, given[UPACK], &request->user_pack);
    if (given[CORE])
        value_size(link, given[CORE], &request->limit);
    if (given[LEVEL])
        value_number(link, given[LEVEL], UINT8_MAX, &request->level);
    if (given[ENTRY])
        value_name(link, given[ENTRY], &request->entry);
    if (given[ATTR])
        request->attributes = values_attributes(link, given[ATTR]);
    if (given[MAP] && value_choice(link, given[MAP], "YES, NO, XREF, MSG", &choice))
        request->map = maps[choice];
}

static void include(Olink *link, Given given) {
    enum { NAME, UNIT };
    Request *request = &link->request;
    Word unit = {0};
    if (!values_are_names(link, given[NAME]) ||
        (given[UNIT] && !value_name(link, given[UNIT], &unit)))
        return;
    request->inclusions =
        arena_grow(link->arena, request->inclusions, request->inclusion_count + given[NAME]->count,
                   sizeof(Inclusion));
    for (size_t i = 0; i < given[NAME]->count; i++)
        request->inclusions[request->inclusion_count++] =
            (Inclusion){.name = given[NAME]->values[i], .unit = unit};
}

static void steer(Olink *link, const Parameter *names, Steering steering) {
    Request *request = &link->request;
    if (!values_are_names(link, names))
        return;
    request->steerings = arena_grow(link->arena, request->steerings,
                                    request->steering_count + names->count, sizeof steering);
    for (size_t i = 0; i < names->count; i++) {
        steering.name = names->values[i];
        request->steerings[request->steering_count++] = steering;
    }
}

static void category(Olink *link, Given given) {
    enum { NAME, VALUE };
    uint32_t value;
    if (value_number(link, given[VALUE], UINT8_MAX, &value))
        steer(link, given[NAME], (Steering){.category = (uint8_t)value});
}

static void group(Olink *link, Given given) {
    enum { NAME, AREA };
    size_t choice;
    if (!given[AREA] || value_choice(link, given[AREA], "USER", &choice))
        steer(link, given[NAME],
              (Steering){.group = ++link->request.group_count, .user_area = given[AREA]});
}

static void equate(Olink *link, Given given) {
    Request *request = &link->request;
    const Parameter *old_names = given[0], *new_names = given[1];
    if (!values_are_names(link, old_names) || !values_are_names(link, new_names))
        return;
    if (new_names->count != 1 && new_names->count != old_names->count) {
        olink_say_of(link, BAD_OPERAND, 'T', new_names->keyword,
                     "NEWNAME MUST HAVE ONE NAME, OR AS MANY AS OLDNAME.");
        return;
    }
    request->equations = arena_grow(link->arena, request->equations,
                                    request->equation_count + old_names->count, sizeof(Equation));
    for (size_t i = 0; i < old_names->count; i++) {
        Word old_name = old_names->values[i];
        if (table_add(&request->old_names, old_name.name, (uint32_t)request->equation_count))
            request->equations[request->equation_count++] =
                (Equation){old_name, .new_name = new_names->values[new_names->count > 1 ? i : 0]};
        else
            olink_say_of(link, BAD_OPERAND, 'T', old_name, "%s HAS BEEN EQUATED ALREADY.",
                         name_text(old_name.name).text);
    }
}

typedef struct Form {
    void (*obey)(Olink *link, Given given);
    size_t needed; // of the first keywords
    const char *keywords[KEYWORD_LIMIT];
} Form;

static const Form forms[VERB_END] = {
    [VERB_PHASE] = {phase, 0, {"NAME", "UNIT", "PUNCH", "RETAIN", "LINKADD"}},
    [VERB_OPTIONS] = {options, 0, {"UPACK", "CORE", "LEVEL", "ENTRY", "ATTR", "MAP"}},
    [VERB_INCLUDE] = {include, 1, {"NAME", "UNIT"}},
    [VERB_CATEGORY] = {category, 2, {"NAME", "VALUE"}},
    [VERB_GROUP] = {group, 1, {"NAME", "AREA"}},
    [VERB_EQUATE] = {equate, 2, {"OLDNAME", "NEWNAME"}},
};

// KEYWORD_LIMIT if the verb has no such keyword.
static size_t position_of(const Form *form, Name keyword) {
    for (size_t i = 0; i < KEYWORD_LIMIT && form->keywords[i]; i++)
        if (name_is(keyword, form->keywords[i]))
            return i;
    return KEYWORD_LIMIT;
}

bool olink_is_keyword(Name name) {
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        if (position_of(&forms[i], name) < KEYWORD_LIMIT)
            return true;
    return false;
}

static bool refuse_keyword(Olink *link, const Statement *statement, Word keyword) {
    const Form *form = &forms[statement->verb];
    char list[KEYWORD_LIMIT * sizeof "NEWNAME-, "] = "";
    for (size_t i = 0, used = 0; i < KEYWORD_LIMIT && form->keywords[i]; i++)
        used += (size_t)snprintf(list + used, sizeof list - used, "%s%s-", i ? ", " : "",
                                 form->keywords[i]);
    return olink_say_of(link, BAD_OPERAND, 'T', keyword, "AN OPERAND OF %s STARTS WITH ONE OF %s.",
                        name_text(statement->word.name).text, list);
}

// Values that have no keyword are names.
static bool sort_operands(Olink *link, const Statement *statement, Given given) {
    const Form *form = &forms[statement->verb];
    for (size_t i = 0; i < statement->count; i++) {
        Word keyword = statement->parameters[i].keyword;
        size_t at = position_of(form, keyword.length ? keyword.name : name_of("NAME"));
        if (at == KEYWORD_LIMIT)
            return refuse_keyword(link, statement, keyword);
        if (given[at])
            return olink_say_of(link, BAD_OPERAND, 'T', keyword, "%s IS GIVEN TWICE.",
                                form->keywords[at]);
        given[at] = &statement->parameters[i];
    }
    for (size_t i = 0; i < form->needed; i++)
        if (!given[i])
            return olink_say_of(link, BAD_OPERAND, 'T', statement->word,
                                "%s NEEDS THE OPERAND %s-.", name_text(statement->word.name).text,
                                form->keywords[i]);
    return true;
}

static bool is_first(Olink *link, Word verb, Word *first) {
    if (first->line)
        return olink_say_of(link, REPEATED_STATEMENT, 'T', verb,
                            "THERE CAN BE ONLY ONE %s STATEMENT, AND CARD %u HAS IT.",
                            name_text(verb.name).text, first->line->number);
    *first = verb;
    return true;
}

void olink_obey(Olink *link, const Statement *statement) {
    Verb verb = statement->verb;
    Given given = {0};
    if (verb == VERB_UNKNOWN || verb == VERB_NONE)
        olink_say_of(link, BAD_STATEMENT, 'T', statement->word,
                     "THIS IS NOT PHASE, OPTIONS, INCLUDE, CATEGORY, GROUP, EQUATE OR END.");
    if (verb >= VERB_END ||
        (verb == VERB_PHASE && !is_first(link, statement->word, &link->request.phase)) ||
        (verb == VERB_OPTIONS && !is_first(link, statement->word, &link->request.options)))
        return;
    if (sort_operands(link, statement, given))
        forms[verb].obey(link, given);
}
