"""The code that checks the proofs. The mathematics is one directory up."""
