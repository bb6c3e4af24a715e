"""All that a release offered is still there. tests/package holds its headers and targets."""

import shutil
import unittest
from pathlib import Path

from surface import api, harness, surface

RECORDS = sorted(Path(__file__).parent.glob("[0-9]*.txt"))


class ReleaseTest(unittest.TestCase):
    def test_nothing_released_is_lost(self):
        present = surface(harness.ROOT)
        self.assertTrue(RECORDS)
        for record in RECORDS:
            lost = sorted(set(record.read_text().splitlines()) - present)
            self.assertFalse(lost, f"lost since {record.stem}:\n" + "\n".join(lost))

    def test_a_changed_api_is_noticed(self):
        root = shutil.copytree(harness.ROOT / "proto", harness.SCRATCH / "changed")
        file, whole = root / "cubicut/v1/reducer.proto", set(api(root))
        text = file.read_text()
        for old, new, lost in (
                ("bool solve = 3", "bool solve = 99", "field Options.solve 3 bool"),
                ("double lower", "float lower", "field Bounds.lower 1 double"),
                ("REDUCED = 2", "SHRUNK = 2", "enum Summary.Status.REDUCED 2")):
            file.write_text(text.replace(old, new))
            self.assertEqual(whole - set(api(root)), {lost})


if __name__ == "__main__":
    unittest.main()
