"""The game, its costs and its deviations: the definitions that every stage shares."""
