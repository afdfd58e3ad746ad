"""The workers' heartbeats."""

from datetime import timedelta

from django.db import models
from django.db.models.functions import Now

SILENT_FOR = timedelta(seconds=30)


class WorkerBeats(models.QuerySet["WorkerBeat"]):
    """Workers, alive or not."""

    def alive(self) -> "WorkerBeats":
        """Keep the workers that have been heard from within SILENT_FOR."""
        return self.filter(seen__gte=Now() - SILENT_FOR)


class WorkerBeat(models.Model):
    """A worker's last sign of life, by the database's clock, since the machines' own may differ."""

    name = models.CharField(max_length=300, unique=True)
    queues = models.JSONField(default=list)
    concurrency = models.PositiveSmallIntegerField(default=1)
    created = models.DateTimeField(auto_now_add=True)
    seen = models.DateTimeField(db_default=Now())

    objects = WorkerBeats.as_manager()

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name
