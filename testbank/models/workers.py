from django.db import models


class WorkerBeat(models.Model):
    created = models.DateTimeField(auto_now_add=True)
