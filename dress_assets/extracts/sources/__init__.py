"""Places that tables come from. Each yields Arrow batches; what the columns mean belongs in `formats`.

`source` says what a place must do, and `extracts.finding` lists the kinds of place. `folders` and `archives` only
find files. `table_files` joins a source to the layout that claims it.
"""
