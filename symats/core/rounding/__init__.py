"""What rounded numbers meant. No other package guesses that."""
