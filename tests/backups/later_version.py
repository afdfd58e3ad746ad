"""The command line of a later Testbank: today's migrations and three more. BROKEN makes the last one fail."""

import os

from django.db import migrations, models
from django.db.migrations.loader import MigrationLoader

from testbank import cli


def fill(apps, editor):
    for course in apps.get_model("testbank", "Course").objects.all():
        apps.get_model("testbank", "Term").objects.create(course=course, title=f"{course.title} I")


def fail_if_asked(apps, editor):
    if os.environ.get("BROKEN"):
        editor.execute("SELECT * FROM absent_table")


TERM = [
    ("id", models.BigAutoField(primary_key=True)),
    ("course", models.ForeignKey("testbank.course", models.CASCADE)),
    ("title", models.TextField()),
]
LATER = {
    "9001_terms": [
        migrations.RenameField("course", "name", "title"),
        migrations.CreateModel("Term", TERM),
    ],
    "9002_fill_terms": [migrations.RunPython(fill)],
    "9003_weeks": [
        migrations.AddField("term", "weeks", models.IntegerField(default=12)),
        migrations.RunPython(fail_if_asked),
    ],
}


def load_with_later(loader, load_disk=MigrationLoader.load_disk):
    load_disk(loader)
    last = max(key for key in loader.disk_migrations if key[0] == "testbank")
    for name, operations in LATER.items():
        migration = migrations.Migration(name, "testbank")
        migration.dependencies, migration.operations = [last], operations
        last = ("testbank", name)
        loader.disk_migrations[last] = migration


if __name__ == "__main__":
    MigrationLoader.load_disk = load_with_later
    cli.main()
