import pytest

import simcore


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Loads a text as the file tree.dft."""
    monkeypatch.chdir(tmp_path)

    def load_text(text, encoding="utf-8", **options):
        (tmp_path / "tree.dft").write_bytes(text.encode(encoding))
        return simcore.load("tree.dft", **options)

    return load_text
