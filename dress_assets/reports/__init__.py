"""What users read: the tables, pages and workbooks of `results/`, and the export. Nothing here computes a result."""
