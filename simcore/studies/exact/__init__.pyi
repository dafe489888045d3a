from .quick import exact_if_quick as exact_if_quick
from .study import NoExactMethod as NoExactMethod
from .study import exact as exact
