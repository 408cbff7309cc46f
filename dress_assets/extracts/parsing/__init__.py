"""The one pass over the large tables, which turns them into numbers on disk. No row is judged here."""
