from .study import NoExactMethod as NoExactMethod
from .study import exact as exact
