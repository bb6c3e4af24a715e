"""Merges duplicate records, given a matcher's probability for some of their pairs.

Joining every pair above 0.5 would chain two people together through the vague record r4.
"""

import cubicut
import pandas as pd

records = pd.DataFrame({
    "name": ["Maria Lopez", "María López", "Maria Lopes", "M. Lopez", "Mario Lopez", "Mario Lópes",
             "Wei Chen"],
    "city": ["Lyon", "Lyon", None, None, "Porto", "Porto", "Graz"],
}, index=["r1", "r2", "r3", "r4", "r5", "r6", "r7"])
pairs = pd.DataFrame([
    ("r1", "r2", 0.99), ("r1", "r3", 0.90), ("r2", "r3", 0.85), ("r1", "r4", 0.80),
    ("r2", "r4", 0.70), ("r4", "r5", 0.75), ("r5", "r6", 0.97), ("r1", "r5", 0.05),
    ("r3", "r6", 0.20),
], columns=["left", "right", "match"])

instance = cubicut.Instance.from_frame(pairs, "left", "right", "match", weights="probability",
                                       nodes=records.index)
result = cubicut.solve(instance)
print(result.clusters)
print(records.groupby(result.to_series()).first())
