from django.db import models


class Invitation(models.Model):
    created = models.DateTimeField(auto_now_add=True)
