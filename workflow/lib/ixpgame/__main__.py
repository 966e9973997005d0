"""`python -m ixpgame` is the command line."""

import sys

from ixpgame.cli import main

if __name__ == "__main__":
    sys.exit(main())
