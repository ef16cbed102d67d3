"""Three experts rank three suppliers. The data is made up.

The same from a shell: qzn rank suppliers.csv --range price=800:1500 --report suppliers.html
"""

from pathlib import Path

import qzn

offers = qzn.read(Path(__file__).with_name("suppliers.csv"))
ranking = qzn.rank(offers, ranges={"price": (800, 1500)})
print(f"First: {', '.join(ranking.leaders)}")
for limits in ranking.sensitivity:
    print(f"The weight of {limits.criterion} may go from {limits.low:.2f} to {limits.high:.2f}.")
qzn.write(ranking, "suppliers.html")
