"""The laws of a model, as the analytic package knows them."""

from functools import lru_cache

import analytic.laws
from simcore.model import laws
from simcore.model.scipy_law import Scipy


@lru_cache(maxsize=1024)
def analytic_law(law: laws.Law) -> analytic.laws.Law:
    match law:
        case laws.FirstOf():
            return analytic.laws.FirstOf([analytic_law(cause) for cause in law.causes()])
        case laws.Fixed():
            return analytic.laws.Fixed(law.value)
        case laws.Empirical():
            return analytic.laws.Empirical(law.values)
        case Scipy():
            return analytic.laws.Scipy(law.frozen())
    same_name: type[analytic.laws.Law] = getattr(analytic.laws, type(law).__name__)
    return same_name(**{key: value for key, value in law if value is not None})
