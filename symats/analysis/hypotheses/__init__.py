"""A hypothesis that the user states, matched with the levels and cells of the data."""
