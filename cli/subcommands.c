// The subcommands: what each runs, which options it takes, and its help.
#include "cli/arguments.h"

#define CONVERSION " binary text t recfm lrecl not-sign "

const Subcommand subcommands[] = {
    {
        .name = "serve",
        .run = cli_serve,
        .options = " listen grace login-time password-pause waiting waiting-each ",
        .summary = "run CP-67 for users who connect by telnet",
        .usage = "[--listen HOST:PORT] [OPTION]...",
        .description = "Runs CP-67 until SIGTERM or SIGINT. A new data folder has the user DEMO,\n"
                       "whose password is DEMO and who can log in from this host only.\n"
                       "A TIME is seconds, or has a unit: 500ms, 90s, 15m, 2h.\n",
        .examples = "  cp67 serve\n"
                    "  cp67 console\n"
                    "  telnet 127.0.0.1 6767\n",
    },
    {
        .name = "console",
        .run = cli_console,
        .options = "",
        .summary = "connect to a running server, with line editing and history",
        .usage = "[HOST:PORT]",
        .description = "A terminal for the server at HOST:PORT (127.0.0.1:6767). Ctrl-C is\n"
                       "attention. Ctrl-D or Ctrl-] leaves, and your machine waits for the next\n"
                       "LOGIN; CP LOGOUT ends it. Standard input may also be a pipe or a file.\n",
        .examples = "  cp67 console\n"
                    "  printf 'LOGIN DEMO\\nDEMO\\nLISTF\\nCP LOGOUT\\n' | cp67 console\n",
    },
    {
        .name = "run",
        .run = cli_run,
        .options = " in out disk tape storage s370 370 v67 stop-on-error command user" CONVERSION,
        .summary = "run one CMS machine here, with no server",
        .usage = "[--in PATH]... [--out PATH]... [--storage SIZE] [--user ID]\n"
                 "                [--s370] [--v67] [--disk CUU]... [--tape [CUU=]FILE]...\n"
                 "                [-e] [-c COMMAND]...",
        .description =
            "Runs CMS on a scratch disk, with standard input and output as its console.\n"
            "With no -c, the commands come from standard input. The exit status is the\n"
            "last return code, or 255 if that is not in 0-255 or the program failed.\n"
            "Tapes without an address are TAP1 (180), TAP2 (181) and so on.\n",
        .examples = "  cp67 run --in hello.text -c 'LOAD HELLO' -c START\n"
                    "  cp67 run --in decks -e -c 'LOAD MAIN' --out load.map\n"
                    "  cp67 run --tape data.aws,RDONLY --tape new.het\n"
                    "  cp67 run --user DEMO\n",
    },
    {
        .name = "submit",
        .run = cli_submit,
        .options = CONVERSION,
        .summary = "put files in a user's virtual card reader",
        .usage = "USER FILE...",
        .description = "Works whether the server is running or not. In CMS, OFFLINE READ * then\n"
                       "stores the files under their names: hello.text is HELLO TEXT.\n",
        .examples = "  cp67 submit DEMO hello.text stock.data\n",
    },
    {
        .name = "batch",
        .run = cli_batch,
        .options = " punch binary text t not-sign ",
        .summary = "run a job on the server's batch machine, and print its listing",
        .usage = "JOB... [--punch DIR]",
        .description =
            "The files make one deck, and - is standard input. They may hold object decks.\n"
            "The exit status is the highest return code, or 255 if that is not in 0-255 or\n"
            "a job ended abnormally. Ctrl-C cancels the job.\n",
        .examples = "  cp67 batch hello.job\n"
                    "  cp67 batch head.job prog.text go.job --punch decks\n",
    },
    {
        .name = "disk",
        .run = cli_disk,
        .options = " user image cylinder" CONVERSION,
        .summary = "list, copy, remove and check the files of a minidisk",
        .usage = "ls|get|put|rm|check (--user ID | --image FILE [--cylinder N])\n"
                 "                 [PATH]...",
        .description = "A path stands for the CMS file of its name: dir/a.data is A DATA.\n"
                       "Writing is refused while a virtual machine has the disk.\n",
        .examples = "  cp67 disk ls --user DEMO\n"
                    "  cp67 disk put --user DEMO hello.text\n"
                    "  cp67 disk get --user DEMO out/load.map\n"
                    "  cp67 disk check --image pack.cckd --cylinder 1\n",
    },
    {
        .name = "user",
        .run = cli_user,
        .options = " class batch s370 370 v67 storage device ipl ",
        .summary = "add, remove and list users, and give them passwords and devices",
        .usage = "add|passwd|remove|list [ID] [--class A] [--s370] [--v67] [--batch]\n"
                 "       cp67 user tape ID [[CUU=]FILE[,RDONLY]]\n"
                 "       cp67 user machine ID [--storage SIZE] [--ipl CUU|CMS|NONE]\n"
                 "                 [--device CUU=TYPE[:FILE]]...\n"
                 "       cp67 user share ID [CUU [read|write [all|off]]]",
        .description = "Edits the directory, whether the server is running or not. A password is\n"
                       "asked for on a terminal, and is otherwise one line of standard input.\n"
                       "A removed user's files are set aside in the data folder, not erased.\n"
                       "A tape or disk is a copy of FILE, or blank; the user has it from the next\n"
                       "LOGIN. The types are those of bare, and NONE takes a device away.\n"
                       "A share lets others LINK to a disk: by a password, all of them, or none.\n",
        .examples = "  cp67 user add ALICE\n"
                    "  cp67 user add BATCH2 --batch\n"
                    "  cp67 user passwd OPERATOR < password.txt\n"
                    "  cp67 user tape ALICE data.aws\n"
                    "  cp67 user machine BOB --device 01F=1052 --device 180=2400:os.aws --ipl 180\n"
                    "  cp67 user share ALICE 191 read all\n"
                    "  cp67 user list\n",
    },
    {
        .name = "bare",
        .run = cli_bare,
        .options = " storage s370 370 save device ipl" CONVERSION,
        .summary = "run a System/360 Model 67 with no CP",
        .usage = "[IMAGE] [--storage SIZE] [--s370] [--save FILE]\n"
                 "                 [--device CUU=TYPE:FILE]... [--ipl CUU]",
        .description =
            "Loads IMAGE at address 0 and takes the PSW from there, or loads from the\n"
            "device that --ipl names. A 1052 with no file is standard input and output.\n"
            "A disabled wait ends the run, with the PSW on standard error.\n"
            "The types are 1052, 2540R, 2540P, 1403, 2400, 2311 and 2314. At the console,\n"
            "!help lists the operator's commands, which press keys and change decks and tapes.\n",
        .examples = "  cp67 bare sieve.img --save storage.img\n"
                    "  cp67 bare --device 009=1052 --device 00C=2540R:boot.deck --ipl 00C\n",
    },
    {0},
};
