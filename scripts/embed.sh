#!/bin/sh
# Writes the C table of cli/embedded.h for the files named. A file called NAME.hex holds the bytes
# of NAME as hexadecimal digits, with comments from # to the end of the line; 40*12 repeats a byte.
set -eu

bytes() {
    case $1 in
    *.hex)
        sed 's/#.*//' "$1" | awk '{
            for (i = 1; i <= NF; i++)
                for (n = split($i, part, "*") > 1 ? part[2] : 1; n > 0; n--)
                    printf "%s", part[1]
            print ""
        }'
        ;;
    *) od -An -v -tx1 "$1" | tr -d ' ' ;;
    esac | sed 's/../0x&,/g'
}

echo '#include "cli/embedded.h"'
number=0
for file; do
    echo "static const uint8_t file$((number += 1))[] = {"
    bytes "$file"
    echo '};'
done
echo 'const EmbeddedFile embedded_files[] = {'
number=0
for file; do
    number=$((number + 1))
    echo "{\"${file%.hex}\", file$number, sizeof file$number},"
done
echo '{0}};'
