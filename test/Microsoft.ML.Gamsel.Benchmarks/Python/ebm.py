"""Fits InterpretML's EBM to several training tables: python3 ebm.py [--pairs] STEM...

For each stem it reads STEM.train and STEM.test. It writes the test rows' link-scale scores to STEM.scores as float32,
and the fit's processor seconds to STEM.seconds.
"""
import sys
import time
import warnings
from pathlib import Path

PACKAGE_MISSING = 3

try:
    import numpy as np
    import pandas as pd
    from interpret.glassbox import ExplainableBoostingClassifier, ExplainableBoostingRegressor
except ImportError:
    sys.exit(PACKAGE_MISSING)

# The default of 14 takes seven times as long.
OUTER_BAGS = 2


def read_table(path):
    """Reads the format of R/table.R. Each one-hot block becomes one categorical column."""
    with open(path, "rb") as file:
        rows, slots = np.fromfile(file, "<i4", 2)
        cells = np.fromfile(file, "<f4", rows * (slots + 1)).reshape(rows, -1).astype(float)
        last_slots = dict(np.fromfile(file, "<i4").reshape(-1, 2))
    x = cells[:, 1:]
    columns = {}
    slot = 0
    while slot < slots:
        end = last_slots.get(slot, slot) + 1
        columns[f"x{slot}"] = levels(x[:, slot:end]) if slot in last_slots else x[:, slot]
        slot = end
    return pd.DataFrame(columns), cells[:, 0]


def levels(block):
    codes = np.where(block.any(axis=1), block.argmax(axis=1), -1)
    return pd.Categorical.from_codes(codes, [f"level{k}" for k in range(block.shape[1])])


warnings.simplefilter("ignore")
has_pairs = sys.argv[1] == "--pairs"
pairs = {} if has_pairs else {"interactions": 0}
for stem in sys.argv[2 if has_pairs else 1:]:
    features, labels = read_table(stem + ".train")
    test_features, _ = read_table(stem + ".test")
    binary = set(labels) <= {0, 1}
    estimator = ExplainableBoostingClassifier if binary else ExplainableBoostingRegressor
    model = estimator(outer_bags=OUTER_BAGS, n_jobs=1, **pairs)
    start = time.process_time()
    model.fit(features, labels)
    Path(stem + ".seconds").write_text(str(time.process_time() - start))
    scores = model.decision_function(test_features) if binary else model.predict(test_features)
    scores.astype("<f4").tofile(stem + ".scores")
