"""The languages in which a matrix can be written, each with its own values and rules.

A language offers `read(text, context)`. The files beside their folders hold what they share.
"""
