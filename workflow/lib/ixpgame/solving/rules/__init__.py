"""Rules of stability: one module for each, the interface in `rule`, and the searches that they share in `searches`."""
