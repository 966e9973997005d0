"""The Python front: thin functions over `analysis`, whose records they turn into the public results."""
