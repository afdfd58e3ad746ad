"""Sets Testbank up and runs it where there is no Unix shell. Arguments go to `testbank serve`."""

import signal
import subprocess
import sys

from environment import PYTHON, ROOT, install_requirements

if __name__ == "__main__":
    install_requirements("requirements.txt")
    # Ctrl-C reaches the server too, which must be left to stop its worker.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call([str(PYTHON), str(ROOT / "manage.py"), "serve", *sys.argv[1:]]))
