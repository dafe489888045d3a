"""Draws from the laws, with the standard library's random numbers."""

import math

import simcore


def draw(law, random):
    match law:
        case None:
            return 0.0
        case simcore.Fixed():
            return law.value
        case simcore.Empirical():
            return random.choice(law.values)
        case simcore.FirstOf():
            return min(draw(cause, random) for cause in law.laws)
        case simcore.Exponential(rate=0):
            return math.inf
        case simcore.Exponential():
            return random.expovariate(law.rate or 1 / law.mean)
        case simcore.Weibull():
            return max(0.0, law.location + random.weibullvariate(law.scale, law.shape))
        case simcore.Lognormal(mean=None):
            return random.lognormvariate(law.mu, law.sigma)
        case simcore.Lognormal():
            spread = 1 + (law.sd / law.mean) ** 2
            return law.mean / spread**0.5 * random.lognormvariate(0, math.log(spread) ** 0.5)
        case simcore.Normal():
            time = random.normalvariate(law.mean, law.sd)
            return time if time > 0 else draw(law, random)
        case simcore.Gamma():
            return random.gammavariate(law.shape, law.scale)
        case simcore.Uniform():
            return random.uniform(law.low, law.high)
    raise NotImplementedError(law)


def draw_with_share(law, share, random):
    """A draw from the law whose hazard is this share of the given one's."""
    if share == 0:
        return math.inf
    hazard = random.expovariate(share)
    match law:
        case simcore.Fixed():
            return law.value
        case simcore.FirstOf():
            return min(draw_with_share(cause, share, random) for cause in law.laws)
        case simcore.Exponential():
            return hazard * (law.mean or 1 / law.rate)
        case simcore.Weibull():
            return max(0.0, law.location + law.scale * hazard ** (1 / law.shape))
        case simcore.Uniform():
            return law.high - (law.high - law.low) * math.exp(-hazard)
    raise NotImplementedError(law)


def draw_beyond(law, age, share, random):
    """The life that is left at an age, under this share of the law's hazard."""
    match law:
        case simcore.Fixed():
            return max(law.value - age, 0.0)
        case simcore.Exponential():
            return draw_with_share(law, share, random)
        case simcore.Weibull():
            reached = (max(age - law.location, 0) / law.scale) ** law.shape
            hazard = reached + random.expovariate(share)
            return law.location + law.scale * hazard ** (1 / law.shape) - age
        case simcore.Uniform():
            left = (law.high - max(age, law.low)) * math.exp(-random.expovariate(share))
            return max(law.high - left - age, 0.0)
    if share < 1:
        raise NotImplementedError(law)
    while (life := draw(law, random)) <= age:
        pass
    return life - age
