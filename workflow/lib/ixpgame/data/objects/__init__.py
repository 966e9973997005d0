"""Games and assignments to and from Python objects: dictionaries, frames, graphs and matrices."""
