"""`python -m symats`."""

from symats.cli import main

main()
