import json
import shutil
from dataclasses import dataclass

import pytest

from simcore.cli import main
from simcore.cli.inputs import example_files, files_of_example


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=pytest.fail)

    def assert_refused(self, cause):
        assert (self.status, self.out) == (2, "")
        assert cause in self.err


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Runs a command line, in a scratch folder that holds a copy of each example."""
    for example in example_files().values():
        for file in files_of_example(example):
            shutil.copy(file, tmp_path)
    monkeypatch.chdir(tmp_path)

    def run(line):
        with pytest.raises(SystemExit) as ending:
            main(line.split())
        return Outcome(ending.value.code, *capsys.readouterr())

    return run
