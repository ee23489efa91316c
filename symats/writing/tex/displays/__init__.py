"""Matrices and equations as displays, redrafted until they fit the page."""
