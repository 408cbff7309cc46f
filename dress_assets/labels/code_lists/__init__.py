"""Code lists as they are published: from a file to a table, and from its columns to rows of codes."""
