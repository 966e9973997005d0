"""The search for games that come close to the bounds, and their check in exact arithmetic."""
