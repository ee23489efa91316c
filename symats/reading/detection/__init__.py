"""The one place that guesses what a text is."""
