"""The records of the releases: a folder for each, with a YAML file for each part."""

from pathlib import Path

import yaml

RECORDS = Path(__file__).parent / "records"
INTERFACES = ("routes", "openapi", "commands", "environment", "python")  # each has a module here


def list_releases():
    return sorted(folder.name for folder in RECORDS.glob("*") if folder.is_dir())


def read_part(release, part):
    text = (RECORDS / release / f"{part}.yaml").read_text(encoding="utf-8")
    return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def write_part(release, part, data):
    text = yaml.dump(
        data, None, _Dumper, default_flow_style=None, sort_keys=False, allow_unicode=True, width=120
    )
    (RECORDS / release / f"{part}.yaml").write_text(text, encoding="utf-8")


class _Dumper(yaml.SafeDumper):
    """Writes a repeated value out again, and a text of several lines as a block."""

    def ignore_aliases(self, data):
        return True

    def represent_scalar(self, tag, value, style=None):
        return super().represent_scalar(tag, value, "|" if "\n" in value else style)
