from itertools import combinations

import networkx as nx
from hypothesis import given, settings
from hypothesis import strategies as st

from frontend.views.core.topic_graph import (
    MAX_DRAWN,
    NODE_HEIGHT,
    NODE_WIDTH,
    build_network,
    draw_graph,
    find_neighbourhood,
)
from testbank.content import TopicEntry


def topics_of(needs):
    return [TopicEntry(id, id, tuple(required)) for id, required in needs.items()]


@settings(max_examples=30)
@given(st.lists(st.sets(st.integers(0, 20), max_size=3), min_size=1, max_size=25))
def test_topics_never_overlap_and_stand_below_what_they_need(picks):
    topics = topics_of({str(n): [str(m) for m in pick if m < n] for n, pick in enumerate(picks)})
    drawing = draw_graph(topics)
    nodes = {node.id: node for node in drawing.nodes}
    drawn = {(edge.required, edge.topic) for edge in drawing.edges}
    assert drawn == set(nx.transitive_reduction(build_network(topics)).edges)
    assert len(drawn) + drawing.implied == sum(len(topic.prerequisites) for topic in topics)
    assert all(nodes[edge.required].y + NODE_HEIGHT < nodes[edge.topic].y for edge in drawing.edges)
    assert all(a.y != b.y or abs(a.x - b.x) > NODE_WIDTH for a, b in combinations(drawing.nodes, 2))
    assert all(0 <= node.x <= drawing.width - NODE_WIDTH for node in drawing.nodes)


def test_a_needless_crossing_is_undone():
    x = {node.id: node.x for node in draw_graph(topics_of({"a": "", "b": "", "c": "b", "d": "a"})).nodes}
    assert (x["a"] < x["b"]) == (x["d"] < x["c"])


def test_a_crowded_neighbourhood_keeps_both_sides():
    hub = topics_of({"root": [], "hub": ["root"]} | {str(n): ["hub"] for n in range(80)})
    near = [topic.id for topic in find_neighbourhood(hub, "hub", size=10)]
    assert (near[:2], len(near)) == (["root", "hub"], 10)


def test_a_large_graph_is_drawn_by_neighbourhood():
    chain = topics_of({str(n): [str(n - 1)] if n else [] for n in range(MAX_DRAWN + 1)})
    assert draw_graph(chain) is None
    assert [node.id for node in draw_graph(find_neighbourhood(chain, "9")).nodes] == [
        "7",
        "8",
        "9",
        "10",
        "11",
    ]
