"""Kronecker products, their factors and their algebra, for fixed and for symbolic sizes."""
