"""One run of a model: its options, its method, when it ends and what it keeps on the way."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
