"""A reviewer's decisions on leads: the file that keeps them, what they do to a drug's leads, and the review page."""
