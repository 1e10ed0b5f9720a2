"""A film as users describe it, and the ways to come by such a script."""
