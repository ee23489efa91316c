"""One reader for each form of print. Each returns None for text that is not in its form."""
