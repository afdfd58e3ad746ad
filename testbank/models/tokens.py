from django.db import models


class ApiToken(models.Model):
    created = models.DateTimeField(auto_now_add=True)
