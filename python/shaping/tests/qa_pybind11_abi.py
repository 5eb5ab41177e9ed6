# SPDX-License-Identifier: GPL-3.0-or-later
"""Our bindings get GNU Radio's pybind11 ABI tag, or CMake and the doctor name both tags."""

import json
import os
import sys

from gnuradio import gr_unittest
from installed import InstalledCase
from support import ROOT, Case

PROJECT = f"""
cmake_minimum_required(VERSION 3.18)
project(probe CXX)
set(Gnuradio_DIR ${{PROJECT_SOURCE_DIR}})
set(PYTHON_EXECUTABLE "{sys.executable}")
include("{ROOT}/cmake/python.cmake")
include("{ROOT}/cmake/pybind11.cmake")
message(STATUS "the tag is <${{shaping_pybind11_abi}}>")
"""
PATCHED_MACRO = """
# PYBIND11_INTERNALS_VERSION=98 is only a comment.
target_compile_definitions(${name}_python PUBLIC PYBIND11_COMPILER_TYPE="" PYBIND11_BUILD_ABI=""
    PYBIND11_STDLIB="" PYBIND11_INTERNALS_VERSION=99)
"""


class Configure(Case):
    def test_a_gnuradio_with_a_tag_of_its_own(self):
        def configure(status):
            result = self.call("cmake", "-B", "build", status=status,
                               env={**os.environ, "PYTHONPATH": str(self.folder)})
            return " ".join((result.stdout + result.stderr).decode().split())

        (self.folder / "gnuradio/gr").mkdir(parents=True)
        self.write("gnuradio/__init__.py", b"")
        self.write("gnuradio/gr/gr_python.py", b"'__pybind11_internals_v99__'")
        self.write("CMakeLists.txt", PROJECT.encode())
        self.assertRegex(configure(1), r"the pybind11 ABI v99, but pybind11 .* gives v\d+_\w+\.")
        self.write("GrPybind.cmake", PATCHED_MACRO.encode())
        self.assertIn("the tag is <v99>", configure(0))


class Doctor(InstalledCase):
    def check(self, status):
        result = self.call(self.prefix / "bin/gr_shaping", "doctor", "--json", env=self.env,
                           status=status)
        return next(c for c in json.loads(result.stdout)["checks"] if c["name"] == "pybind11")

    def test_a_gnuradio_that_has_changed_since_the_build(self):
        record = next(self.prefix.rglob("build.json"))
        built = json.loads(record.read_text())
        bindings = next(self.prefix.rglob("shaping_python*.so")).read_bytes()
        self.assertTrue(f"__pybind11_internals_{built['pybind11']}__".encode() in bindings)
        self.assertTrue(self.check(0)["ok"])

        record.write_text(json.dumps({**built, "pybind11": "v3_other"}))
        check = self.check(1)
        self.assertEqual(check["found"],
                         f"GNU Radio has the ABI {built['pybind11']}, built for v3_other")
        self.assertIn("install the pybind11 that GNU Radio was built with", check["fix"])


if __name__ == "__main__":
    gr_unittest.main()
