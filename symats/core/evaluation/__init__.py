"""The statistics: in floats where one bound vouches for them, and otherwise exactly."""
