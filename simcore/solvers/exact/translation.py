"""The laws of a model, as the analytic package knows them."""

from functools import lru_cache

import analytic.laws
from simcore.model import laws
from simcore.model.laws import Scipy


def plainest_law(law: laws.Law) -> laws.Law:
    """SciPy's exponential law is ours, which has closed forms and chains."""
    if isinstance(law, Scipy) and law.name == "expon" and law.can_be_saved:
        _, location, scale = law.standardised()
        if location == 0:
            return laws.Exponential(mean=scale)
    return law


@lru_cache(maxsize=1024)
def analytic_law(law: laws.Law) -> analytic.laws.Law:
    match law := plainest_law(law):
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
