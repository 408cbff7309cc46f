"""The rules that keep or drop a row, and the account of every row."""
