"""The public results. Each is a dictionary that equals a command's JSON, and has its keys as typed attributes too."""
