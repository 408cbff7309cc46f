"""Where listed side effects and indications come from: one module for each source.

A module here with `fit(document)` and `read(document)` is a layout of leaflet, and is found by itself. `reading/` has
what the layouts share, and `pages/` finds, fetches and remembers a drug's leaflets.
"""
