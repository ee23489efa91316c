"""Results as text, LaTeX, HTML, JSON, code and plots. It is loaded when one is first shown."""
