"""The example models that ship with the package."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]


def example_files() -> dict[str, Path]:
    """Each example by its name: in the package of a wheel, beside it in a source checkout."""
    shipped = _PACKAGE / "examples"
    folder = shipped if shipped.is_dir() else _PACKAGE.parent / "models"
    return {file.stem: file for file in sorted(folder.glob("*.yaml"))}
