"""The command as a process: its arguments, its output and its signals. Nothing here imports SymPy."""

from __future__ import annotations

import argparse
import io
import signal
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, NoReturn, TextIO

from .. import __version__
from ..options import FORMATS, FORMS, METHODS, STYLES, VERDICT_STYLES

# The arguments and the help.

_EXAMPLES = {
    "sum": """\
  cfinite sum "F(j)^2*F(2n-j)" j=0..n-1
  cfinite sum "j*F(j)*G(n-j)" j=0..n --let "G(n) = 3*G(n-1) - G(n-3), G(0)=1, G(1)=3, G(2)=9"
  cfinite sum "F(j)/10^j" j=0..oo --check""",
    "explain": '  cfinite explain "F(j)^4" j=0..n --format latex > sum.tex',
    "prove": """\
  cfinite prove "F(n+1)F(n-1) - F(n)^2 = (-1)^n"
  cfinite prove "sum(F(j), j=0..n) = F(n+2) - 1"
  cfinite prove "2^n > n^2 for n >= 5"
  cfinite prove "L(n) is even iff 3 | n\"""",
    "indices": '  cfinite indices "F(n) >= 10^999 for n >= 0"',
    "simplify": '  cfinite simplify "F(n+1)F(n-1) - F(n)^2"\n  cfinite simplify "limit(F(n+1)/F(n), n, oo)"',
    "solve": """\
  cfinite solve "a(n) = a(n-1) + a(n-2) + 1, a(0)=0, a(1)=1"
  cfinite solve "a(n) = 2a(n-1) + n, a(0)=1" --explain
  cfinite solve "f(n) = (f(n+1) + f(n-1))/2" "f(0)=0, f(N)=1\"""",
    "terms": "  cfinite terms pell 0..30 --b-file\n  cfinite terms F n=10^18 --mod 10^9+7",
    "relations": "  cfinite relations F 4",
    "guess": "  cfinite guess 1,1,2,3,5,8,13,21\n  cfinite guess --file b001629.txt  # a b-file from the OEIS",
    "oeis": """\
  cfinite oeis entry.txt  # the text of an entry, saved from its page
  cfinite oeis oeisdata/seq/A001 --data oeisdata --json  # a clone of the OEIS's data""",
    "theory": "  cfinite theory phi",
    "verify": '  cfinite sum "F(j)^3" j=0..n --certificate proof.json && cfinite verify proof.json',
}


class UsageError(Exception):
    """The arguments are wrong, for the reason and the (sub)command given."""


class _ArgumentParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(message, self.prog)


def _parser() -> argparse.ArgumentParser:
    layout = argparse.RawDescriptionHelpFormatter
    parser = _ArgumentParser(
        prog="cfinite",
        description="Exact sums of products of C-finite sequences. F and L are the Fibonacci and Lucas numbers.",
        epilog="examples:\n" + "\n".join(_EXAMPLES.values()),
        formatter_class=layout,
    )
    parser.add_argument("--version", action="version", version=f"cfinite {__version__}")
    choices = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str, *, formulas: bool = True) -> argparse.ArgumentParser:
        own = choices.add_parser(
            name,
            help=purpose,
            description=purpose,
            epilog=f"examples:\n{_EXAMPLES[name]}",
            formatter_class=layout,
            allow_abbrev=False,
        )
        own.add_argument("--version", action="version", version=f"cfinite {__version__}")
        own.add_argument("--limit", action="append", default=[], metavar="NAME=N", help="change a size limit")
        if formulas:
            own.add_argument(
                "--let", action="append", default=[], metavar="DEFINITION", help="define a sequence; repeatable"
            )
            own.add_argument("--data", metavar="DIR", help="a folder of OEIS entries, for terms such as A000129(n)")
        return own

    for own in (
        total := command("sum", "print the closed form of a sum"),
        explain := command("explain", "derive a sum step by step"),
    ):
        own.add_argument("summand", help="or, with no range, a whole sum: as text, as in the OEIS, or in LaTeX")
        own.add_argument(
            "more", nargs="*", metavar="RANGE", help="j=LO..HI, innermost first; just j for the indefinite sum"
        )
        own.add_argument("--form", choices=FORMS, default="short", help="the form of the answer (default: short)")
        own.add_argument("--method", choices=METHODS, default="construction", help="(default: construction)")
        own.add_argument("--assume", action="append", default=[], metavar="FACT", help='such as "n>=0" or "m odd"')
        own.add_argument("--latex", action="store_true", help="print LaTeX")
        own.add_argument("--check", action="store_true", help="cross-check the answer by independent methods")
        own.add_argument("--certificate", metavar="FILE", help="write a proof for 'cfinite verify'")
    total.add_argument("--mod", metavar="M", help="print the value modulo M; the limits must be integers")
    explain.add_argument("--format", choices=FORMATS, help="overrides --latex (default: text)")
    explain.add_argument("--style", choices=STYLES, default="construction", help="the paper's way, or a kind of proof")
    explain.add_argument("--full", action="store_true", help="do not abridge large objects")

    own = command("prove", "decide an identity or another statement: exit 0 if true, 1 if false")
    own.add_argument("identity", metavar="claim", help='such as "A = B", "A < B" or "A | B"; "for n >= 0" may follow')
    own.add_argument(
        "--assume", action="append", default=[], metavar="FACT", help='such as "n>=2", "0<=n<=5" or "m odd"'
    )
    own.add_argument("--certificate", metavar="FILE", help="write a proof of the verdict for 'cfinite verify'")
    own.add_argument("--explain", action="store_true", help="print the whole proof")
    own.add_argument("--style", choices=VERDICT_STYLES, help="print the shortest proof, or one by induction")
    own.add_argument("--format", choices=FORMATS, help="print the whole proof, in this format")
    own.add_argument("--full", action="store_true", help="do not abridge large objects")

    own = command("indices", "list the integers at which a statement is true")
    own.add_argument("statement", help='as for prove, with one symbol; "for n >= 0" may follow')
    own.add_argument("--assume", action="append", default=[], metavar="FACT", help='such as "n>=0" or "n odd"')

    own = command("simplify", "shorten an expression in terms, or evaluate a limit")
    own.add_argument("expression")
    own.add_argument("--form", choices=FORMS, default="short", help="the form of the result (default: short)")
    own.add_argument("--assume", action="append", default=[], metavar="FACT", help='such as "n>=0" or "m odd"')
    own.add_argument("--latex", action="store_true", help="print LaTeX")

    own = command("solve", "solve linear recurrences, with conditions anywhere or with none")
    own.add_argument("problem", help="recurrences, conditions and ranges, with commas between them")
    own.add_argument("more", nargs="*", metavar="MORE", help="further recurrences and conditions")
    own.add_argument("--form", choices=FORMS, default="short", help="the form of the closed form (default: short)")
    own.add_argument("--latex", action="store_true", help="print LaTeX")
    own.add_argument("--explain", action="store_true", help="print a worked solution")
    own.add_argument("--format", choices=FORMATS, help="print the worked solution in this format; overrides --latex")
    own.add_argument("--full", action="store_true", help="do not abridge large objects in the worked solution")

    own = command("terms", "list terms of a sequence")
    own.add_argument("sequence", help="a name, a formula in n, or a definition")
    own.add_argument("more", nargs="*", metavar="RANGE", help="LO..HI, n=INDEX, or how many (default: 20)")
    own.add_argument("--b-file", action="store_true", help="print an index and a term on each line, as in the OEIS")
    own.add_argument("--mod", metavar="M", help="print residues modulo M")
    own.add_argument("--period", action="store_true", help="with --mod, print the period of the residues instead")

    own = command("relations", "list the polynomial relations among consecutive terms")
    own.add_argument("sequence", help="a name such as F, or a term such as chebyshevt(n, x)")
    own.add_argument("highest", nargs="?", type=int, metavar="DEGREE", help="the highest degree (default: 4)")
    own.add_argument("--degree", type=int, help="the same, as an option")
    own.add_argument("--homogeneous", action="store_true", help="only monomials of exactly that degree")
    own.add_argument("--n-degree", type=int, default=0, metavar="K", help="also allow n, ..., n^K")

    own = command("guess", "find the recurrence of a list of terms", formulas=False)
    own.add_argument("terms", nargs="*", metavar="TERMS")
    own.add_argument("--file", metavar="PATH", help="an OEIS b-file or a plain list; - for standard input")
    own.add_argument("--start", type=int, help="the index of the first term (default: the file's, or 0)")
    own.add_argument("--name", default="a", help="the name of the sequence (default: a)")

    own = command("oeis", "judge the formulas of OEIS entries: exit 1 if one is false", formulas=False)
    own.add_argument("file", metavar="FILE", help="entries, or a folder of them; - for standard input")
    own.add_argument("more", nargs="*", metavar="MORE", help="further files and folders")
    own.add_argument("--data", metavar="DIR", help="where to look up other entries: a folder, or a clone of oeisdata")
    own.add_argument("--json", action="store_true", help="print one JSON object for each line")
    own.add_argument("--jobs", type=int, metavar="N", help="the number of processes (default: one for each core)")

    command("verify", "check a certificate", formulas=False).add_argument("file", help="- for standard input")
    theory = command("theory", "print a page of the proofs, or list the pages", formulas=False)
    theory.add_argument("page", nargs="?", metavar="PAGE", help="as an explanation names it")
    return parser


def parse_arguments(arguments: Sequence[str]) -> argparse.Namespace:
    """The options in ``arguments``. The words of a list may also follow an option, which argparse alone refuses."""
    parser = _parser()
    # argparse takes "-F(j)" for an option; a space in front makes it an argument.
    words = [f" {a}" if a[:1] == "-" and a[1:2] not in ("", "-") and a != "-h" else a for a in arguments]
    options, rest = parser.parse_known_args(words)
    if rest and (not hasattr(options, "more") or any(word.startswith("-") for word in rest)):
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    if rest:
        options.more += rest
    return options


# The output, the exit status and the signals.

if TYPE_CHECKING:
    from .printing import Outcome


def _outcome(arguments: Sequence[str]) -> Outcome:
    """The outcome of a command line. The commands import SymPy, so ``--help`` and ``--version`` come before them."""
    try:
        options = parse_arguments(arguments)
    except UsageError as error:
        from .commands import usage_error

        return usage_error(*error.args)
    from .commands import run

    return run(options)


def main(arguments: Sequence[str]) -> int:
    """Run the command. The status is 0, or 1 for a claim that is false, or 2 or 3 for an error."""
    outcome = _outcome(arguments)
    for note in dict.fromkeys(outcome.notes):
        print(f"cfinite: note: {note}", file=sys.stderr)
    if outcome.output:
        print(outcome.output.rstrip("\n"))
    if outcome.message:
        print(f"cfinite: {outcome.message}", file=sys.stderr)
    return outcome.status


def _keep_every_letter(stream: TextIO) -> None:
    """Files and pipes get UTF-8, whatever the code page. A terminal gets the name of a letter that it cannot show."""
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="namereplace")


def run() -> NoReturn:
    """The entry point."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Python's own handler would wait for FLINT to return
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    sys.set_int_max_str_digits(0)
    for stream in (sys.stdout, sys.stderr):
        _keep_every_letter(stream)
    sys.exit(main(sys.argv[1:]))
