"""Chunks of histories over dask.distributed, which is imported only when a run uses it."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
