"""Text and files to hypotheses and values."""
