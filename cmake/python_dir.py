# SPDX-License-Identifier: GPL-3.0-or-later
"""Print the folder, relative to the given prefix, that Python packages belong in.

sysconfig cannot be asked: on Debian its answer for /usr is a folder that Python does not search.
"""

import site
import sys
from pathlib import Path


def packages_folder(prefix: Path) -> Path:
    for folder in map(Path, site.getsitepackages()):
        if prefix / "lib" in folder.parents or prefix / "lib64" in folder.parents:
            return folder.relative_to(prefix)
    # The form that Python searches under ~/.local.
    return Path("lib", "python{}.{}".format(*sys.version_info), "site-packages")


if __name__ == "__main__":
    print(packages_folder(Path(sys.argv[1])))
