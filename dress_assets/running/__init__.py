"""Running the definitions from a command or a notebook, on the study's own Dagster instance, and starting the UI."""
