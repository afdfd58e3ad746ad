"""Topics and their prerequisites: the paper's knowledge dependency graph."""

from collections.abc import Iterable, Mapping, Sequence

import networkx as nx
import numpy as np

from assembly.arrays import Flags, Floats, Ints, freeze, pack, unpack
from assembly.errors import CycleError, InputError
from assembly.wording import listed, shown

MAX_TOPICS = 2_000
_MOST_BACKWARDS = 0.25  # of the prerequisites; with more, the topics are in some other order, such as by name


class TopicGraph:
    """A course's topics, and which needs which.

    Args:
        prerequisites: For each topic's id, the ids of the topics that it needs. In teaching order.
        names: Names to use in messages, by id.
        units: The name of each topic's unit, by id. Topics with none count as one more unit.

    Raises:
        CycleError: The prerequisites form a cycle.
        InputError: A prerequisite is not a topic, or there are too many topics.
    """

    def __init__(
        self,
        prerequisites: Mapping[str, Sequence[str]],
        names: Mapping[str, str] | None = None,
        units: Mapping[str, str] | None = None,
    ) -> None:
        self.topics = tuple(prerequisites)
        self.position = {topic: position for position, topic in enumerate(self.topics)}
        self._names = dict(names or {})
        self._edges = self._checked_edges(prerequisites)
        self._layers: dict[str, int] = {}
        # Row t holds topic t and all that it builds on.
        self.closure = pack(np.eye(len(self.topics), dtype=bool))
        for layer, topics in enumerate(nx.topological_generations(self._edges)):
            for topic in topics:
                self._layers[topic] = layer
                for needed in prerequisites[topic]:
                    self.closure[self.position[topic]] |= self.closure[self.position[needed]]
        self._units = {topic: (units or {}).get(topic) or "" for topic in self.topics}
        numbers = {unit: number for number, unit in enumerate(dict.fromkeys(self._units.values()))}
        self.units = tuple(filter(None, numbers))  # their names, in teaching order
        self.unit_numbers: Ints = np.array([numbers[unit] for unit in self._units.values()], dtype=np.int64)
        self.teaching_order: Ints = self._find_teaching_order()  # positions of topics
        freeze(self)

    def _find_teaching_order(self) -> Ints:
        """Follow the order given, unless there are no units and it ignores the prerequisites."""
        edges = self._edges.edges
        backwards = sum(self.position[needed] > self.position[topic] for needed, topic in edges)
        if self.units or backwards <= _MOST_BACKWARDS * len(edges):
            return np.argsort(self.unit_numbers, kind="stable")
        # Teach next what the last topic made possible, so that related topics stay side by side.
        waiting = dict(self._edges.in_degree)
        ready, order = [topic for topic in reversed(self.topics) if not waiting[topic]], []
        while ready:
            order.append(self.position[taught := ready.pop()])
            for topic in reversed(list(self._edges.successors(taught))):
                waiting[topic] -= 1
                if not waiting[topic]:
                    ready.append(topic)
        return np.array(order, dtype=np.int64)

    def _checked_edges(self, prerequisites: Mapping[str, Sequence[str]]) -> "nx.DiGraph[str]":
        if len(self.topics) > MAX_TOPICS:
            message = f"A course holds at most {MAX_TOPICS:,} topics, not {len(self.topics):,}."
            raise InputError({"topics": message})
        pairs = [(needed, topic) for topic in self.topics for needed in prerequisites[topic]]
        unknown = [f"{self.name(topic)} needs {shown(id)}" for id, topic in pairs if id not in self.position]
        if unknown:
            raise InputError({"prerequisites": f"A prerequisite is not a known topic: {listed(unknown)}."})
        edges: nx.DiGraph[str] = nx.DiGraph()
        edges.add_nodes_from(self.topics)
        edges.add_edges_from(pairs)
        if not nx.is_directed_acyclic_graph(edges):
            cycle = next(nx.simple_cycles(edges))
            start = cycle.index(min(cycle, key=self.position.__getitem__))
            raise CycleError(cycle[start:] + cycle[: start + 1], self._names)
        return edges

    def name(self, id: str) -> str:
        """Return a topic's name, or else its id."""
        return self._names.get(id) or id

    def unit(self, id: str) -> str:
        """Return the name of a topic's unit; empty if it has none."""
        return self._units[id]

    def with_prerequisites(self, ids: Iterable[str]) -> set[str]:
        """Return these topics and all that they build on."""
        return {self.topics[position] for position in np.flatnonzero(self.covered_by(ids))}

    def layers(self) -> dict[str, int]:
        """Return the length of the longest chain of prerequisites below each topic."""
        return {topic: self._layers[topic] for topic in self.topics}

    def covered_by(self, ids: Iterable[str]) -> Flags:
        """Flag these topics and all that they build on."""
        ids = list(ids)
        if unknown := [shown(id) for id in ids if id not in self.position]:
            raise InputError({"topics": f"The course has no topic {listed(unknown)}."})
        rows = self.closure[[self.position[id] for id in ids]]
        return unpack(np.bitwise_or.reduce(rows, axis=0), len(self.topics))

    def importance(self, key_topics: Sequence[str], scope: Flags, decay: float) -> Floats:
        """Return each topic's share of the emphasis (β), which decays with each edge from a key topic."""
        weights = np.zeros(len(self.topics))
        if not key_topics:
            return weights
        inside = nx.Graph((a, b) for a, b in self._edges.edges if scope[self.position[b]])
        inside.add_nodes_from(key_topics)
        for distance, topics in enumerate(nx.bfs_layers(inside, list(key_topics))):
            weights[[self.position[topic] for topic in topics]] = decay**distance
        return weights / weights.sum()
