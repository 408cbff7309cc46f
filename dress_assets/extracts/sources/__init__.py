"""Places that tables come from. Each yields Arrow batches; what the columns mean belongs in `formats`."""
