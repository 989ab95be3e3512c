import pytest

from rfconform.cli import main


@pytest.fixture
def rfconform(capsys, monkeypatch, tmp_path):
    """The command, in an empty folder. Gives its exit status, standard output and error."""
    monkeypatch.chdir(tmp_path)

    def command(*arguments):
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        assert "Traceback" not in err
        return ended.value.code, out, err

    return command
