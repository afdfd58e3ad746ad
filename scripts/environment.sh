# Sourced by start and test, with $root set: makes .venv and installs requirements into it.

find_python() {
    for candidate in python3 python python3.14 python3.13 python3.12 python3.11; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    fail "Testbank needs Python 3.11 or newer, and found $(python3 --version 2>/dev/null || echo none)."
}

fail() {
    echo "$1" >&2
    exit 1
}

# Git Bash on Windows has Scripts where other systems have bin.
venv_python() {
    if [ -d "$root/.venv/Scripts" ]; then
        echo "$root/.venv/Scripts/python"
    else
        echo "$root/.venv/bin/python"
    fi
}

# Installs each named file, unless .venv holds a copy to show that it has been done. Sets $python.
install_requirements() {
    if ! "$(venv_python)" -c 'import pip, sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
        system_python=$(find_python) || exit 1
        echo "Creating .venv..." >&2
        "$system_python" -m venv --clear "$root/.venv" ||
            fail "Python could not create .venv. On Debian or Ubuntu, install python3-venv."
    fi
    python=$(venv_python)
    for file in "$@"; do
        installed="$root/.venv/installed-$file"
        if [ "$(cat "$root/$file")" != "$(cat "$installed" 2>/dev/null)" ]; then
            echo "Installing $file..." >&2
            "$python" -m pip install -qq --disable-pip-version-check -r "$root/$file" >&2 ||
                fail "Installing $file failed, for the reason above. Run this again to retry."
            cp "$root/$file" "$installed"
        fi
    done
}
