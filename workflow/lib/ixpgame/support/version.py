"""The release of the code, and of the format in which it stores results."""

__version__ = "4.0.0"
FORMAT_VERSION = 4
