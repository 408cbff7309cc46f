"""A study folder: its paths, its settings, and the error that users see."""
