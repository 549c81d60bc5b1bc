"""Output where the system's code page lacks letters."""

import io
import os
import subprocess
import sys

from cfinite_algebra.cli.main import _keep_every_letter


def test_pipes_get_utf_8():
    command = [sys.executable, "-m", "cfinite_algebra", "guess", "--name", "φ", "ψ = 1, 2, 4, 8"]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert done.stdout.decode().startswith("φ(n) = 2*φ(n-1)")
    assert "ψ" in done.stderr.decode()


def test_a_terminal_gets_the_names_of_letters_that_it_lacks():
    class Terminal(io.BytesIO):
        def isatty(self):
            return True

    stream = io.TextIOWrapper(Terminal(), encoding="cp1252")
    _keep_every_letter(stream)
    print("é φ", end="", file=stream, flush=True)
    assert stream.buffer.getvalue() == b"\xe9 \\N{GREEK SMALL LETTER PHI}"
