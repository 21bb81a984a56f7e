#!/bin/sh
# Runs a command without address-space randomisation, if the host allows that. ThreadSanitizer in
# gcc 13 and clang 17 and before cannot start where the kernel randomises more than 28 bits.
set -eu

if setarch "$(uname -m)" -R true 2>/dev/null; then
    exec setarch "$(uname -m)" -R "$@"
fi
"$@" && exit
echo "Randomisation could not be turned off; a container may forbid it. If ThreadSanitizer" \
    "found an unexpected memory mapping, run on the host: sysctl vm.mmap_rnd_bits=28" >&2
exit 1
