"""From the laws of a model to the streams that a kernel draws from."""

import math
from dataclasses import replace

from simcore.compiler.records import Rows
from simcore.model import laws
from simcore.model.graph import Part
from simcore.solvers.sampling.draws import BERNOULLI, COMPETING, Laws, Sampler, Stream
from simcore.solvers.sampling.families import family_of
from simcore.solvers.sampling.quantile_tables import TableStore
from simcore.solvers.sampling.streams import key_for
from simcore.solvers.sampling.virtual_age import InverseHazard

_FIRST_LAW = laws.Uniform(low=0, high=1)


def bit_stream(*words: object) -> Stream:
    """A stream that is read as bits, with no law."""
    return Stream(key_for(*words), Sampler())


class Samplers:
    """Collects the samplers of one model."""

    def __init__(self) -> None:
        self._store = TableStore()
        self._causes: list[Sampler] = []
        self._known: dict[laws.Law, Sampler] = {}
        # A sampler left at its defaults reads the first table, and multiplies it by zero.
        self.sampler(_FIRST_LAW)

    def stored(self) -> Laws:
        return Laws(self._store.numbers(), Rows.of(Sampler, self._causes))

    def life_of(self, part: Part) -> Stream:
        key, life = key_for(part.stream, "life"), part.component.life
        if life is None:
            failed, working = part.component.fixed_probabilities
            return Stream(key, Sampler(BERNOULLI, scale=failed if working else math.inf))
        if part.hazard_share != 1:
            return Stream(key, self.thinned(life, part.hazard_share))
        return Stream(key, self.sampler(life))

    def stream(self, owner: str, purpose: str, law: laws.Law | None) -> Stream:
        if law is None:
            return Stream(0, Sampler())
        return Stream(key_for(owner, purpose), self.sampler(law))

    def sampler(self, law: laws.Law) -> Sampler:
        if (known := self._known.get(law)) is None:
            if isinstance(law, laws.SingleLaw):
                known = family_of(law).sampler(self._store)
            else:
                known = self._competing([self.sampler(cause) for cause in laws.causes_of(law)])
            self._known[law] = known
        return known

    def monotone(self, law: laws.SingleLaw) -> Sampler:
        """A sampler whose draws rise with their bits."""
        return family_of(law).monotone_sampler(self._store)

    def thinned(self, law: laws.Law, share: float) -> Sampler:
        """A sampler of the law that has this share of the given one's hazard."""
        causes = map(self.monotone, laws.causes_of(law))
        return self._competing([replace(cause, hazard_share=share) for cause in causes])

    def inverse_hazard(self, law: laws.SingleLaw) -> InverseHazard:
        """The law in the form that gives a life from any age."""
        return family_of(law).inverse_hazard(self._store)

    def median(self, smooth: Sampler) -> float:
        value = self._store.median(smooth)
        return smooth.offset + smooth.scale * (
            math.exp(smooth.power * value) if smooth.power else value
        )

    def _competing(self, causes: list[Sampler]) -> Sampler:
        self._causes += causes
        return Sampler(COMPETING, len(self._causes) - len(causes), count=len(causes))
