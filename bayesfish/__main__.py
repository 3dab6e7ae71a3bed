"""`python -m bayesfish`."""

import sys

from bayesfish.cli import main

if __name__ == "__main__":
    sys.exit(main())
