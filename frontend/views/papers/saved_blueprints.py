"""Saving a paper's blueprint under a name, and deleting a saved one."""

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from frontend.forms.papers.adjusting import SaveBlueprintForm
from frontend.views.core.access import Request
from frontend.views.papers.adjusting import pass_paper, submit_form
from frontend.views.papers.paper_page import build_paper_url, render_refused_change
from testbank.actions.papers import blueprints
from testbank.models import Blueprint, Paper


@pass_paper
def save_blueprint(request: Request, paper: Paper, number: int) -> HttpResponse:
    """Save a paper's blueprint under a name."""
    form = SaveBlueprintForm(request.POST)
    if not submit_form(form, blueprints.save_blueprint, request.user, paper):
        return render_refused_change(request, paper.pk, number, blueprint_form=form)
    messages.success(
        request, f"The settings are saved as “{form.cleaned_data['name']}”. New paper now offers them."
    )
    return redirect(build_paper_url(paper, number))


@require_POST
def delete_blueprint(request: Request, pk: int) -> HttpResponse:
    """Delete a saved blueprint."""
    blueprint = get_object_or_404(list_saved_blueprints(request), pk=pk)
    name = blueprint.name
    blueprints.delete_blueprint(request.user, blueprint)
    messages.success(request, f"The saved settings “{name}” were deleted.")
    return redirect("new-paper", blueprint.course.code)


def list_saved_blueprints(request: Request) -> QuerySet[Blueprint]:
    """Return the named blueprints that the user may see."""
    return Blueprint.objects.visible_to(request.user).exclude(name="")
