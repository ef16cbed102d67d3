"""Print pip constraints that pin what users install to the lower bounds in pyproject.toml."""

import tomllib
from pathlib import Path

from packaging.requirements import Requirement

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text())["project"]
extras = project["optional-dependencies"]
for line in [*project["dependencies"], *extras["ibm"], *extras["learn"], *extras["dask"]]:
    requirement = Requirement(line)
    (bound,) = (clause.version for clause in requirement.specifier if clause.operator == ">=")
    print(f"{requirement.name}=={bound}")
