# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the public Python API, with its signatures and docstrings, whether compiled or not."""

import importlib
import inspect
import pkgutil
import re
from dataclasses import dataclass, field
from functools import cached_property
from types import ModuleType, WrapperDescriptorType
from typing import Any, Iterator, List

PACKAGE = "gnuradio.shaping"
NOT_PUBLIC = ("cli", "shaping_python")  # the package itself exports what is public of the latter


@dataclass
class Entry:
    """A class, a function, a property or a constant. A class has its constructor's signatures."""

    name: str
    kind: str
    text: str = ""
    signatures: List[str] = field(default_factory=list)  # what follows the name
    arguments: List[str] = field(default_factory=list)
    members: List["Entry"] = field(default_factory=list)
    bases: List[str] = field(default_factory=list)


def modules(name: str = PACKAGE) -> Iterator[ModuleType]:
    module = importlib.import_module(name)
    yield module
    for child in pkgutil.iter_modules(getattr(module, "__path__", [])):
        if not child.name.startswith("_") and child.name not in NOT_PUBLIC:
            yield from modules(f"{name}.{child.name}")


def function_entry(name: str, function: Any) -> Entry:
    text = inspect.cleandoc(function.__doc__ or "")
    if inspect.isfunction(inspect.unwrap(function)) or inspect.ismethod(function):
        signature = inspect.signature(function)
        kept = [each for each in signature.parameters.values() if each.name not in ("self", "cls")]
        return Entry(name, "function", text, [str(signature.replace(parameters=kept))],
                     [each.name for each in kept])
    # pybind11 writes the signature of each overload into the docstring.
    line = re.compile(r"^(?:\d+\. )?\w*(\(.*\) -> .*)$", re.MULTILINE)
    signatures = [re.sub(r"^\(self: [\w.]+(, )?", "(", found) for found in line.findall(text)]
    text = re.sub(r"\A\w+\(\*args, \*\*kwargs\)\nOverloaded function.", "", line.sub("", text))
    return Entry(name, "function", text.strip(), signatures,
                 re.findall(r"(?:\(|, )(\w+): ", " ".join(signatures)))


def property_entry(name: str, member: Any) -> Entry:
    getter = function_entry(name, member.fget if isinstance(member, property) else member.func)
    return Entry(name, "property", inspect.cleandoc(member.__doc__ or ""),
                 [": " + each.partition(" -> ")[2] for each in getter.signatures])


def class_entry(name: str, of: type) -> Entry:
    """What the class inherits is listed with it only if that base is ours and has no page."""
    entry = Entry(name, "class", inspect.cleandoc(of.__doc__ or ""))
    if entry.text.startswith(f"{name}("):  # a dataclass writes this if it has no docstring
        entry.text = ""
    exported = [getattr(module, each) for module in modules() for each in module.__all__]
    hidden = [base for base in of.__mro__[1:]
              if base.__module__.startswith(PACKAGE) and not any(base is e for e in exported)]
    entry.bases = [f"{base.__module__}.{base.__name__}" for base in of.__bases__
                   if base not in hidden and "builtins" not in base.__module__]
    members = {key: value for base in reversed([of, *hidden]) for key, value in vars(base).items()}
    for key, member in members.items():
        if key == "__init__" and not isinstance(member, WrapperDescriptorType):
            constructor = function_entry(key, member)
            entry.signatures = [each.rpartition(" -> ")[0] or each
                                for each in constructor.signatures]
            entry.arguments = constructor.arguments
            entry.text = f"{entry.text}\n\n{constructor.text}".strip()
        elif key.startswith("_") or key in getattr(of, "__dataclass_fields__", ()):
            continue
        elif isinstance(member, (property, cached_property)):
            entry.members.append(property_entry(key, member))
        elif callable(getattr(of, key)):
            entry.members.append(function_entry(key, getattr(of, key)))
    return entry


def entries(module: ModuleType) -> Iterator[Entry]:
    for name in sorted(set(module.__all__) - {"__version__"}):
        value = getattr(module, name)
        if inspect.isclass(value):
            yield class_entry(name, value)
        elif callable(value):
            yield function_entry(name, value)
        else:
            yield Entry(name, "constant", repr(value))
