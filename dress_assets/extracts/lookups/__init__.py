"""Reading a delivery's dictionaries, to give each value in the records' code columns its meaning."""
