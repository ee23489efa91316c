"""Numbers and matrices in plain spelling, for the console, HTML and JSON alike."""
