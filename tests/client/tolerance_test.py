"""The tolerance covers what is lost wherever the client adds up numbers."""

import unittest
from fractions import Fraction

from program import ProgramTest

# Two numbers that nearly cancel. The doubles of the second pair cancel altogether.
REPEATS = [("1000000.1", "-1000000.2"), ("10000000000000000", "-10000000000000001")]


def negated(number):
    return number[1:] if number[0] == "-" else "-" + number


class ToleranceTest(ProgramTest):
    def check(self, optimum, size, text, *flags):
        """`size` is that of the numbers that cancel."""
        [result] = self.answers("solve", self.write("in.txt", text), *flags)
        self.assertEqual(result["status"], "solved")
        for bound in ("lower_bound", "upper_bound"):
            self.assertLessEqual(abs(Fraction(result[bound]) - optimum), result["tolerance"], text)
        self.assertLessEqual(result["tolerance"], 1e-14 * float(size), text)

    def test_repeats_and_constants_that_cancel(self):
        self.write("fixed.csv", "node,cluster\n0,a\n1,a\n2,a\n")
        for a, b in REPEATS:
            total = Fraction(a) + Fraction(b)
            for rows in (f"0 1 {a}\n1 0 {b}", f"0 1 2 {a}\n2 1 0 {b}", f"0 1 {a}\nlifted 0 1 {b}",
                         f"constant {a}\nconstant {b}", f"constant {a}\n0 0 {b}"):
                self.check(total, a, f"CUBIC 100\n{rows}\n")
            self.check(total, a, f"CUBIC 3\n0 1 {a}\n1 2 {b}\n", "--fixed", "fixed.csv")
            self.check(total, a, f"MULTICUT\n0 1 {a}\n0 1 {b}\n")

    def test_values_that_the_client_merges(self):
        for a, b in REPEATS:
            total = Fraction(a) + Fraction(b)
            for rows in (f"u,v,cost\nx,y,{a}\ny,x,{b}\n", f"u,v,w,cost\nx,y,z,{a}\nz,x,y,{b}\n"):
                self.check(total, a, rows)
                self.check(total, a, rows, "--repeats", "sum")
                self.check(total / 2, a, rows, "--repeats", "mean")
            self.check(total, a, f"u,v,cost\nx,y,{a}\n", "--threshold", negated(b))
            self.check(total, a, f"0 {a}\n{b} 0\n", "--format", "matrix", "--weights", "cost")

    def test_a_sum_loses_no_small_value_between_large_ones(self):
        rows = "u,v,cost\nx,y,9e15\nx,y,9e15\nx,y,-1\nx,y,-9e15\nx,y,-9e15\n"
        self.check(-1, 0, rows, "--repeats", "sum")

    def test_whole_values_stay_exact(self):
        rows = "u,v,cost\nx,y,1000000\ny,x,-1000004\nx,z,1e30\nx,z,1e30\n"
        self.check(-4, 0, rows)
        self.check(-2, 0, rows, "--repeats", "mean")
        self.check(-7, 0, rows, "--repeats", "sum", "--threshold", 3)

    def test_modularity_with_many_repeats(self):
        rows = "u,v,weight\n" + "a,b,0.1\n" * 30000 + "c,d,1000\n"
        self.check(-Fraction(3, 8), 1e5, rows, "--objective", "modularity")

    def test_blurred_costs_get_a_warning(self):
        rows = "u,v,cost\nx,y,1e16\nx,y,-1e16\ny,z,-1\nx,z,2\n"
        run = self.cubicut("solve", self.write("in.csv", rows), "--repeats", "sum")
        self.assertIn("large values that cancel raise the rounding tolerance to 4.44", run.stderr)


if __name__ == "__main__":
    unittest.main()
