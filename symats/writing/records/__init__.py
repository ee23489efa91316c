"""Results as JSON data and as pandas frames."""
