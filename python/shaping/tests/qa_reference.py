# SPDX-License-Identifier: GPL-3.0-or-later
"""The whole public API is documented, in C++ and in Python, and the reference builds."""

import ast
import dataclasses
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from gnuradio import gr_unittest
from gnuradio.shaping import shaping_python

from support import BUILD, ROOT

sys.path.insert(0, str(ROOT / "docs" / "reference"))
import public_api  # noqa: E402
import python_pages  # noqa: E402

NO_REAL_TYPE = re.compile(r"\b(object|handle|arg\d+)\b(?! at 0x)|::|^: $")


def faults(entry, prefix=""):
    name = prefix + entry.name
    if not entry.text:
        yield f"{name} has no docstring"
    for argument in entry.arguments:
        if not re.search(rf"\b{argument}\b", entry.text):
            yield f"{name} does not explain {argument}"
    for signature in entry.signatures:
        if NO_REAL_TYPE.search(signature):
            yield f"{name} shows no real type or name in {signature}"
    for member in entry.members:
        yield from faults(member, name + ".")


def doxygen(folder, *settings):
    """Runs the reference's configuration, and returns the warnings.

    A result needs no comment of its own, since the summary of an accessor already describes it.
    """
    pages = Path(folder, "python.dox")
    pages.write_text("\n".join(python_pages.pages()), encoding="utf-8")
    built = BUILD / "docs" / "reference"
    configuration = (built / "Doxyfile").read_text().replace(str(built), folder)
    done = subprocess.run(["doxygen", "-"], capture_output=True, text=True, check=True, timeout=120,
                          input="\n".join([configuration, "WARN_NO_PARAMDOC = YES", *settings]))
    return [line for line in done.stderr.splitlines()
            if not re.search(r"return type of member .* is not documented", line)]


class qa_reference(gr_unittest.TestCase):
    def assert_none(self, found):
        self.assertEqual(len(found), 0, "\n" + "\n".join(found))

    def test_python_is_documented(self):
        modules = list(public_api.modules())
        self.assertLessEqual({"gnuradio.shaping", "gnuradio.shaping.radios"},
                             {module.__name__ for module in modules})
        self.assert_none([f"{module.__name__} has no docstring"
                          for module in modules if not module.__doc__])
        self.assert_none([fault for module in modules for entry in public_api.entries(module)
                          for fault in faults(entry, module.__name__ + ".")])

    def test_gaps_in_python_are_found(self):
        @dataclasses.dataclass
        class bare:
            size: int

            @property
            def half(self) -> int:
                return self.size // 2

            def grow(self, step: object) -> None:
                """Makes it larger."""

        self.assertEqual(list(faults(public_api.class_entry("bare", bare))), [
            "bare has no docstring", "bare does not explain size", "bare.half has no docstring",
            "bare.grow does not explain step",
            "bare.grow shows no real type or name in (step: object) -> None"])
        compiled = list(faults(public_api.function_entry("f", shaping_python._marginal)))
        self.assertEqual(compiled[:2], ["f has no docstring", "f does not explain arg0"])
        self.assertIn("shows no real type or name", compiled[-1])

    def test_the_stubs_have_the_compiled_names_and_arguments(self):
        stubs = ast.parse((ROOT / "python" / "shaping" / "shaping_python.pyi").read_text())
        classes = {node.name: node for node in stubs.body if isinstance(node, ast.ClassDef)}

        def declared(node):
            """The arguments of each public name in a module or a class."""
            names = {}
            for base in getattr(node, "bases", ()):
                if getattr(base, "id", "").startswith("_"):
                    names.update(declared(classes[base.id]))
            for child in node.body:
                if isinstance(child, ast.AnnAssign):
                    names[child.target.id] = []
                elif isinstance(child, ast.FunctionDef):
                    names[child.name] = [each.arg for each in child.args.args
                                         + child.args.kwonlyargs if each.arg != "self"]
            return {name: arguments for name, arguments in names.items()
                    if not name.startswith("_") or name == "__init__"}

        for entry in public_api.entries(sys.modules["gnuradio.shaping"]):
            if not hasattr(shaping_python, entry.name) or entry.kind == "constant":
                continue
            with self.subTest(entry.name):
                if entry.kind == "function":
                    self.assertEqual(declared(stubs)[entry.name], entry.arguments)
                    continue
                real = {member.name: member.arguments for member in entry.members}
                if entry.signatures:
                    real["__init__"] = entry.arguments
                self.assertEqual(declared(classes[entry.name]), real)

    @unittest.skipUnless(shutil.which("doxygen"), "needs Doxygen")
    def test_the_headers_are_documented_and_the_pages_build(self):
        with tempfile.TemporaryDirectory() as folder:
            self.assert_none(doxygen(folder))
            for page, text in (("index", "API reference"), ("gnuradio_shaping", "prior_llr"),
                               ("gnuradio_shaping_radios", "open_sink"),
                               ("namespacegr_1_1shaping", "choose_link")):
                self.assertIn(text, Path(folder, "html", f"{page}.html").read_text("utf-8"))

    @unittest.skipUnless(shutil.which("doxygen"), "needs Doxygen")
    def test_gaps_in_a_header_are_found(self):
        with tempfile.TemporaryDirectory() as folder:
            header = Path(folder, "gaps.h")
            header.write_text("namespace gr::shaping {\n"
                              "struct bare_class { int size; };\n"
                              "void bare_function();\n"
                              "//! A class.\n"
                              "struct described {\n"
                              "    int bare_member;\n"
                              "    //! A method.\n"
                              "    void bare_parameter(int size);\n"
                              "};\n}\n")
            warnings = "\n".join(doxygen(folder, f'INPUT += "{header}"'))
        for name in ("bare_class", "bare_function", "bare_member", "bare_parameter"):
            self.assertIn(name, warnings)


if __name__ == "__main__":
    gr_unittest.run(qa_reference)
