"""Works through a corpus in shards: in this process, in several, or on a Dask cluster."""
