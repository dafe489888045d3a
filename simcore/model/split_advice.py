"""Advice for a refusal that ``split: probability`` on the common causes would lift."""

from collections.abc import Callable

from simcore.model.errors import ModelError, listing
from simcore.model.system import System, build_quietly, component_named
from simcore.model.value import given_fields


def advice_on_split(system: System, is_taken: Callable[[System], bool], gain: str) -> str:
    """A sentence to append that promises ``gain``, or nothing if the split is not enough."""
    if not (names := _groups_to_change(system)):
        return ""
    groups = dict(system.common_causes)
    groups |= {name: groups[name].model_copy(update={"split": "probability"}) for name in names}
    try:
        if not is_taken(build_quietly({**given_fields(system), "common_causes": groups})):
            return ""
    except ModelError:  # Such a split needs members that are alike in all respects.
        return ""
    return (
        f". With 'split: probability' on {listing(names)}, which makes each shared cause an event "
        f"of its own, {gain}"
    )


def _groups_to_change(system: System) -> list[str]:
    """Those that split a hazard: the ones with maintained members, if there are any."""
    striking, maintained = [], []
    for name, group in system.common_causes.items():
        members = [component_named(system, member) for member in group.of]
        if group.split != "probability" and members[0].life:
            striking.append(name)
            if any(each.repair or each.inspection or each.preventive for each in members):
                maintained.append(name)
    return maintained or striking
