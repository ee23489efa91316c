"""Results as figures, with matplotlib."""
