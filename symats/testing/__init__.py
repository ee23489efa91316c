"""The user's own claims on exact problems, and the user's own code on hard ones."""
