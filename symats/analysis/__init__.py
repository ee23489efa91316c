"""From data to a decision: estimate, reduce, project once, and resample in few dimensions."""
