"""The HTML report, and the tables and plots of experiment."""

import base64
import csv
import html
import re
import statistics
import struct
import unittest
import zlib
from xml.etree import ElementTree

from program import EXAMPLES, ProgramTest, as_ccc


class ReportTest(ProgramTest):
    def report(self, *arguments, code=0):
        self.cubicut("reduce", *arguments, "--report", "page.html", code=code)
        page = self.read("page.html")
        self.assertNotRegex(page, r'<script|<link|src=|href="(?!data:)|\bnan\b')
        for drawing in re.findall("<svg.*?</svg>", page, re.DOTALL):
            ElementTree.fromstring(drawing)
        return page

    def test_points_take_the_colour_of_their_cluster(self):
        page = self.report(EXAMPLES / "lines.ccc")
        colours = re.findall(r'<circle [^>]*fill="(.*?)"', page)
        self.assertEqual(list(map(colours.index, colours)), [0] * 5 + [5] * 5 + [10] * 5)
        for heading in ("What each rule fixed", "Bounds and fixed edges over time", "Subproblems"):
            self.assertIn(f"<h2>{heading}</h2>", page)

    def test_names_stay_text(self):
        name = "<script>alert('&')</script>"
        self.write("<b>.csv", f"u,v,cost\n{name},b,-1\nb,c,-1\n{name},c,1\n")
        self.write("points.csv", f"node,x,y\nb,0,0\nc,1,0\n{name},1,1\n")
        for flags in ((), ("--points", "points.csv")):
            page = self.report("<b>.csv", "<i>", "--rules", "separation", *flags, code=1)
            self.assertNotRegex(page, "<b>|<i>")
            self.assertIn(name, html.unescape(page))

    def test_a_large_matrix_is_binned_in_the_order_of_the_clusters(self):
        costs = {(k, k + 2): -1 for k in range(1198)} | {(0, 1199): 1}
        page = self.report(self.write("f", as_ccc(1200, costs)))
        png = base64.b64decode(re.search('base64,(.*?)"', page)[1])
        self.assertEqual(struct.unpack(">II", png[16:24]), (300, 300))
        rows = zlib.decompress(png[png.index(b"IDAT") + 4:])

        def red_less_blue(x, y):
            return rows[901 * y + 3 * x + 1] - rows[901 * y + 3 * x + 3]

        self.assertLess(red_less_blue(150, 150), 0)
        self.assertGreater(red_less_blue(299, 0), 0)
        self.assertEqual(red_less_blue(149, 150), 0)  # Where the even nodes end and the odd begin.

    def test_the_page_may_go_in_the_new_folder(self):
        self.cubicut("solve", self.write("f", "CUBIC 0\n"), "-o", "out", "--report", "out/a.html")
        self.assertIn("0 nodes", self.read("out/a.html"))
        self.refuses("would replace the input", "reduce", "f", "--report", "f")


class ExperimentTest(ProgramTest):
    def test_the_tables_hold_what_reduce_reports(self):
        command = ("experiment", "--study", "density", "--instances", 3, "--rules", "separation")
        self.assertEqual(self.cubicut(*command).stdout.split(), [
            f"experiment/density{ending}" for ending in (".csv", "-runs.csv", "-rules.svg")])
        runs = list(csv.DictReader(self.read("experiment/density-runs.csv").splitlines()))[:3]
        names = [f"partition-56-0.1-0.35-0.5-{seed}" for seed in (1, 2, 3)]
        self.assertEqual([run["instance"] for run in runs], names)
        for name in names:
            self.cubicut("generate", name, "--out", name)
        shares = [1 - result["open_edges"] / result["edges"]
                  for result in self.answers("reduce", *names, "--rules", "separation")]
        rows = list(csv.DictReader(self.read("experiment/density.csv").splitlines()))
        self.assertEqual(len(rows), 3 * 7)
        quartiles = statistics.quantiles(shares, method="inclusive")
        for key, value in zip(("q1", "median", "q3"), quartiles):
            self.assertAlmostEqual(float(rows[0][f"edges_fixed_{key}"]), value, places=5)
        plot = ElementTree.fromstring(self.read("experiment/density-rules.svg"))
        self.assertEqual(len(plot.findall("{*}g/{*}polygon")), 3 * 3)
        self.refuses("--force", *command)


if __name__ == "__main__":
    unittest.main()
