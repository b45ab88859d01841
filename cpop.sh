#!/bin/sh
# ./cpop.sh                  set up, and open the window on a sample
# ./cpop.sh SCHEDULE [...]   set up, and open the window as cpop-gui would
# ./cpop.sh test [...]       set up, and run the tests; further arguments go to pytest
set -eu

root=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd)
venv=$root/.venv
# In a folder that cannot be written, such as one shared by a team, each user gets packages of their own.
[ -w "$root" ] || venv=${XDG_DATA_HOME:-$HOME/.local/share}/cpop-planner/venv
qt_libraries="libgl1 libegl1 libxkbcommon0 libglib2.0-0 libfreetype6 libfontconfig1 libdbus-1-3 fonts-dejavu-core
    libxcb-cursor0 libxkbcommon-x11-0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0"

say() { printf '%s\n' "$*" >&2; }
has() { command -v "$1" >/dev/null 2>&1; }

# Newer releases have renamed some libraries with the suffix t64.
installed() {
    dpkg-query -W -f '${Status}\n' "$1" "$1t64" 2>/dev/null | grep -q 'ok installed'
}

# Installs the missing ones among these packages, on Debian or Ubuntu. Elsewhere it does nothing.
system_packages() {
    has apt-get && has dpkg-query || return 0
    missing=
    for package in "$@"; do
        installed "$package" || missing="$missing $package"
    done
    [ -n "$missing" ] || return 0
    say "Installing system packages:$missing"
    as_root=
    [ "$(id -u)" -eq 0 ] || as_root=sudo
    $as_root apt-get update -qq || say "The package lists could not all be updated. Trying those at hand."
    # shellcheck disable=SC2086
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing || {
        say "That failed. Ask an administrator to run: apt-get install$missing"
        exit 1
    }
}

find_python() {
    for python in ${PYTHON:-} python3 python3.13 python3.12 python3.11 python; do
        "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && return 0
    done
    return 1
}

make_venv() {
    "$venv/bin/python" -m pip --version >/dev/null 2>&1 && return 0
    find_python || { system_packages python3 && find_python; } || {
        say "CPOP Planner needs Python 3.11 or newer. Install it from python.org, or name it in PYTHON, and try again."
        exit 1
    }
    "$python" -c 'import ensurepip' 2>/dev/null ||
        system_packages "$("$python" -c 'import sys; print("python%d.%d-venv" % sys.version_info[:2])')"
    say "Making the virtual environment $venv"
    "$python" -m venv --clear "$venv"
}

# Installs the project, with the extras in $1. A stamp skips this until the packages or the folder change.
python_packages() {
    stamp="$(cksum <"$root/pyproject.toml") $root"
    grep -qsxF -e "$stamp $1" -e "$stamp [dev]" "$venv/installed" && return 0
    make_venv
    say "Installing the Python packages. The first time, this takes a minute or two."
    (cd "$root" && "$venv/bin/python" -m pip install --quiet --disable-pip-version-check --editable ".$1")
    printf '%s\n' "$stamp $1" >"$venv/installed"
}

set_up() {
    # shellcheck disable=SC2086
    system_packages $qt_libraries
    python_packages "$1"
}

if [ "${1:-}" = test ]; then
    shift
    set_up '[dev]'
    cd "$root"
    exec "$venv/bin/python" -m pytest "$@"
fi

set_up ''
[ $# -gt 0 ] || set -- "$root/sample_data/hub.csv"
exec "$venv/bin/cpop-gui" "$@"
