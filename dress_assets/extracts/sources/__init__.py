"""Places that tables come from. Each yields Arrow batches; what the columns mean belongs in `formats`.

`source` says what a place must do, and `finding` lists the kinds of place. `files`, `folders` and `archives` only
find and unpack bytes. `table_files` joins a source to the layout that claims it.
"""
