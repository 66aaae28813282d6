"""python -m pitviz."""

import sys

from pitviz.cli import main

if __name__ == "__main__":
    sys.exit(main())
