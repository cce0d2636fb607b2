"""What a source file says, with the exact place of every part.

Sums and products are flat and nesting is limited, so a recursive walk is safe.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Literal

from hilbert_lang.diagnostics import Diagnostic, Span

Comparison = Literal["=", "!=", "<", "<=", ">", ">="]
Sign = Literal[">", ">=", "<", "<=", "!="]


@dataclass(frozen=True)
class Node:
    span: Span


# Expressions


@dataclass(frozen=True)
class Name(Node):
    text: str  # normalised: the micro sign is Greek mu

    @property
    def parts(self) -> tuple[Name, ...]:
        return (self,)


@dataclass(frozen=True)
class Dotted(Node):
    """`optics.thin_lens`, `newton.gravity`."""

    parts: tuple[Name, ...]

    @property
    def text(self) -> str:
        return ".".join(part.text for part in self.parts)


@dataclass(frozen=True)
class Number(Node):
    value: Fraction  # never negative: `-2` is a Negation


@dataclass(frozen=True)
class Percent(Node):
    value: Fraction  # `1%` is 1/100


@dataclass(frozen=True)
class String(Node):
    """A file, a sheet or a column."""

    text: str  # without the quotes


@dataclass(frozen=True)
class Unit(Node):
    """What stands between square brackets. The span is that of the text."""

    text: str  # as written, less the spaces around it


@dataclass(frozen=True)
class Group(Node):
    """Parentheses, or a leading `+`."""

    inner: Expression


@dataclass(frozen=True)
class Quantity(Node):
    """`9.81 [m/s^2]`, `(1/2) [s]`. In `-40 [degC]` the sign belongs to the magnitude."""

    magnitude: Expression
    unit: Unit


@dataclass(frozen=True)
class Negation(Node):
    operand: Expression


@dataclass(frozen=True)
class Operand(Node):
    """An operator and what follows it. The span is the operator's."""

    operator: Literal["+", "-", "*", "/"]
    value: Expression


@dataclass(frozen=True)
class Sum(Node):
    first: Expression
    rest: tuple[Operand, ...]


@dataclass(frozen=True)
class Product(Node):
    first: Expression
    rest: tuple[Operand, ...]


@dataclass(frozen=True)
class Power(Node):
    """`x^2`, `x**2` and `x²`."""

    base: Expression
    exponent: Expression


@dataclass(frozen=True)
class Call(Node):
    """A built-in function, a `let` with parameters, a member of a family, or a template."""

    function: Reference
    arguments: tuple[Expression, ...]


@dataclass(frozen=True)
class Summation(Node):
    """`sum(body for ...)`."""

    body: Expression
    loop: Loop


Reference = Name | Dotted
Expression = (
    Name
    | Dotted
    | Number
    | Percent
    | String
    | Group
    | Quantity
    | Negation
    | Sum
    | Product
    | Power
    | Call
    | Summation
)


@dataclass(frozen=True)
class Link(Node):
    """A comparison and its right side. The span is the operator's."""

    operator: Comparison
    value: Expression


@dataclass(frozen=True)
class Relation(Node):
    """`a = b`, or a chain such as `0 < v < c`."""

    first: Expression
    rest: tuple[Link, ...]


# Families


@dataclass(frozen=True)
class Range(Node):
    """`0..9`, with both ends."""

    low: Expression
    high: Expression


@dataclass(frozen=True)
class Values(Node):
    """`{-1, 1}`."""

    items: tuple[Expression, ...]


@dataclass(frozen=True)
class Index(Node):
    name: Name
    domain: Range | Values


@dataclass(frozen=True)
class Loop(Node):
    """`for i in 0..9, j in {-1, 1} if i != 3`. Every condition must hold."""

    indices: tuple[Index, ...]
    conditions: tuple[Relation, ...] = ()


@dataclass(frozen=True)
class Each(Node):
    """An item of a list, repeated: `measure { x, V(i) for i in 0..3 }`."""

    item: Expression | Relation
    loop: Loop


Item = Expression | Relation | Each


# The entries of blocks


@dataclass(frozen=True)
class Statement(Node):
    """An entry of an axiom block: a relation, or a template that is applied."""

    label: Name | None
    body: Relation | Call
    loop: Loop | None = None
    doc: str = ""


@dataclass(frozen=True)
class Setting(Node):
    """`key: value, ...` in a goal or a data block. The parser accepts any key and any shape.

    `using: a, b.c` holds a Name and a Dotted; `max_power: p = 2, c = 4` two Relations;
    `file: "a.csv"` a String; `noise: 1%` a Percent. There is at least one value.
    """

    key: Name
    values: tuple[Item, ...]


@dataclass(frozen=True)
class Binding(Node):
    """`variable [unit] = expression`, in which a String is a column."""

    variable: Reference | Call
    unit: Unit | None
    value: Expression


@dataclass(frozen=True)
class Cell(Node):
    text: str  # as written, less the spaces around it; it may be empty


@dataclass(frozen=True)
class Row(Node):
    cells: tuple[Cell, ...]


@dataclass(frozen=True)
class Table(Node):
    """An inline table, less any ruler such as `|---|---|`. Rows may differ in length."""

    header: Row
    rows: tuple[Row, ...]


# Declarations


@dataclass(frozen=True)
class Declared(Node):
    """`x`, or the family `V(i in 0..10)`."""

    name: Name
    indices: tuple[Index, ...] = ()


@dataclass(frozen=True)
class SignRule(Node):
    """The `> 0` of a declaration."""

    operator: Sign


@dataclass(frozen=True)
class Variables(Node):
    keyword: Literal["var", "param"]
    names: tuple[Declared, ...]
    unit: Unit | None = None
    sign: SignRule | None = None
    doc: str = ""


@dataclass(frozen=True)
class Constant(Node):
    name: Name
    value: Expression
    doc: str = ""


@dataclass(frozen=True)
class Let(Node):
    name: Name
    parameters: tuple[Name, ...]
    value: Expression
    doc: str = ""


@dataclass(frozen=True)
class Import(Node):
    """`import optics` has no names; `from constants import G, c` has some."""

    module: Name
    names: tuple[Name, ...] = ()


@dataclass(frozen=True)
class Parameter(Node):
    name: Name
    unit: Unit | None = None


@dataclass(frozen=True)
class AxiomBlock(Node):
    name: Name
    parameters: tuple[Parameter, ...]  # a template has some
    statements: tuple[Statement, ...]
    doc: str = ""
    damaged: bool = False  # a syntax error cost it an entry, so what it lacks is no further error


@dataclass(frozen=True)
class MeasureBlock(Node):
    name: Name | None
    items: tuple[Expression | Each, ...]
    doc: str = ""
    damaged: bool = False


@dataclass(frozen=True)
class DataBlock(Node):
    name: Name
    settings: tuple[Setting, ...]
    bindings: tuple[Binding, ...]
    table: Table | None = None
    doc: str = ""
    damaged: bool = False


@dataclass(frozen=True)
class GoalBlock(Node):
    keyword: Literal["discover", "prove"]
    name: Name
    settings: tuple[Setting, ...]
    doc: str = ""
    damaged: bool = False


@dataclass(frozen=True)
class Broken(Node):
    """A declaration that did not parse. Uses of the names it seems to declare are no error."""

    names: tuple[Name, ...]


Block = AxiomBlock | MeasureBlock | DataBlock | GoalBlock
Declaration = Variables | Constant | Let | Import | Block | Broken


@dataclass(frozen=True)
class Comment(Node):
    text: str  # with its `#`


@dataclass(frozen=True)
class Module:
    path: Path
    lines: tuple[str, ...]  # as the spans count them: no byte order mark and no line ends
    declarations: tuple[Declaration, ...]
    comments: tuple[Comment, ...] = ()
    diagnostics: tuple[Diagnostic, ...] = ()
    doc: str = ""  # the `##` lines that open the file, whatever else they document

    @cached_property
    def _comment_columns(self) -> dict[int, int]:
        return {comment.span.line: comment.span.column for comment in self.comments}

    def source(self, span: Span) -> str:
        """The text of a span on one line, without comments."""
        ends = self._comment_columns
        pieces = []
        for number in range(span.line, span.end_line + 1):
            line = self.lines[number - 1]
            start = span.column if number == span.line else 1
            end = span.end_column if number == span.end_line else ends.get(number, len(line) + 1)
            pieces.append(line[start - 1 : end - 1].strip())
        return " ".join(piece for piece in pieces if piece)


def walk(node: Node) -> Iterator[Node]:
    """The node and everything in it, parents first."""
    pending = [node]
    while pending:
        current = pending.pop()
        yield current
        for field in reversed(vars(current).values()):
            if isinstance(field, Node):
                pending.append(field)
            elif isinstance(field, tuple):
                pending.extend(reversed(field))
