from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("testbank", "0006_grading")]

    operations = [
        migrations.AddField(
            model_name="course",
            name="archived",
            field=models.BooleanField(default=False, help_text="It is kept out of the main list of courses."),
        ),
    ]
