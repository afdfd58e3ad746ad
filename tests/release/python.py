"""Describe the public Python names: signatures, fields, members, and the shapes of results."""

import dataclasses
import inspect
import json
import pkgutil
import re
from collections.abc import Mapping
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import assembly
from assembly.similarity import similar_pairs
from testbank.errors import Invalid
from tests.release.comparing import REQUIRES
from tests.release.manual import read_manual

# What the manual shows. Add to these before recording a release whose manual shows more.
WHOLE_MODULES = ("assembly", "testbank.content", "testbank.printing")
NAMES = (
    "assembly.similarity.similar_pairs",
    "assembly.solvers.genetic.Settings",
    "benchmarks.simulator.simulate",
    "testbank.celery.app",
    "testbank.cli.main",
    "testbank.errors.Invalid",
    "testbank.settings",
    "testbank.wsgi.application",
)
RUN = "python -m "


def describe(earlier=()):
    """Return the description of each name that is public today, or is `earlier` and can be imported."""
    names = {*earlier, *NAMES, *_list_benchmarks()}
    found = {name: _describe_shape(sample) for name, sample in _make_samples().items()}
    for module in map(import_module, WHOLE_MODULES):
        names |= {f"{module.__name__}.{name}" for name in _list_public_names(module)}
        if hasattr(module, "__all__"):
            found[f"{module.__name__}.__all__"] = list(module.__all__)
    for name in names - found.keys():
        try:
            found[name] = _describe_program(name) if name.startswith(RUN) else describe_value(_import(name))
        except (ImportError, AttributeError):
            continue  # the comparison names it as gone
    return dict(sorted(found.items()))


def _import(name):
    if "(" in name:
        raise ImportError(f"No sample is made for {name}")
    return pkgutil.resolve_name(name)


def _list_public_names(module):
    if hasattr(module, "__all__"):
        return module.__all__
    return [
        name
        for name, value in vars(module).items()
        if not name.startswith("_")
        and (name.isupper() or getattr(value, "__module__", "").startswith(module.__name__))
    ]


def _list_benchmarks():
    manual = read_manual()
    names = re.findall(r"python -m benchmarks\.(\w+)", manual)
    for rows in re.findall(r"^\| `python -m benchmarks\.…`.*\n((?:\|.*\n)+)", manual, re.M):
        names += re.findall(r"^\| `(\w+)`", rows, re.M)
    return [f"{RUN}benchmarks.{name}" for name in names]


def _describe_program(command):
    """It is read and not run, since a benchmark takes minutes."""
    if not (spec := find_spec(command.removeprefix(RUN))):
        raise ImportError(command)
    if spec.submodule_search_locations:
        return ["runs"] if find_spec(f"{spec.name}.__main__") else []
    return ["runs"] if '__name__ == "__main__"' in Path(spec.origin).read_text(encoding="utf-8") else []


def _make_samples():
    """Return objects whose attributes no class declares, or whose classes the manual does not name."""
    graph = assembly.TopicGraph({"limits": []})
    bank = assembly.Bank(graph, [assembly.Question(id, ["limits"], 1, 1, text=id) for id in "ab"])
    blueprint = assembly.Blueprint.from_dict({"length": 1, "difficulty": 0.5})
    [conflict] = assembly.solve(bank, blueprint.changed({"rules.points": [5, 6]})).conflicts
    return {
        "assembly.Bank()": bank,
        "assembly.Blueprint().rules": blueprint.rules,
        "assembly.Blueprint().search": blueprint.search,
        "assembly.CycleError()": assembly.CycleError(["a", "a"]),
        "assembly.InputError()": assembly.InputError({}),
        "assembly.TopicGraph()": graph,
        "assembly.explain()": assembly.explain(bank, blueprint, ["a"]),
        "assembly.similarity.similar_pairs()[0]": similar_pairs(["Find the limit."] * 2)[0],
        "assembly.solve().conflicts[0]": conflict,
        "assembly.solve().conflicts[0].fix": conflict.fix,
        "assembly.solve().forms[0]": assembly.solve(bank, blueprint).forms[0],
        "assembly.survey()": assembly.survey(bank, blueprint),
        "assembly.swaps()[0]": assembly.swaps(bank, blueprint, ["a"], "a")[0],
        "testbank.errors.Invalid()": Invalid("No."),
    }


def _describe_shape(sample):
    if isinstance(sample, dict):
        return list(_list_keys(sample))
    if isinstance(sample, tuple):
        return [f"a tuple of {len(sample)}", *(f"[{n}] is .{name}" for n, name in enumerate(sample._fields))]
    names = (name for name in dir(sample) if not name.startswith("_") and not hasattr(Exception, name))
    return [f".{name}" for name in names if not inspect.ismethod(getattr(sample, name))]


def _list_keys(value, path=""):
    if isinstance(value, list) and value:
        yield from _list_keys(value[0], f"{path}[0]")
    elif isinstance(value, dict):
        for key, each in value.items():
            yield f"{path}[{key}]"
            yield from _list_keys(each, f"{path}[{key}]")


def describe_value(value):
    if inspect.isclass(value):
        return _describe_class(value)
    if inspect.isroutine(value):
        return _describe_parameters(inspect.signature(value).parameters.values())
    if isinstance(value, Mapping):
        return ["a mapping", *(f"has {key}" for key in value)]
    if isinstance(value, tuple):
        return ["a tuple", *(f"has {member}" for member in value)]
    if isinstance(value, int | float | str | re.Pattern):
        return [f"a constant {type(value).__name__}"]
    return ["callable"] if callable(value) else []


def _describe_class(cls):
    fields = dataclasses.fields(cls) if dataclasses.is_dataclass(cls) else ()
    made = {field.name: field.default_factory() for field in fields if callable(field.default_factory)}
    found = {
        "is": [base.__name__ for base in cls.__mro__[1:] if issubclass(base, Exception | tuple)],
        "attributes": [field.name for field in fields] or list(getattr(cls, "_fields", ())),
        "()": _describe_parameters(
            each.replace(default=made.get(each.name, each.default))
            for each in inspect.signature(cls).parameters.values()
        ),
    }
    found["is"] += ["dataclass"] if fields else []
    for name, member in inspect.getmembers(cls):
        if name.startswith("_") and name not in ("__len__", "__iter__", "__getitem__", "__contains__"):
            continue
        if inspect.isfunction(member) or inspect.ismethod(member):
            parameters = inspect.signature(member).parameters.values()
            found[f"{name}()"] = _describe_parameters(each for each in parameters if each.name != "self")
        elif not (inspect.isroutine(member) or hasattr(Exception, name) or name in found["attributes"]):
            found["attributes"].append(name)
    return {name: promises for name, promises in found.items() if promises != []}


def _describe_parameters(parameters):
    found, required = {}, []
    for position, each in enumerate(parameters, 1):
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            found["*" if each.kind == each.VAR_POSITIONAL else "**"] = []
            continue
        found[each.name] = promises = [f"position {position}"] if each.kind != each.KEYWORD_ONLY else []
        promises += ["keyword"] if each.kind != each.POSITIONAL_ONLY else []
        if each.default is each.empty:
            required.append(each.name)
        else:
            promises.append(f"default {json.dumps(each.default, default=_name_default)}")
    return found | ({REQUIRES: required} if required else {})


def _name_default(value):
    """By value, so that a string may become a member of a StrEnum, and a dataclass may gain fields."""
    if isinstance(value, Mapping):
        return dict(value)
    return f"{type(value).__name__}()" if value == type(value)() else repr(value)
