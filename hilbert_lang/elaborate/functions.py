"""The built-in functions."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from hilbert_lang.elaborate.calculus import differentiate, require_at, substitute
from hilbert_lang.elaborate.declarations import Bound
from hilbert_lang.elaborate.dimensions import Side, combined
from hilbert_lang.elaborate.faults import Fault, counted, over_limit, refusal
from hilbert_lang.elaborate.integrals import Range, integrate, require_throughout
from hilbert_lang.elaborate.limits import MAX_DERIVATIVE_ORDER
from hilbert_lang.elaborate.rational import Rational
from hilbert_lang.elaborate.space import Trace
from hilbert_lang.elaborate.trigonometry import sine_and_cosine
from hilbert_lang.elaborate.values import (
    Array,
    Scalar,
    Value,
    described,
    mapped,
    transposed,
    wrong_shape,
)
from hilbert_lang.elaborate.vocabulary import FUNCTIONS
from hilbert_lang.syntax import tree

if TYPE_CHECKING:
    from hilbert_lang.elaborate.evaluation import Environment, Evaluator


def apply_function(evaluator: Evaluator, call: tree.Call, env: Environment) -> Value:
    name, count = call.function.text, len(call.arguments)
    function = FUNCTIONS[name]
    form = f"write `{name}({', '.join(function.parameters)})`"
    if name == "sum":
        raise Fault("wrong-arguments", "`sum` needs a `for`", form)
    if not function.least <= count <= (function.most or count):
        raise Fault("wrong-arguments", f"`{name}` cannot take {counted(count, 'argument')}", form)
    return _FUNCTIONS[name](evaluator, call, env)


def _root(evaluator: Evaluator, call: tree.Call, env: Environment) -> Value:
    base = evaluator.scalar(call.arguments[0], env)
    return evaluator.operations.power(base, Fraction(1, 2), call.span)


def _absolute(evaluator: Evaluator, call: tree.Call, env: Environment) -> Value:
    value, operations = evaluator.evaluate(call.arguments[0], env), evaluator.operations
    if isinstance(value, Scalar):
        return Scalar(evaluator.space.absolute(value.value), value.powers)
    if len(value.shape) != 1:
        raise wrong_shape(f"`abs` takes a scalar or a vector, not {described(value)}")
    return operations.power(operations.dot(value, value, call.span), Fraction(1, 2), call.span)


def _wave(evaluator: Evaluator, call: tree.Call, env: Environment) -> Value:
    space, name = evaluator.space, call.function.text
    sine, cosine = sine_and_cosine(space, evaluator.pure(call.arguments[0], env, "the angle"))
    value = space.divide(sine, cosine) if name == "tan" else sine if name == "sin" else cosine
    return Scalar(value, {})


def _vector(evaluator: Evaluator, call: tree.Call, env: Environment) -> Value:
    entries = tuple(evaluator.scalar(argument, env) for argument in call.arguments)
    return Array((len(entries),), entries)


def _arrays(evaluator: Evaluator, call: tree.Call, env: Environment) -> list[Array]:
    arrays = []
    for argument in call.arguments:
        if not isinstance(value := evaluator.evaluate(argument, env), Array):
            message = f"`{call.function.text}` takes vectors or matrices, and this is a scalar"
            raise refusal(argument.span, "wrong-shape", message)
        arrays.append(value)
    return arrays


def _matrix(evaluator: Evaluator, call: tree.Call, env: Environment) -> Value:
    rows = _arrays(evaluator, call, env)
    width = len(rows[0].entries)
    if any(row.shape != (width,) for row in rows):
        raise wrong_shape("the rows of a matrix are vectors of one length")
    return Array((len(rows), width), tuple(entry for row in rows for entry in row.entries))


def _dot(evaluator: Evaluator, call: tree.Call, env: Environment) -> Value:
    left, right = _arrays(evaluator, call, env)
    return evaluator.operations.dot(left, right, call.span)


def _cross(evaluator: Evaluator, call: tree.Call, env: Environment) -> Value:
    left, right = _arrays(evaluator, call, env)
    if not left.shape == (3,) == right.shape:
        raise wrong_shape("`cross` takes two vectors of length 3")
    a, b, times = left.entries, right.entries, evaluator.operations.times
    entries = (
        evaluator.operations.total([times(a[i], b[j]), -times(a[j], b[i])], call.span)
        for i, j in ((1, 2), (2, 0), (0, 1))
    )
    return Array((3,), tuple(entries))


def _trace(evaluator: Evaluator, call: tree.Call, env: Environment) -> Value:
    (matrix,) = _arrays(evaluator, call, env)
    if matrix.shape != (matrix.shape[0],) * 2:
        raise wrong_shape(f"`trace` takes a square matrix, not {described(matrix)}")
    return evaluator.operations.total(matrix.entries[:: matrix.shape[0] + 1], call.span)


def _transpose(evaluator: Evaluator, call: tree.Call, env: Environment) -> Value:
    return transposed(*_arrays(evaluator, call, env))


@dataclass(frozen=True)
class _Operand:
    """The first argument of `diff` or `integral`, as a function of the second."""

    value: Value
    trace: Trace
    variable: str
    at: Bound  # what the second argument stands for outside


def _operand(evaluator: Evaluator, call: tree.Call, env: Environment) -> _Operand:
    body, wanted = call.arguments[:2]
    space, local = evaluator.space, evaluator.uses.get(wanted)
    if local and local.node is wanted:  # an undeclared variable of integration
        name = space.symbols.fresh()
        at = Bound(Scalar(Rational.of(name), evaluator.dimensions.unknown(name)))
    else:
        with space.tracing() as trace:
            at = Bound(evaluator.scalar(wanted, env), trace)
    assert isinstance(at.value, Scalar)
    variable = at.value.value.symbol
    varies = variable is not None and not space.symbols[variable].helper
    if local and local.kind == "local" and not (varies and local in env and env[local].by_name):
        # A function of its parameter is differentiated first, and given its argument after.
        _refuse_capture(evaluator, call, env, variable if varies else None)
        variable = space.symbols.fresh()
        stand_in = Scalar(Rational.of(variable), at.value.powers)
        env = {**env, local: Bound(stand_in, Trace(mentions={variable}))}
    elif variable is None or not varies:
        message = f"the second argument of `{call.function.text}` must be a variable"
        raise refusal(wanted.span, "wrong-arguments", message)
    with space.tracing() as trace:
        value = evaluator.evaluate(body, env)
    evaluator.note_held_fixed(call, at.value.value.symbol, trace)
    return _Operand(value, trace, variable, at)


def _refuse_capture(
    evaluator: Evaluator, call: tree.Call, env: Environment, variable: str | None
) -> None:
    """In `f(x, x)` with `let f(a, b) = diff(a*b, b)`, one cannot tell whether `a` varies."""
    body, wanted = call.arguments[:2]
    local = evaluator.uses[wanted]
    for node in tree.walk(body):
        other = evaluator.uses.get(node)
        if other is None or other is local:
            continue
        if other in env:
            captured = variable in env[other].trace.mentions
        else:
            plain = other.kind == "let" and not other.parameters
            mentions = evaluator.declarations.members(other)[()].trace.mentions if plain else set()
            captured = local.name in mentions
        if captured:
            message = f"it is not clear whether `{other.name}` varies with `{local.name}`"
            hint = f"name a declared variable here, or make `{other.name}` a function of it"
            raise refusal(node.span, "ambiguous-dependence", message, hint)


def _diff(evaluator: Evaluator, call: tree.Call, env: Environment) -> Value:
    space, operand = evaluator.space, _operand(evaluator, call, env)
    variable, at = operand.variable, operand.at.value
    assert isinstance(at, Scalar)
    if variable not in operand.trace.mentions:
        name = getattr(call.arguments[1], "text", variable)
        message = f"this does not depend on `{name}`, so its derivative would be 0"
        hint = f"`diff` holds other variables fixed: write the dependence as `let u({name}) = ...`"
        raise refusal(call.arguments[0].span, "constant-derivative", message, hint)
    order = evaluator.integer(call.arguments[2], env, "the order") if call.arguments[2:] else 1
    if order > MAX_DERIVATIVE_ORDER:
        raise over_limit("the order of the derivative", MAX_DERIVATIVE_ORDER)
    if order < 0:
        raise refusal(call.arguments[2].span, "wrong-arguments", "the order cannot be negative")

    def derivative(entry: Scalar) -> Scalar:
        value = entry.value
        for _ in range(order):
            value = differentiate(space, value, variable)
        return Scalar(value, combined(entry.powers, at.powers, -order))

    with space.tracing() as trace:
        space.replay(operand.trace)
        result = mapped(operand.value, derivative)
    if variable == at.value.symbol:
        space.replay(trace)
        return result
    space.replay(operand.at.trace)
    space.trace.mentions |= trace.mentions - {variable}
    for condition in trace.domain:
        require_at(space, condition, variable, at.value)
    return mapped(
        result, lambda e: Scalar(substitute(space, e.value, variable, at.value), e.powers)
    )


def _integral(evaluator: Evaluator, call: tree.Call, env: Environment) -> Value:
    space, operand = evaluator.space, _operand(evaluator, call, env)
    assert isinstance(operand.at.value, Scalar)
    along, ends = Side(operand.at.value.powers, call.arguments[1].span, "the variable"), []
    for node in call.arguments[2:]:
        end = evaluator.scalar(node, env)
        powers = evaluator.dimensions.agree(
            along, Side(end.powers, node.span, "this end"), node.span
        )
        along = along._replace(powers=powers)
        ends.append(end.value)
    # A declared variable's sign says nothing of the range, so an unsigned one takes its place.
    over = Range(space.symbols.fresh(), *ends)
    running = Rational.of(over.variable)
    with space.tracing() as trace:
        for condition in operand.trace.domain:
            require_at(space, condition, operand.variable, running)
        integrand = mapped(
            operand.value,
            lambda e: Scalar(substitute(space, e.value, operand.variable, running), e.powers),
        )
    for condition in trace.domain:
        require_throughout(space, condition, over, getattr(call.arguments[1], "text", "x"))
    space.trace.mentions |= operand.trace.mentions - {operand.variable}
    return mapped(
        integrand,
        lambda e: Scalar(integrate(space, e.value, over), combined(e.powers, along.powers)),
    )


_FUNCTIONS: dict[str, Callable[[Evaluator, tree.Call, Environment], Value]] = {
    "sqrt": _root,
    "abs": _absolute,
    "sin": _wave,
    "cos": _wave,
    "tan": _wave,
    "diff": _diff,
    "integral": _integral,
    "vector": _vector,
    "matrix": _matrix,
    "dot": _dot,
    "cross": _cross,
    "trace": _trace,
    "transpose": _transpose,
}
