"""Turn away a Python that cannot run pitviz.

Python 2.7 must be able to parse this file, run.py and test.py: no annotations, no f-strings.
"""

import platform
import sys

OLDEST = (3, 11)  # requires-python in pyproject.toml


def require_supported_python():
    # type: () -> None
    if sys.version_info < OLDEST:
        found = "Python " + platform.python_version()
    elif sys.maxsize < 2**32:
        found = "a 32-bit Python"
    else:
        return
    needed = "64-bit Python " + ".".join(map(str, OLDEST)) + " or newer"
    advice = "Install one from https://www.python.org/downloads/ and run this command with it."
    sys.exit("pitviz needs a " + needed + ", and this is " + found + ". " + advice)
