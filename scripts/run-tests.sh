#!/bin/sh
# Runs cmocka programs side by side, shows the output of those that fail, and sums up.
set -u

# shellcheck disable=SC2016
printf '%s\n' "$@" | xargs -P "$(nproc)" -I {} sh -c \
    'timeout 300 "$1" >"$1.log" 2>&1 </dev/null; echo $? >"$1.status"' sh {}

passed=0
failed=0
for program; do
    good=$(grep -c '^\[       OK \]' "$program.log")
    passed=$((passed + good))
    if [ "$(cat "$program.status")" = 0 ]; then
        printf 'ok    %s (%s)\n' "$program" "$good"
    else
        bad=$(($(grep -c '^\[ RUN      \]' "$program.log") - good))
        failed=$((failed + (bad > 0 ? bad : 1)))
        printf 'FAIL  %s\n' "$program"
        grep -v '^\[       OK \]' "$program.log"
    fi
done
echo "$passed passed, $failed failed"
[ "$failed" = 0 ] && [ "$passed" -gt 0 ]
