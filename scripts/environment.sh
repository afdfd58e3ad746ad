# Sourced by start and test, with $root set: finds a Python to run environment.py with.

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

# Installs each named file into .venv, and sets $python.
install_requirements() {
    python=$(venv_python)
    if ! "$python" -c 'import pip, sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
        python=$(find_python) || exit 1
    fi
    "$python" "$root/scripts/environment.py" "$@" || exit 1
    python=$(venv_python)
}
