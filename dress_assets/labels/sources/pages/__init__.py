"""A drug's leaflets: the files saved for it, the addresses fetched for it, and the history of what they listed."""
