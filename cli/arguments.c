// Reads the command line. Options may come before or after the subcommand and its operands, so all
// are taken first, and then checked against the subcommand.
#include "cli/arguments.h"

#include "base/version.h"
#include "cli/options.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// What getopt_long returns: these, an option's letter, or FIRST_OPTION and its place in the table.
enum { OPERAND = 1, HELP = 'h', NO_VALUE = ':', UNKNOWN = '?', VERSION = 256, FIRST_OPTION };
enum { HELP_COLUMN = 27 };

typedef struct Call {
    Arguments *arguments;
    const char *name; // of the subcommand
    uint64_t given;   // a bit for each option
    bool help, version, wrong;
    Error error; // the first mistake
} Call;

static void print_options(const Subcommand *subcommand) {
    printf("\nOptions:\n");
    for (const Option *option = options; option->name; option++) {
        if (!option->help || !option_belongs(option, subcommand))
            continue;
        int width = option->letter ? printf("  -%c, ", option->letter) : printf("  ");
        width += printf("--%s %s", option->name, option->value ? option->value : "");
        printf("%*s%s\n", HELP_COLUMN - width, "", option->help);
    }
    printf("%-*s%s\n", HELP_COLUMN, "  -h, --help", "show this help");
}

static void print_help(const Subcommand *subcommand) {
    printf("Usage: cp67 %s %s\n\n%s", subcommand->name, subcommand->usage, subcommand->description);
    print_options(subcommand);
    printf("\nExamples:\n%s", subcommand->examples);
}

static void print_overview(void) {
    printf("Usage: cp67 SUBCOMMAND [OPTION]...\n\n"
           "IBM's CP-67/CMS time-sharing system, on an emulated System/360 Model 67.\n\n"
           "Subcommands:\n");
    for (const Subcommand *subcommand = subcommands; subcommand->name; subcommand++)
        printf("  %-9s%s\n", subcommand->name, subcommand->summary);
    printf("  %-9s%s\n", "help", "explain a subcommand, as in cp67 help run");
    print_options(NULL);
    printf("%-*s%s\n", HELP_COLUMN, "  --version", "show the version");
    printf("\nExamples:\n"
           "  cp67 serve\n"
           "  cp67 run --in hello.text -c 'LOAD HELLO' -c START\n");
}

static const Option *option_of(int code) {
    if (code >= FIRST_OPTION)
        return &options[code - FIRST_OPTION];
    for (const Option *option = options; option->name; option++)
        if (code && option->letter == code)
            return option;
    return NULL;
}

static void take_operand(Call *call, const char *word) {
    if (call->name)
        strings_add(&call->arguments->operands, word);
    else if (strcmp(word, "help") == 0)
        call->help = true;
    else
        call->name = word;
}

// `word` is the last one that getopt_long has finished with.
static bool take(Call *call, int code, const char *word, Error *error) {
    const Option *option = option_of(code);
    if (option) {
        call->given |= UINT64_C(1) << (option - options);
        return option->take((char *)call->arguments + option->offset, optarg, error) ||
               error_prefix(error, "--%s '%s'", option->name, optarg);
    }
    if (code == NO_VALUE)
        return error_set(error, "%s needs a value", word);
    if (code == UNKNOWN && (optopt >= VERSION || optopt == HELP))
        return error_set(error, "%s: this option takes no value", word);
    if (code == UNKNOWN)
        return optopt ? error_set(error, "unknown option -%c", optopt)
                      : error_set(error, "unknown option %s", word);
    if (code == OPERAND)
        take_operand(call, optarg);
    call->help |= code == HELP;
    call->version |= code == VERSION;
    return true;
}

static void read_words(Call *call, int count, char **words) {
    struct option known[OPTION_LIMIT + 2] = {{"help", no_argument, NULL, HELP},
                                             {"version", no_argument, NULL, VERSION}};
    Buffer letters = {0};
    buffer_format(&letters, "-:h"); // operands come in their turn, and errors are ours to report
    for (int i = 0; options[i].name; i++) {
        known[i + 2] =
            (struct option){options[i].name, options[i].value ? required_argument : no_argument,
                            NULL, FIRST_OPTION + i};
        if (options[i].letter)
            buffer_format(&letters, "%c%s", options[i].letter, options[i].value ? ":" : "");
    }
    Error later;
    for (int code; (code = getopt_long(count, words, buffer_text(&letters), known, NULL)) != -1;)
        if (!take(call, code, words[optind - 1], call->wrong ? &later : &call->error))
            call->wrong = true;
    for (int i = optind; i < count; i++)
        take_operand(call, words[i]);
    buffer_free(&letters);
}

static const Subcommand *find_subcommand(const char *name) {
    for (const Subcommand *subcommand = subcommands; name && subcommand->name; subcommand++)
        if (strcmp(subcommand->name, name) == 0)
            return subcommand;
    return NULL;
}

static bool check(Call *call, const Subcommand *subcommand) {
    const Conversion *conversion = &call->arguments->conversion;
    if (call->wrong)
        return false;
    if (!subcommand)
        return error_set(&call->error, "a subcommand is needed");
    for (const Option *option = options; option->name; option++)
        if (call->given >> (option - options) & 1 && !option_belongs(option, subcommand))
            return error_set(&call->error, "%s has no option --%s", subcommand->name, option->name);
    return !(conversion->binary && conversion->text) ||
           error_set(&call->error, "--binary and --text contradict each other");
}

const Subcommand *arguments_parse(Arguments *arguments, int count, char **words, int *status) {
    *arguments = (Arguments){0};
    Call call = {.arguments = arguments};
    read_words(&call, count, words);
    const Subcommand *subcommand = find_subcommand(call.name);
    if (subcommand) {
        arguments->subcommand = subcommand->name;
        arguments->usage = subcommand->usage;
    }
    *status = EXIT_SUCCESS;
    if (call.name && !subcommand && (call.help || !call.wrong))
        *status = cli_misused(arguments, "unknown subcommand '%s'", call.name);
    else if (call.help && subcommand)
        print_help(subcommand);
    else if (call.help)
        print_overview();
    else if (call.version)
        printf("cp67 " CP67_VERSION "\n");
    else if (check(&call, subcommand))
        return subcommand;
    else
        *status = cli_misused(arguments, "%s", call.error.text);
    return NULL;
}

void arguments_free(Arguments *arguments) {
    free(arguments->operands.items);
    options_free(arguments);
}
