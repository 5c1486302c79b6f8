"""Seconds that pandas.read_csv takes for a file, at its best of two runs."""
import json
import sys
import timeit

import pandas

seconds = min(timeit.repeat(lambda: pandas.read_csv(sys.argv[1]), number=1, repeat=2))
print(json.dumps({"seconds": seconds}))
