"""Shows a class of the model as its fields, without the machinery that validates them."""

from typing import Any

from pydantic.fields import FieldInfo
from sphinx.application import Sphinx

import simcore
from simcore.model.value import Value


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("autodoc-process-signature", signature)
    # These two go ahead of Napoleon.
    app.connect("autodoc-process-docstring", keep_colons, priority=400)
    app.connect("autodoc-skip-member", is_machinery, priority=400)
    return {"parallel_read_safe": True}


def signature(app: Sphinx, what: str, name: str, kind: Any, *_: Any) -> tuple[str, None] | None:
    if not (isinstance(kind, type) and issubclass(kind, Value)):
        return None
    fields = [with_default(key, field) for key, field in kind.model_fields.items()]
    fields += [f"{key}=None" for key in kind.other_keys]
    star = [] if getattr(kind, "bare_field", None) else ["*"]
    return f"({', '.join(star + fields)})", None


def with_default(key: str, field: FieldInfo) -> str:
    return key if field.is_required() else f"{key}={field.get_default(call_default_factory=True)!r}"


def keep_colons(app: Sphinx, what: str, name: str, member: Any, _: Any, lines: list[str]) -> None:
    """Napoleon takes what stands before an attribute's first colon for its type. Give it none."""
    if what in ("attribute", "property") and lines and ":" in lines[0]:
        lines[0] = f": {lines[0]}"


def is_machinery(app: Sphinx, what: str, name: str, *_: Any) -> bool | None:
    current = app.env.current_document
    if current.autodoc_module != "simcore":
        return None
    kind = getattr(simcore, current.autodoc_class, None)
    if isinstance(kind, type) and issubclass(kind, Value):
        return name not in kind.model_fields or None
    return None
