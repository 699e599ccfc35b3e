"""What each function takes and returns."""

import doctest
import pickle
import re
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy
import pandas
import pytest

import frontproof
from frontproof import Complex, assert_holds, audit, check, derive, evaluate, simulate, table

ROOT = Path(__file__).parents[2]
FRONT = {"u2": "0.35", "A": "0.1", "L": 20}
CLAIMS = """format = 1
[[claim]]
id = "right"
statement = '|a|^2 = a^2'
[[claim]]
id = "wrong"
statement = '(a - 1)^2 = a^2 + 2 a + 1'
"""


def test_only_a_statement_that_holds_is_true():
    found = [check(r"\sqrt{x^2} = x", "x > 0"), check("erf(x) = 1", ["x > 100"]), check("sqrt(x^2) = x")]
    found.append(check("abs(zeta(1/2 + i t)) < 10^9 (1 + t^2)"))
    assert [one.verdict for one in found] == ["proved", "agrees", "refuted", "undecided"]
    assert [bool(one) for one in found] == [True, True, False, False]
    assert Fraction(found[2].witness.at["x"]) < 0 and found[3].reason


def test_a_consequence_shows_what_it_rests_on():
    found = check("u_x = 0", given=["a u_x = 0"], functions=["u(x)"])
    assert found.verdict == "proved" and found.provided and found.from_ and found.certificate
    assert all(word in shown for word in ["provided", "follows"] for shown in [repr(found), found._repr_markdown_()])
    with pytest.raises(frontproof.InputError, match="contradict"):
        check("x = 1", given=["x = 2", "x = 3"])


def test_ones_own_model(tmp_path):
    medium = {"reaction": "(1 - u^2)(u + b)", "diffusion": 2, "states": (-1, 1)}
    front, speed = simulate({"b": 0.25}, **medium), evaluate("c", {"b": 0.25}, **medium)
    assert abs(front.speed - 0.5) <= front.error and abs(speed - Decimal("0.5")) <= speed.error
    (tmp_path / "own.toml").write_text("format = 1\n[define]\nT = '1/w'\n")
    assert table("T", {"w": [4]}, from_=tmp_path / "own.toml")[0]["T"] == Decimal("0.25")


def test_assert_holds_fails_with_the_witness(tmp_path):
    assert_holds("sqrt(x^2) = x", assume=["x >= 0"])
    with pytest.raises(AssertionError, match=r"(?s)refuted.*witness +x = -.*left side.*right side"):
        assert_holds("sqrt(x^2) = x")
    (tmp_path / "claims.toml").write_text(CLAIMS)
    assert_holds(tmp_path / "claims.toml", only="right")
    with pytest.raises(AssertionError, match=r"(?s)wrong is refuted.*witness +a = "):
        assert_holds(str(tmp_path / "claims.toml"))


@pytest.mark.parametrize("tenth", ["0.1", "1/10", 0.1, Fraction(1, 10), Decimal("1E-1"), numpy.float32(0.1)])
def test_a_tenth_is_exact(tenth):
    assert evaluate("10 x - 1", at={"x": tenth}) == 0


def test_numbers_of_any_size_are_exact():
    assert evaluate("x - 10^5000", {"x": 10**5000 + 7}) == 7
    assert evaluate("x", {"x": Decimal("-1.5e-400")}, digits=2).as_tuple() == (1, (1, 5), -401)
    assert evaluate("x", {"x": 5e-324}) == Decimal("5e-324")
    assert evaluate("x", {"x": numpy.int64(3)}) == 3
    assert evaluate("x", {"x": mpmath.mpf(-0.1)}, digits=60) == Decimal(-0.1)
    assert str(evaluate("1/3", digits=500)) == "0." + "3" * 500


def test_complex_values_and_estimates():
    assert evaluate("z^2", {"z": 1 - 0.5j}) == Complex(Decimal("0.75"), Decimal(-1))
    assert evaluate("conj(z)", {"z": evaluate("sqrt(-4/10^20)")}) == (0, Decimal("-2e-10"))
    assert complex(evaluate("-1 + i")) == -1 + 1j
    speed = pickle.loads(pickle.dumps(evaluate("c_pde", FRONT, vary="u2", tol=1e-5)))
    assert isinstance(speed, Decimal) and abs(float(speed) - 0.17294994089) <= speed.error < 1e-5


def test_a_simulation():
    front = simulate(FRONT, vary="u2", tol=1e-5)
    assert front.outcome == "propagating" and abs(front.speed - 0.17294994089) <= front.error < 1e-5
    assert simulate({**FRONT, "A": 0.3}, vary="u2", tol=1e-4).outcome == "pinned"


def test_a_closed_form():
    form = derive(r"\int_0^\infty e^{-w x} dx", assume="w > 0")
    assert (str(form), form.conditions, form.emit("latex")) == ("1/w", ["w > 0"], r"\frac{1}{w}")
    with pytest.raises(frontproof.InputError, match="no way to write"):
        derive("i x").emit("c")


def test_a_table_becomes_a_data_frame():
    with pytest.warns(frontproof.FrontproofWarning, match="is empty"):
        rows = table(["1/x", "-x y"], {"y": "1:2:2", "x": numpy.array([0, 0.25])}, digits=5)
    assert rows[1] == {"y": 1, "x": Decimal("0.25"), "1/x": 4, "-x y": Decimal("-0.25")} and rows[0]["1/x"] is None
    frame = rows.to_pandas()
    assert list(frame["-x y"]) == [0, -0.25, 0, -0.5] and list(frame["1/x"].isna()) == [True, False] * 2
    assert rows.to_pandas(exact=True).equals(pandas.DataFrame(rows))
    assert pickle.loads(pickle.dumps(rows)).columns == ["y", "x", "1/x", "-x y"]
    assert len(table("2 x", {"x": range(20_000)})) == 20_000


def test_an_audit_follows_the_working_folder(tmp_path, monkeypatch):
    assert audit(only="speed-u2").counts["proved"] == 1
    (tmp_path / "-mine.toml").write_text(CLAIMS)
    monkeypatch.chdir(tmp_path)
    found = audit("-mine.toml")
    assert not found and [claim.id for claim in found.findings] == ["wrong"]
    shown = found._repr_markdown_()
    assert re.search(r"\$\$\n.*a\^\{2\}.*\n\$\$", shown) and shown.splitlines()[-1].count("|") == 4


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda: check("x = ("), frontproof.InputError, "statement:1:"),
        (lambda: check("x = \0"), frontproof.InputError, "statement:1:"),
        (lambda: check("x = \ud800"), frontproof.InputError, "Unicode"),
        (lambda: check("--help"), frontproof.InputError, ""),
        (lambda: check(None), frontproof.InputError, "not NoneType"),
        (lambda: check(1 == 1), frontproof.InputError, "already"),
        (lambda: check("(" * 100_000), frontproof.Error, ""),
        (lambda: evaluate("1/0"), frontproof.UndefinedError, ""),
        (lambda: evaluate("x", {"x": float("nan")}), frontproof.InputError, "finite"),
        (lambda: evaluate("x", ["x=1"]), frontproof.InputError, "dict"),
        (lambda: evaluate("1", digits=0), frontproof.LimitError, "digits"),
        (lambda: evaluate("1", digits=-1.5), frontproof.InputError, "digits"),
        (lambda: table([]), frontproof.InputError, "COLUMN"),
        (lambda: audit("absent.toml"), frontproof.FileError, "absent.toml"),
    ],
)
def test_bad_input_is_a_value_error(call, kind, words):
    with pytest.raises(ValueError, match=words or None) as caught:
        call()
    assert isinstance(caught.value, kind) and check("1 < 2")


def test_a_doubtful_reading_warns_at_the_callers_line():
    with pytest.warns(frontproof.FrontproofWarning) as caught:
        assert evaluate("1/2x", {"x": 2}) == Decimal("0.25")
    assert caught[0].filename == __file__


def test_the_manual_prints_what_it_shows():
    page = re.sub(r"```\w*", "", (ROOT / "docs/python.md").read_text())
    examples = doctest.DocTestParser().get_doctest(page, {}, "python.md", None, 0)
    for failed, attempted in [doctest.DocTestRunner().run(examples), doctest.testmod(frontproof)]:
        assert attempted and not failed
