"""`python -m ddllint`."""

import os
import sys

if __name__ == "__main__":
    # `-m` puts the working folder on the path, where the repository being checked could pass off
    # its own code as a library or a plugin.
    here = os.getcwd()
    if sys.path[0] == here and not os.path.abspath(__file__).startswith(os.path.join(here, "ddllint", "")):
        del sys.path[0]

    from ddllint.cli.main import run

    run()
