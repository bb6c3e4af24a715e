"""Repulsion, cluster editing, modularity, --start and --gap, from the file to the output."""

import itertools
import random
import unittest

from program import ProgramTest, as_ccc, cost_of, labels_of, noise, optimum_of

# Two triangles and a bridge.
BRIDGE = "a b\nb c\na c\nc d\nd e\ne f\nd f\n"


def random_graph(nodes, seed):
    rng = random.Random(seed)
    return [pair for pair in itertools.combinations(range(1, nodes + 1), 2) if rng.random() < 0.45]


def as_pace(nodes, edges):
    return f"p cep {nodes} {len(edges)}\n" + "".join(f"{u} {v}\n" for u, v in edges)


def costs_of(subproblem):
    weights = subproblem.get("node_weights", [1] * len(subproblem["members"]))
    costs = {(a, b): subproblem.get("repulsion", 0) * weights[a] * weights[b]
             for a, b in itertools.combinations(range(len(weights)), 2)}
    for a, b, cost in subproblem["edges"]:
        costs[a, b] += cost
    return costs


class EditingTest(ProgramTest):
    def test_the_json_of_a_pace_file_speaks_of_every_pair(self):
        graphs = [random_graph(7, seed) for seed in range(12)]
        files = [self.write(f"f{k}", as_pace(7, edges)) for k, edges in enumerate(graphs)]
        pairs = set(itertools.combinations(range(1, 8), 2))
        left = 0
        for rules in ("separation", "paper", "all"):
            for edges, answer in zip(graphs, self.answers("reduce", *files, "--rules", rules)):
                parts = answer["subproblems"]
                left += len(parts)
                self.assertEqual((answer["edges"], answer["all_pairs"]), (21, True))
                undecided = [tuple(sorted(pair)) for part in parts for a, b, _ in part["edges"]
                             if [a, b] not in part["cut"]
                             for pair in itertools.product(part["members"][a], part["members"][b])]
                fixed = [*map(tuple, answer["joined"] + answer["cut"])]
                self.assertCountEqual(fixed + undecided, pairs)
                self.assertEqual(sum(rule["edges"] for rule in answer["rules"].values()),
                                 len(fixed))
                self.assertFalse(any("repulsion" in part for part in parts))
                self.assertEqual(
                    answer["offset"] + sum(optimum_of(costs_of(part)) for part in parts),
                    len(edges) + optimum_of({pair: -1 if pair in edges else 1 for pair in pairs}))
        self.assertGreater(left, 0)

    def test_the_objective_speaks_of_the_listed_pairs(self):
        flags = (self.write("f", BRIDGE), "--objective", "editing")
        [answer] = self.answers("solve", *flags)
        self.assertEqual((answer["edges"], answer["upper_bound"], answer["cut"]),
                         (7, 1, [["c", "d"]]))
        self.assertRegex(self.cubicut("solve", *flags).stdout, "minimum +1 edit\n")

    def test_a_graph_too_large_for_all_pairs_says_so(self):
        [answer] = self.answers("solve", self.write("f", as_pace(40000, [(1, 2), (2, 3)])))
        self.assertEqual((answer["edges"], answer["upper_bound"], answer["all_pairs"]),
                         (2, 1, False))
        self.assertIn("repulsion 1\n", self.cubicut("convert", "f").stdout)
        self.refuses("799,980,000 pairs", "convert", "f", "f.csv")


class ModularityTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.flags = (self.write("f", BRIDGE), "--objective", "modularity")

    def test_the_cost_is_minus_q_and_exact(self):
        [answer] = self.answers("solve", *self.flags)
        self.assertEqual([answer[key] for key in ("upper_bound", "lower_bound", "tolerance")],
                         [-5 / 14, -5 / 14, 0])
        [coarse] = self.answers("solve", *self.flags, "--resolution", 0.1)
        self.assertEqual((coarse["upper_bound"], len(coarse["clusters"])), (-0.9, 1))

    def test_subproblems_are_in_the_same_unit(self):
        [answer] = self.answers("reduce", *self.flags, "--rules", "separation")
        self.assertTrue(answer["subproblems"])
        self.assertAlmostEqual(answer["offset"] + sum(
            optimum_of(costs_of(part)) for part in answer["subproblems"]), -5 / 14)

    def test_every_output_speaks_of_q(self):
        run = self.cubicut("solve", *self.flags, "--out", "result", "--report", "r.html")
        self.assertRegex(run.stdout, "maximum +modularity Q = 0.357143\n")
        self.assertIn("Q = 0.357143", self.read("r.html"))
        self.assertIn("repels too", self.read("r.html"))
        self.assertIn("Q = 0.357143", self.cubicut("evaluate", *self.flags, "result").stdout)
        self.assertIn("-Q times 98", self.cubicut("convert", *self.flags).stderr)


class RepulsionTest(ProgramTest):
    TEXT = "CUBIC 4\nrepulsion 2\nweight 0 3\n0 1 -inf\n1 2 -9\n2 3 -3\n"

    def test_every_format_keeps_the_optimum(self):
        self.write("f.ccc", self.TEXT)
        for name in ("f.ccc", "g.ccc", "g.pb", "g.json", "g.csv"):
            with self.subTest(name):
                if name != "f.ccc":
                    said = self.cubicut("convert", "f.ccc", name).stderr
                    self.assertEqual("no repulsion" in said, name == "g.csv")
                [answer] = self.answers("solve", name)
                self.assertEqual(answer["upper_bound"], 5)

    def test_unlisted_pairs_repel(self):
        self.write("f", "u,v,score\na,b,3\nb,c,2\n")
        for unlisted, cost in ((-1, -4), (-9, -3)):
            [answer] = self.answers("solve", "f", "--unlisted", unlisted)
            self.assertEqual(answer["upper_bound"], cost)

    def test_evaluate_names_a_pair_that_is_parted(self):
        run = self.cubicut("evaluate", self.write("f", self.TEXT), "-", stdin="0 1 2 3\n")
        self.assertIn("parts nodes 0 and 1, which must always be together", run.stderr)


class StartTest(ProgramTest):
    def test_the_distance_from_the_optimum_is_said(self):
        flags = (self.write("f", BRIDGE), "--objective", "editing", "--start", "labels")
        self.write("labels", "a x\nb x\nc x\nd x\ne y\nf y\n")
        [answer] = self.answers("solve", *flags)
        self.assertEqual([answer[key] for key in ("start_cost", "start_gap", "upper_bound")],
                         [4, 0.75, 1])
        self.assertRegex(self.cubicut("solve", *flags, "--out", "result").stdout,
                         "start +4 edits, 3 from the optimum, a gap of 75.0%\n")
        again = self.cubicut("solve", *flags[:4], "result")
        self.assertIn("1 edit, which is optimal", again.stdout)

    def test_the_result_is_never_worse_than_the_start(self):
        costs = noise(60, 1)
        self.write("f", as_ccc(60, costs))
        [first] = self.answers("solve", "f", "--gap", "90%")
        self.assertEqual(first["status"], "gap")
        self.assertLessEqual(first["upper_bound"] - first["lower_bound"],
                             0.9 * -first["lower_bound"])
        labels = labels_of(first["clusters"])
        [second] = self.answers("solve", "f", "--start", "-", "--time-limit", 0,
                                stdin="".join(f"{v},{label}\n" for v, label in labels.items()))
        self.assertEqual(second["start_cost"], cost_of(costs, labels))
        self.assertLessEqual(second["upper_bound"], second["start_cost"])

    def test_a_start_that_does_not_fit_is_refused(self):
        self.write("f", "u,v,cost\nAda,Bo,inf\nBo,Cy,-1\n")
        for labels, message in (("Ada 1\nBo 2\n", 'node "Cy" has none'),
                                ("Ada 1\nBo 2\nDi 3\n", 'labels:3: "Di" is none of'),
                                ("Ada 1\nBo 1\nCy 2\n", 'labels joins "Ada" and "Bo", which must')):
            self.refuses(message, "solve", "f", "--start", self.write("labels", labels))
        self.refuses("nowhere: cannot read", "solve", "f", "--start", "nowhere")
        self.refuses("needs bounds", "reduce", "f", "--start", "labels", "--rules", "paper", code=2)
        self.refuses("0.01 or 1%", "solve", "f", "--gap", 5, code=2)


if __name__ == "__main__":
    unittest.main()
