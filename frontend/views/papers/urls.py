"""The routes for assembling, adjusting and sharing papers."""

from django.urls import include, path

from frontend.views.papers import (
    adjusting,
    hand_picking,
    managing,
    new_paper,
    paper_page,
    saved_blueprints,
    sharing,
)

course_routes = [
    path("papers/new/", new_paper.ask_for_paper, name="new-paper"),
    path("papers/new/survey/", new_paper.show_survey, name="survey"),
    path("papers/new/questions/", new_paper.find_questions, name="find-questions"),
    path("papers/ticked/", hand_picking.show_ticked, name="ticked-questions"),
]
paper_routes = [
    path("", paper_page.show_paper, name="paper"),
    path("copy/", managing.copy_paper, name="copy-paper"),
    path("delete/", managing.delete_paper, name="delete-paper"),
    path("fix/<int:number>/", managing.apply_fix, name="fix-paper"),
    path("pick/<int:number>/", managing.pick_alternative, name="pick-alternative"),
    path("another/", managing.request_another, name="another-paper"),
    path("finalise/", managing.finalise_paper, name="finalise-paper"),
    path("items/<int:item>/pin/", adjusting.pin_item, name="pin-item"),
    path("items/<int:item>/remove/", adjusting.remove_item, name="remove-item"),
    path("items/<int:item>/move/", adjusting.move_item, name="move-item"),
    path("items/<int:item>/points/", adjusting.set_points, name="item-points"),
    path("items/<int:item>/swap/", adjusting.swap_item, name="swap-item"),
    path("items/<int:item>/update/", adjusting.update_item, name="update-item"),
    path("add/", adjusting.add_item, name="add-item"),
    path("order/", adjusting.order_questions, name="order-paper"),
    path("sections/", adjusting.set_sections, name="paper-sections"),
    path("points/", adjusting.set_scale, name="paper-points"),
    path("redo/", adjusting.redo_paper, name="redo-paper"),
    path("undo/", adjusting.undo_change, name="undo-paper"),
    path("blueprint/", saved_blueprints.save_blueprint, name="save-blueprint"),
    path("sharing/", sharing.share_paper, name="share-paper"),
    path("unshare/", sharing.unshare_paper, name="unshare-paper"),
]
urlpatterns = [
    path("blueprints/<int:pk>/delete/", saved_blueprints.delete_blueprint, name="delete-blueprint"),
    path("courses/<str:code>/", include(course_routes)),
    path("papers/<int:pk>/", include(paper_routes)),
]
