"""OMOP tables in a PostgreSQL server.

`choosing` finds them, `snapshot` streams them, `copying` keeps the needed columns in a folder of the store, and
`copies` offers that folder's tables as sources. So only a new read needs the server, or its password.
"""
