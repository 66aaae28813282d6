"""Set pitviz up if need be, then open it: python scripts/run.py [pitviz arguments]."""

import sys

from setup.python_check import require_supported_python

if __name__ == "__main__":
    require_supported_python()  # This comes first, as an old Python cannot parse the other modules.

    from setup.commands import launch, run_app

    launch(run_app, sys.argv[1:])
