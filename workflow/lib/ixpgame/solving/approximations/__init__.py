"""The roundings of the linear program (Theorems 7.1 to 7.3), one algorithm a module."""
