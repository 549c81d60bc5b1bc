"""The check of the proof of a proposition, rule by rule, and of a proposition at a point."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from math import gcd

from flint import fmpq

from ...budget import require
from ...errors import CertificateError, quote
from ..balls import has_real_root
from ..fields import as_list, as_name, as_number, as_pair, as_record, reject, reject_format
from ..hypotheses import Hypotheses
from ..indices import IndexForm
from ..inequalities import is_possible
from ..nodes import ONE, ZERO, Node, Recursion, descendants, difference, is_division, multiply, node, number, within
from ..printing import Printer, spell_name
from ..reading import Comparison, FormulaReader, Statement, read_declarations
from ..rewriting import at
from ..text import statement_text
from ..values import indeterminates
from .boxes import Box
from .inferences import INFERENCES, RuleFields, as_integer
from .propositions import (
    CONSTANTS,
    OPERATIONS,
    SIGNS,
    TruthValue,
    is_atom,
    is_outer,
    is_proposition,
    kleene,
    leaves,
    outer_nodes,
    proposition_text,
    read_proposition,
    replace_operand,
)

_FIELDS = ("sequences", "algebraic", "integers", "domain", "gcds", "proposition", "point", "proof")


def check_proposition(entry: object) -> str:
    """What a statement with a ``proposition`` proves, in words."""
    fields = as_record(entry, _FIELDS, "a statement with a proposition")
    sequences, integers, extension = read_declarations(fields)
    if not has_real_root(extension):
        reject("its algebraic number is not a chosen real root")
    reader = FormulaReader(sequences, integers)
    proposition = read_proposition(fields["proposition"], reader, integers)
    domain = reader.domain(fields["domain"])
    gcds = _read_gcds(fields["gcds"], reader)
    point = None if fields["point"] is None else _read_point(fields["point"], integers)
    values = None if point is None else {name: number(value) for name, value in point.items()}
    statement = Statement(proposition, ZERO, None, values, integers, domain, (), extension, 3)
    if indeterminates(proposition, extension):
        reject("a proposition holds a parameter, or a function that is neither C-finite nor an operation")
    box = Box(statement, sequences, gcds)
    if point is not None:
        _require_failure(proposition, point, box)
    elif Hypotheses(statement).holds(ONE, statement.region):
        reject("its domain is empty")
    else:
        require_truth(proposition, fields["proof"], _with_gcd_bounds(box))
    return statement_text(statement, Hypotheses(statement), lambda printer: _headlines(box, printer))


def _read_gcds(value: object, reader: FormulaReader) -> dict[str, tuple[IndexForm, IndexForm]]:
    if not isinstance(value, dict) or not reader.integers.issuperset(value):
        reject_format("gcds must map integer symbols to pairs of indices")
    scope = reader.integers.difference(value)
    pairs = {name: [reader.index(tree, scope) for tree in as_pair(pair, "a gcd")] for name, pair in value.items()}
    if any(index.exponentials for pair in pairs.values() for index in pair):
        reject_format("a gcd of indices holds a power")
    return {name: (x, y) for name, (x, y) in pairs.items()}


def _with_gcd_bounds(box: Box) -> Box:
    """A gcd is at least 0, and at least 1 if one of its arguments is."""
    domain = box.statement.domain
    for name, pair in box.gcds.items():
        is_positive = any(not is_possible((*box.region, -index)) for index in pair)
        domain += (Comparison(">=", IndexForm.of(name) - int(is_positive)),)
    return replace(box, statement=replace(box.statement, domain=domain))


def _read_point(value: object, integers: frozenset[str]) -> dict[str, int]:
    numbers = {name: as_number(tree) for name, tree in value.items()} if isinstance(value, dict) else None
    if numbers is None or set(numbers) != integers or any(own is None or own.q != 1 for own in numbers.values()):
        reject_format("the point must give each integer symbol an integer, and no other")
    return {name: int(own.p) for name, own in numbers.items() if own is not None}


def _require_failure(proposition: Node, point: Mapping[str, int], box: Box) -> None:
    """The proposition is false at ``point``, by atoms that are shown to have values there."""
    values = {name: IndexForm.of(value) for name, value in point.items()}
    is_outside = any(at(own.choice(ONE), values) is not ONE for own in box.statement.domain)
    if is_outside or any(point[name] != gcd(x.value(point), y.value(point)) for name, (x, y) in box.gcds.items()):
        reject("its point is outside the domain")
    fixed = tuple(Comparison("==", IndexForm.of(name) - value) for name, value in point.items())
    here = box.with_domain(box.statement.integers, fixed)

    def truth_of_atom(atom: Node) -> TruthValue:
        hypotheses = Hypotheses(here.statement)
        for part in outer_nodes(atom):
            if not is_outer(part):
                hypotheses.define(part, here.region, is_stated=True)
        return None if hypotheses.early else box.valuation(atom).truth(at(atom, values), {})

    if kleene(proposition, truth_of_atom) is not False:
        reject("its proposition is not shown to be false at its point")


def _headlines(box: Box, printer: Printer) -> list[str]:
    text = proposition_text(box.statement.left, printer)
    lines = [text if box.statement.point is None else f"not ({text})"]
    lines += [f"where {spell_name(g)} = gcd({printer.text(x)}, {printer.text(y)})" for g, (x, y) in box.gcds.items()]
    if any(map(_may_be_undefined, descendants(box.statement.left))) and box.statement.point is None:
        lines.append("where a side may be undefined, and then only the other parts can make a claim")
    return lines


def _may_be_undefined(part: Node) -> bool:
    is_late = part.operator == "term" and Recursion.of(part).exceptions > 0
    is_partial = part.operator in ("mod", "power") and part.parts[-1].operator != "number"
    return is_late or is_partial or is_division(part) or part.operator == "factorial"


def require_truth(proposition: Node, proof: object, box: Box, truth: bool = True) -> None:
    """Reject unless ``proof`` shows that ``proposition`` has this ``truth`` value on ``box``, wherever it has one."""
    if _apply(proposition, proof, box) is not CONSTANTS[truth]:
        reject("a proposition of its proof does not have the truth value that is needed")


def _apply(target: Node, proof: object, box: Box) -> Node:
    """The truth value of a proposition, or the value of an operation, by one rule and the proofs of its premises."""
    require("nesting", box.depth, "the nesting of a proof")
    box = replace(box, depth=box.depth + 1)
    name = proof.get("rule") if isinstance(proof, dict) else None
    if not isinstance(name, str) or name not in (*_STRUCTURES, *INFERENCES):
        reject_format(f"a proof must have one of the rules {', '.join([*_STRUCTURES, *INFERENCES])}")
    if name in _STRUCTURES:
        keys, structure = _STRUCTURES[name]
        if not is_proposition(target):
            reject(f"the rule {name} is for propositions")
        return structure(target, as_record(proof, ("rule", *keys), f"a proof by the rule {name}"), box)
    rule, box = INFERENCES[name], box.enclosing()
    fields = as_record(proof, ("rule", *rule.fields, "premises"), f"a proof by the rule {name}")
    if target.operator not in rule.operators:
        reject(f"the rule {name} does not apply to {quote(target.operator)}")
    inference = rule.apply(target, fields, box)
    proofs = as_list(fields["premises"], "premises", may_be_empty=True)
    if len(proofs) != len(inference.premises):
        reject(f"the rule {name} needs {len(inference.premises)} premises here")
    for premise, own in zip(inference.premises, proofs, strict=True):
        require_truth(premise.proposition, own, premise.box or box, premise.truth)
    return inference.result


def _values(proposition: Node, fields: RuleFields, box: Box) -> Node:
    """Each point is evaluated."""
    box = box.enclosing()
    if any(None in box.ends(symbol) for symbol in proposition.symbols):
        proposition = _without_idle_symbols(proposition, box)
    counts = {}
    for symbol in proposition.symbols:
        least, most = box.ends(symbol)
        if least is None or most is None:
            reject("it evaluates infinitely many points")
        counts[symbol] = most - least + 1
    return _tabulate(proposition, counts, box)


def _without_idle_symbols(proposition: Node, box: Box) -> Node:
    if proposition.operator in SIGNS:
        return node(proposition.operator, box.without_idle_symbols(difference(*proposition.parts)), ZERO)
    if is_atom(proposition):
        return node(proposition.operator, *map(box.without_idle_symbols, proposition.parts))
    return node(proposition.operator, *(_without_idle_symbols(part, box) for part in proposition.parts))


def _tabulate(proposition: Node, counts: Mapping[str, int], box: Box) -> Node:
    """The one truth value that ``proposition`` has at the first so many points, as far as it has any."""
    is_fixed = not any(part.symbols for part in descendants(proposition) if part.operator == "sequence")
    is_fixed &= not any(part.parts[0].symbols for part in descendants(proposition) if part.operator == "power")
    valuation, truths = box.valuation(proposition), set()
    for point in box.points(counts):
        here = proposition if is_fixed else at(proposition, {name: IndexForm.of(own) for name, own in point.items()})
        truths.add(valuation.truth(here, point))
        valuation.forget()
    if {True, False} <= truths:
        reject("a proposition of its proof is true at some points and false at others")
    return CONSTANTS[False not in truths]


def _period(proposition: Node, fields: RuleFields, box: Box) -> Node:
    """The symbols occur only in numbers whose remainders alone matter, and which have the period in each."""
    period, box = as_integer(fields["period"], 1), box.enclosing()
    for argument, modulus in dict.fromkeys(_periodic_arguments(proposition)):
        box.require_values(argument)
        for symbol in argument.symbols:
            later = at(argument, {symbol: IndexForm.of(symbol) + period})
            if not box.is_integer(multiply(difference(later, argument), number(1 / modulus))):
                reject("a remainder is not shown to have the period")
    return _tabulate(proposition, dict.fromkeys(proposition.symbols, period), box)


def _periodic_arguments(formula: Node) -> Iterator[tuple[Node, fmpq]]:
    """The formulas through which alone ``formula`` depends on its symbols, each with the modulus that matters."""
    if not formula.symbols:
        return
    if not is_outer(formula):
        reject("a proposition depends on a symbol in a way that is not periodic")
    pairs = {
        "mod": [formula.parts],
        "divides": [formula.parts[::-1]],
        "gcd": [formula.parts, formula.parts[::-1]],
        "alternation": [[*formula.parts, number(2)]],
    }.get(formula.operator, [])
    for argument, modulus in pairs:
        is_plain = not any(part.operator in OPERATIONS for part in outer_nodes(argument))
        if is_plain and modulus.operator == "number" and modulus is not ZERO:
            yield argument, modulus.arguments[0]
            return
    for part in formula.parts:
        yield from _periodic_arguments(part)


def _cases(proposition: Node, fields: RuleFields, box: Box) -> Node:
    """Each case has the ``values`` of the symbols in new ones on a ``domain``, and the ``inverse`` of that map."""
    integers, outside, truth = box.statement.integers, [], None
    for case in as_list(fields["cases"], "cases"):
        own = as_record(case, ("values", "inverse", "domain", "proof"), "a case")
        inverse = _read_indices(own["inverse"], integers)
        symbols = frozenset(inverse)
        values = _read_indices(own["values"], symbols)
        if not integers.issuperset(values) or not values.keys() >= set(proposition.symbols):
            reject_format("a case must give a value to each symbol of its proposition, and to no new one")
        domain = FormulaReader({}, symbols).domain(own["domain"])
        if any(comparison.relation != ">=" or not comparison.gap.is_linear for comparison in domain):
            reject_format("the domain of a case must be made of linear bounds")
        gaps = [image.at(inverse) - IndexForm.of(name) for name, image in values.items()]
        tests = [*(bound.gap.at(inverse) for bound in domain), *gaps, *(-gap for gap in gaps)]
        outside.append(within(tuple(test for test in tests if test.symbols or test.constant < 0), ZERO, ONE))
        result = _apply(at(proposition, values), own["proof"], box.with_domain(symbols, domain))
        if truth not in (None, result):
            reject("a proposition of its proof is true in one case and false in another")
        truth = result
    if not Hypotheses(box.statement).holds(multiply(ONE, *outside), box.region):
        reject("its cases do not cover its domain")
    assert truth is not None
    return truth


def _read_indices(value: object, scope: frozenset[str]) -> dict[str, IndexForm]:
    if not isinstance(value, dict):
        reject_format("a case must map names to indices")
    indices = {as_name(name): FormulaReader({}, scope).index(tree, scope) for name, tree in value.items()}
    if any(index.exponentials for index in indices.values()):
        reject_format("a case holds a power")
    return indices


def _conjunction(proposition: Node, fields: RuleFields, box: Box) -> Node:
    proofs = as_list(fields["proofs"], "proofs")
    if proposition.operator != "and" or len(proofs) != len(proposition.parts):
        reject("a conjunction needs one proof for each of its operands")
    for operand, proof in zip(proposition.parts, proofs, strict=True):
        require_truth(operand, proof, box)
    return CONSTANTS[True]


def _reduction(proposition: Node, fields: RuleFields, box: Box) -> Node:
    """Each step replaces an atom, given by its position among the leaves, or an operation in that atom."""
    for step in as_list(fields["steps"], "steps", may_be_empty=True):
        own = as_record(step, ("atom", "operation", "proof"), "a step of a reduction")
        atoms = list(leaves(proposition))
        if as_integer(own["atom"], 0) >= len(atoms):
            reject("a step names an atom that is not there")
        atom = atoms[as_integer(own["atom"])]
        if own["operation"] is not None:
            proposition = _replace_operation(proposition, atom, as_name(own["operation"]), own["proof"], box)
        elif is_atom(atom):
            proposition = replace_operand(proposition, atom, _apply(atom, own["proof"], box))
    if fields["rest"] is not None:
        return _apply(proposition, fields["rest"], box)
    if (truth := kleene(proposition, lambda _: None)) is None:
        reject("its steps do not decide a proposition")
    return CONSTANTS[truth]


def _replace_operation(proposition: Node, atom: Node, operator: str, proof: object, box: Box) -> Node:
    """``proposition`` with the value of the first such operation in ``atom`` that ``proof`` fits, if it has any."""
    rejections = []
    for part in outer_nodes(atom):
        if part.operator == operator and not is_proposition(part):
            try:
                return replace_operand(proposition, part, _apply(part, proof, box))
            except CertificateError as error:
                rejections.append(error)
    if rejections:
        raise rejections[-1]
    return proposition


_STRUCTURES: dict[str, tuple[tuple[str, ...], Callable[[Node, RuleFields, Box], Node]]] = {
    "values": ((), _values),
    "period": (("period",), _period),
    "cases": (("cases",), _cases),
    "conjunction": (("proofs",), _conjunction),
    "reduction": (("steps", "rest"), _reduction),
}
