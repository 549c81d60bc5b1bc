"""Compare today's answers, verdicts and certificates with those in record.json, through public calls only.

The record shows what a change alters. It does not show what is right; the tests do that.
It holds printed formulas, so compare under the SymPy release that it names.

    python tests/record/compare.py [PART]     lists what differs, among the inputs whose names hold PART
    python tests/record/compare.py --quick    the same without certificates
    python tests/record/compare.py --write    makes today's outcomes the record
"""

import argparse
import json
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1]))

import inputs
import sympy as sp

from cfinite_algebra import CFiniteError, derive, prove, verify

RECORD = Path(__file__).with_name("record.json")


def first_lines(certified):
    """The equations that the certificate of a derivation or a verdict proves, or the error that it gives."""
    try:
        statement = verify(json.dumps(certified.certificate()))
    except (CFiniteError, AttributeError) as error:
        return type(error).__name__
    return [line for line in statement.splitlines() if not line.startswith(" ")]


def outcome_of(call, arguments, options, with_certificate):
    """What ``derive`` or ``prove`` gives."""
    try:
        found = call(*arguments, **options)
    except CFiniteError as error:
        return {"error": type(error).__name__}
    if call is derive:
        titles = [step.title for step in found.steps]
        outcome = {"answer": str(found.result), "conditions": str(found.conditions), "steps": titles}
    else:
        outcome = {"verdict": bool(found), "counterexample": str(found.counterexample)}
    return outcome | {"certificate": first_lines(found)} if with_certificate else outcome


def outcomes(part, with_certificates):
    """Pairs of a name and an outcome, for the inputs whose names hold ``part``."""
    for name, arguments, options in inputs.sums():
        if part in name:
            yield name, outcome_of(derive, arguments, options, with_certificates)
    for name, arguments in inputs.identities():
        if part in name:
            yield name, outcome_of(prove, arguments, {}, with_certificates)


def write_record():
    lines = [f"{json.dumps(name)}: {json.dumps(outcome)}" for name, outcome in outcomes("", True)]
    lines.insert(0, f'"sympy": "{sp.__version__}"')
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def count_differences(part, with_certificates):
    """Print each input whose outcome is not the recorded one."""
    record = json.loads(RECORD.read_text(encoding="utf-8"))
    count = 0
    for name, outcome in outcomes(part, with_certificates):
        recorded = record.get(name, {})
        if not with_certificates:
            recorded.pop("certificate", None)
        if outcome != recorded:
            count += 1
            print(name)
        for key in sorted({*outcome, *recorded}):
            if outcome.get(key) != recorded.get(key):
                print(f"  {key} was {recorded.get(key)}\n  {key} is  {outcome.get(key)}", flush=True)
    print(f"{count} outcomes differ from the record, which was made with SymPy {record['sympy']}")
    return count


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("part", nargs="?", default="")
    parser.add_argument("--write", action="store_true")
    parser.add_argument("--quick", action="store_true")
    chosen = parser.parse_args()
    if chosen.write:
        write_record()
    else:
        sys.exit(bool(count_differences(chosen.part, not chosen.quick)))
