#!/bin/sh
# Names the C tests that start a server, a background cp67 or threads, themselves or through a
# helper in tests/.
set -eu

pattern='pthread_create|system_create|scratch_start|"serve"'
while :; do
    # scratch.c only defines scratch_start, and nearly every test includes its header.
    headers=$(grep -rlE "$pattern" tests --include='*.[ch]' --exclude='*_test.c' \
        --exclude='scratch.[ch]' | sed 's/\.c$/.h/' | sort -u | paste -sd '|' -)
    [ "$headers" != "${known:-}" ] || break
    known=$headers
    pattern="$pattern|$headers"
done
grep -rlE "$pattern" tests --include='*_test.c' | sort
