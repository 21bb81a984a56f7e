#!/bin/sh
# Runs tests side by side, shows the output of those that fail, and sums up:
# scripts/run-tests.sh PLAYER TEST...
# Two run on each core, since many wait for a server.
# A test is a cmocka program, or a transcript (NAME.txt) for the player.
set -u

player=$1
shift
if [ $# = 0 ]; then
    echo "No test's path holds the word '${ONLY:-}'. The tests are tests/**/*_test.c and" \
        "tests/transcripts/*.txt." >&2
    exit 2
fi

# Where a test's output and status are kept, less the suffix.
results() {
    case $1 in
    *.txt) echo "${player%/*}/${1##*/}" ;;
    *) echo "$1" ;;
    esac
}

# ThreadSanitizer reports to a file for each process, so that a server's report is seen even if the
# test kills the server.
export TSAN_OPTIONS="atexit_sleep_ms=0 suppressions=\"$PWD/tests/threads.supp\" ${TSAN_OPTIONS:-}"
# shellcheck disable=SC2016
for test; do
    case $test in
    *.txt) echo "$(results "$test") $player $test" ;;
    *) echo "$test $test" ;;
    esac
done | xargs -P "$((2 * $(nproc)))" -L 1 sh -c '
    rm -f "$0".race.*
    TSAN_OPTIONS="$TSAN_OPTIONS log_path=\"$(realpath "$0.race")\""
    timeout 300 "$@" >"$0.log" 2>&1 </dev/null
    status=$?
    cat "$0".race.* >>"$0.log" 2>/dev/null && status=66
    echo $status >"$0.status"'

passed=0
failed=0
for test; do
    results=$(results "$test")
    good=$(grep -c '^\[       OK \]' "$results.log")
    passed=$((passed + good))
    if [ "$(cat "$results.status")" = 0 ]; then
        printf 'ok    %s (%s)\n' "$test" "$good"
    else
        bad=$(($(grep -c '^\[ RUN      \]' "$results.log") - good))
        failed=$((failed + (bad > 0 ? bad : 1)))
        printf 'FAIL  %s\n' "$test"
        grep -v '^\[       OK \]' "$results.log"
    fi
done
echo "$passed passed, $failed failed"
[ "$failed" = 0 ] && [ "$passed" -gt 0 ]
