"""An estimate becomes a decision."""
