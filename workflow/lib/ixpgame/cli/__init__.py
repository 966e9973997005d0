"""The command line. Each command imports what it needs only when it runs, so that the others start quickly."""

from ixpgame.cli.process import main

__all__ = ["main"]
