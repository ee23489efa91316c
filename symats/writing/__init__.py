"""Results as text, LaTeX, JSON, code and plots."""
