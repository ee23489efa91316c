"""A table becomes samples."""
