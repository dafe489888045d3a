"""``simcore schema``."""

from simcore.cli import terminal


def schema() -> None:
    """Print the JSON Schema of model files, for editors."""
    from simcore.formats.schema import model_schema

    terminal.say_json(model_schema())
