"""The oracle must accuse wrong verdicts, and spare right ones."""

import unittest

from formula import parse, symbols
from generator import KINDS, Generator, Statement
from oracle import counterexample, review


def fault(relation, verdict, conditions=(), equation=None, **witness):
    relation, equation = parse(relation), equation and parse(equation)
    used = symbols(relation) | (symbols(equation) if equation else set())
    kinds = {name: kind for name, kind in KINDS.items() if name in used}
    statement = Statement("0", "test", relation, kinds, [parse(text) for text in conditions], equation)
    found = review(statement, {"verdict": verdict, **({"witness": witness} if witness else {})})
    return found and found.kind


class Oracle(unittest.TestCase):
    def test_false_proofs(self):
        for relation, wide, narrow in [
            ("abs(x)^(3/2) > 0", "x >= 0", "x > 0"),
            ("floor(x) = 0", "abs(x - 1/2) <= 1/2", "abs(x - 1/2) < 1/2"),
            ("n^2 > n", "n >= 1", "n >= 2"),
            ("sqrt(z^2) = z", "Re(z) >= 0", "Re(z) > 0"),
        ]:
            self.assertEqual(fault(relation, "proved", [wide]), "proved, but false")
            self.assertIsNone(fault(relation, "proved", [narrow]))
        self.assertEqual(fault("w > 0", "proved", equation="x^2"), "proved, but false")
        self.assertIsNone(fault("w > 0", "proved", equation="exp(x)"))
        self.assertEqual(fault("exp(x) + 1/10^9 = exp(x)", "agrees"), "agrees, but false")

    def test_divergence(self):
        relation = "known(integral(exp(-x*t), t, 0, inf), cases(x > 0, 1/x, diverges)) = 1/x"
        self.assertEqual(fault(relation, "proved"), "proved, but an integral diverges")
        self.assertIsNone(fault(relation, "proved", ["x > 0"]))
        self.assertIsNone(fault(relation, "proved", ["x >= 0"]))

    def test_witnesses(self):
        def refuted(x, left, right, conditions=()):
            return fault("sqrt(x^2) = x", "refuted", conditions, at={"x": x}, left=left, right=right)

        self.assertIsNone(refuted("-1/2", "0.5", "-0.5"))
        self.assertEqual(refuted("-1/2", "0.5", "-0.5", ["x > 0"]), "refuted outside the domain")
        self.assertEqual(refuted("-1/2", "0.52", "-0.5"), "refuted with wrong values")
        self.assertEqual(refuted("1/2", "0.5", "0.5"), "refuted where it holds")
        self.assertEqual(fault("x = x", "refuted"), "refuted without a witness")

    def test_statements_from_true_rules_have_no_counterexample(self):
        statements = (Generator(f"0-{index}").statement() for index in range(1000))
        sound = [statement for statement in statements if statement.is_sound]
        self.assertGreater(len(sound), 200)
        for statement in sound:
            statement.is_sound = False
            self.assertIsNone(counterexample(statement, "agrees"), statement.command())


if __name__ == "__main__":
    unittest.main()
