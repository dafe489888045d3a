"""Chunks of histories over dask.distributed, which is imported only when a run uses it."""
