"""Results, with the keys of the command's JSON as attributes, and how a notebook shows them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from ._errors import InputError
from ._numbers import Complex, Value

Json = Mapping[str, Any]
# A table is shown up to this many rows.
_SHOWN_ROWS = 30


def _prose(text: str) -> str:
    """Text as Markdown. What stands between backticks is code already, and between dollar signs a formula."""
    parts = re.split(r"(`[^`]*`|\$[^$]+\$)", " ".join(text.split()))
    parts[::2] = [re.sub(r"[\\`*_\[\]<>|&$~]", lambda mark: f"&#{ord(mark[0])};", part) for part in parts[::2]]
    return "".join(parts)


def _grid(headings: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    headings = list(headings)
    return "\n".join(f"| {' | '.join(row)} |" for row in [headings, [":--"] * len(headings), *rows])


class Witness(NamedTuple):
    """A point at which a statement fails, and both sides there. Every digit is certified."""

    at: dict[str, str]
    left: str
    right: str
    difference: str | None = None


class Judgement:
    """A verdict with its evidence. It is true only if the statement holds."""

    def __init__(self, json: Json, names: Mapping[str, Any] | None = None) -> None:
        self.json = json
        self.verdict: str = json["verdict"]
        self.reading: str = json.get("reading", "")
        self.latex: str | None = json.get("latex")
        self.reason: str | None = json.get("reason")
        self.digits: int | None = json.get("digits")
        self.mend: str | None = json.get("mend")
        self.provided: list[str] = json.get("provided", [])
        self.from_: list[str] = json.get("from", [])
        self.certificate: Any = json.get("certificate")
        self.steps: list[str] = json.get("steps", [])
        self.warnings: list[str] = json.get("warnings", [])
        self.witness: Witness | None = None
        if witness := json.get("witness"):
            at = {str((names or {}).get(name, name)): value for name, value in witness["at"].items()}
            self.witness = Witness(at, witness["left"], witness["right"], witness.get("difference"))

    def __bool__(self) -> bool:
        return self.verdict in ("proved", "agrees", "reproduced")

    def _evidence(self) -> Iterator[tuple[str, str]]:
        facts = {"reason": self.reason, "provided": ", ".join(self.provided)}
        facts["follows"] = " ".join(self.steps) if self.certificate else None
        if self.witness:
            facts["witness"] = ", ".join(f"{name} = {value}" for name, value in self.witness.at.items())
            facts.update({"left side": self.witness.left, "right side": self.witness.right})
            facts["difference"] = self.witness.difference
        facts.update(mend=self.mend, warning=" ".join(self.warnings))
        return ((heading, text) for heading, text in facts.items() if text)

    def _title(self) -> str:
        return self.verdict

    def __repr__(self) -> str:
        facts = [f"\n  {heading:11} {text}" for heading, text in self._evidence()]
        return "".join([self._title(), f": {self.reading}" if self.reading else "", *facts])

    def _repr_markdown_(self) -> str:
        formula = f"$$\n{self.latex}\n$$" if self.latex else _prose(self.reading)
        facts = "\n".join(f"- {heading}: {_prose(text)}" for heading, text in self._evidence())
        return f"**{_prose(self._title())}**\n\n{formula}\n\n{facts}".strip()


class Claim(Judgement):
    """One claim of an audit. `met` says whether its verdict is the one that was expected."""

    def __init__(self, json: Json) -> None:
        super().__init__(json)
        self.id: str = json["id"]
        self.label: str | None = json["label"]
        self.statement: str = json["statement"]
        self.met: bool = json["met"]
        self.place: Json | None = json.get("place")
        self.correction = Judgement(json["correction"]) if "correction" in json else None
        self.reading = self.reading or self.statement

    def _title(self) -> str:
        place = f" ({self.place['file']}:{self.place['line']})" if self.place else ""
        return f"{self.id}{place} is {self.verdict}"


class Audit:
    """The claims of a manuscript or of derivation files. It is true where the command would exit with 0."""

    def __init__(self, json: Json) -> None:
        self.json = json
        self.passed: bool = json["passed"]
        self.counts: dict[str, int] = json["counts"]
        self.claims = [Claim(claim) for claim in json["claims"]]
        self.premises: list[Json] = json.get("premises", [])
        self.unread: list[Json] = json.get("unread", [])
        self.displays: dict[str, int] | None = json.get("displays")
        self.coverage: Json | None = json.get("coverage")

    def __bool__(self) -> bool:
        return self.passed

    @property
    def findings(self) -> list[Claim]:
        """The claims that do not hold, or that missed their expectation."""
        return [claim for claim in self.claims if not claim or not claim.met]

    def _summary(self) -> list[str]:
        counts = ", ".join(f"{count} {verdict}" for verdict, count in self.counts.items() if count)
        lines = [f"The audit {'passed' if self.passed else 'failed'}: {counts or 'no claims'}."]
        if self.unread:
            lines.append(f"Formulas that could not be read: {len(self.unread)}.")
        for kind in ("uncovered", "mismatched") if self.coverage else ():
            lines += [f"{kind}: {entry['formula']}" for entry in self.json["coverage"][kind]]
        return lines

    def __repr__(self) -> str:
        return "\n".join([*self._summary(), *map(repr, self.findings)])

    def _repr_markdown_(self) -> str:
        def row(claim: Claim) -> list[str]:
            # A bar would end the cell.
            latex = (claim.latex or "").replace(r"\|", r"\Vert ").replace("|", r"\vert ").strip()
            return [_prose(claim.id), claim.verdict, f"${latex}$" if latex else _prose(claim.statement)]

        rest = [row(claim) for claim in self.claims if claim and claim.met]
        findings = [claim._repr_markdown_() for claim in self.findings]
        grid = [_grid(["Claim", "Verdict", "Statement"], rest)] if rest else []
        return "\n\n".join([*map(_prose, self._summary()), *findings, *grid])


class ClosedForm:
    """A formula without integrals or limits, and the `conditions` under which it holds."""

    def __init__(self, forms: Mapping[str, str | None], conditions: list[str], symbols: dict[str, Any]) -> None:
        self._forms, self._symbols = forms, symbols
        self.conditions = conditions

    def emit(self, language: str = "text") -> str:
        """The formula in `text`, `latex`, `sympy`, `mathematica`, `c` or `rust`."""
        if language not in self._forms:
            raise InputError(f"the languages are {', '.join(self._forms)}")
        if (form := self._forms[language]) is None:
            raise InputError(f"{language} has no way to write `{self}`")
        return form

    def to_sympy(self) -> Any:
        """A SymPy expression, in your own symbols if you gave any."""
        from ._sympy import read

        return read(self.emit("sympy"), self._symbols)

    _sympy_ = to_sympy

    def __str__(self) -> str:
        return self.emit()

    def __repr__(self) -> str:
        return f"{self}  if {', '.join(self.conditions)}" if self.conditions else str(self)

    def _repr_markdown_(self) -> str:
        conditions = ", ".join(f"`{condition}`" for condition in self.conditions)
        return f"$$\n{self.emit('latex')}\n$$" + (f"\n\nif {conditions}" if conditions else "")


class Table(list[dict[str, "Value | None"]]):
    """A list of rows, each a dict by column. A cell without a value is None."""

    def __init__(self, columns: list[str], rows: Iterable[dict[str, Value | None]]) -> None:
        super().__init__(rows)
        self.columns = columns

    def to_pandas(self, *, exact: bool = False) -> Any:
        """A DataFrame of floats, or with `exact` of Decimals, which keep every digit and any size."""
        import pandas

        def cell(value: Value | None) -> object:
            if exact:
                return value
            return complex(value) if isinstance(value, Complex) else float("nan" if value is None else value)

        return pandas.DataFrame([[cell(row[name]) for name in self.columns] for row in self], columns=self.columns)

    def _repr_markdown_(self) -> str:
        def cell(value: Value | None) -> str:
            return f"{value.real}{value.imag:+}i" if isinstance(value, Complex) else "" if value is None else str(value)

        rows = ([cell(row[name]) for name in self.columns] for row in self[:_SHOWN_ROWS])
        more = f"\n\n{len(self)} rows in all." if len(self) > _SHOWN_ROWS else ""
        return _grid(map(_prose, self.columns), rows) + more


class Simulation(NamedTuple):
    """Whether a front is `propagating` or `pinned`, its mean speed, and an estimate of that speed's error."""

    outcome: str
    speed: float
    error: float
