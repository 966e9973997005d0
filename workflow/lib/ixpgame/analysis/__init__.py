"""Each part of a result, defined once for commands and studies.

A part has two plain forms, written beside it: its *record* is its JSON, and its *row* is what a study stores.
"""
