#!/bin/sh
# Makes sure that what a job needs is there: scripts/packages.sh build|lint|bench
# On Debian and Ubuntu it installs what is missing; elsewhere it names it.
set -eu

missing=

command_from() {
    command -v "$1" >/dev/null 2>&1 || missing="$missing $2"
}

header_from() {
    # CPPFLAGS is a list of words.
    # shellcheck disable=SC2086
    printf '#include <%s>\n' "$1" | ${CC:-cc} ${CPPFLAGS:-} -E - >/dev/null 2>&1 ||
        missing="$missing $2"
}

case ${1:-} in
build)
    command_from "${CC:-cc}" gcc
    header_from stdio.h libc6-dev
    header_from uv.h libuv1-dev
    header_from libtelnet.h libtelnet-dev
    header_from histedit.h libedit-dev
    header_from cmocka.h libcmocka-dev
    header_from crypt.h libcrypt-dev
    header_from zlib.h zlib1g-dev
    header_from bzlib.h libbz2-dev
    # The client is a courtesy: its absence stops no build on another system.
    if command -v apt-get >/dev/null 2>&1 && [ -n "$missing" ]; then
        command_from telnet telnet
    fi
    ;;
lint)
    for tool in clang-format clang-tidy shellcheck flake8 mypy; do
        command_from "$tool" "$tool"
    done
    ;;
bench)
    command_from python3 python3
    command_from time time
    command_from hercules hercules
    command_from s390x-linux-gnu-as binutils-s390x-linux-gnu
    ;;
*)
    echo "usage: $0 build|lint|bench" >&2
    exit 2
    ;;
esac

[ -n "$missing" ] || exit 0

as_root=
[ "$(id -u)" = 0 ] || as_root=sudo
if ! command -v apt-get >/dev/null 2>&1 || ! command -v "${as_root:-env}" >/dev/null 2>&1; then
    echo "Missing (by their Debian names):$missing" >&2
    echo "Install them with this system's package manager, then run make again." >&2
    exit 1
fi

echo "Installing:$missing"
$as_root apt-get update -qq || echo "The package lists could not be updated; using the old ones." >&2
# shellcheck disable=SC2086
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
