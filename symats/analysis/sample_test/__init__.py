"""`sample_test`: the user's own hypothesis on means, covariances or correlations."""
