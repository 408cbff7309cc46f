"""Tables saved as text: encodings, dialects, fixed widths, and how dates and identifiers are written."""
