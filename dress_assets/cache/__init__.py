"""The store and its fingerprints. Nothing here knows of drugs or of Dagster.

`values` turns an asset's value into files, `store` keeps those with a record of what they were made from, and
`freshness` compares that record with how things stand now.
"""
