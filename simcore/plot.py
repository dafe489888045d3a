"""Results as pictures. Each function draws on the axes given, or on new ones, and returns them."""

from simcore.reporting.plot import *  # noqa: F403 - this module is that package's public name
from simcore.reporting.plot import __all__ as __all__
