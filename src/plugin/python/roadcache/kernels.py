"""The parts of the built-in schemes that a plugin may use too. roadcache.h describes each."""

from __future__ import annotations

import ctypes as c
import weakref
from collections.abc import Sequence
from typing import Any

from roadcache._abi import NOBODY, NOTE_CAPACITY, Cell, Kernels, unsigned
from roadcache._node import Mistake, Node, as_bytes


class _Kernel:
    def __init__(self, node: Node) -> None:
        self._api = Kernels.from_address(node._api.kernels)
        self._handle = c.c_void_p()

    def _check(self, status: int) -> None:
        if status:
            raise ValueError(self._api.last_error().decode())

    def _make(self, new: Any, free: Any, *arguments: object) -> None:
        self._check(new(*arguments, c.byref(self._handle)))
        weakref.finalize(self, free, self._handle)


class Popularity(_Kernel):
    """An estimate of how often each name is requested."""

    #: CSPC's: exact counts for the `size` names that were requested last.
    COUNTS = 0
    #: TinyLFU's for a store of `size` entries: counts up to 15, which are halved as they age.
    SKETCH = 1
    #: PPCR's: the count in the coming period of `size` requests.
    FORECAST = 2

    def __init__(self, node: Node, estimator: int, size: int) -> None:
        super().__init__(node)
        arguments = unsigned(estimator, 32, "the estimator"), unsigned(size, 32, "the size")
        self._make(self._api.popularity_new, self._api.popularity_free, *arguments)

    def add(self, key: int) -> None:
        self._check(self._api.popularity_add(self._handle, unsigned(key, 64, "a key")))

    def estimate(self, key: int) -> float:
        out, key = c.c_double(), unsigned(key, 64, "a key")
        self._check(self._api.popularity_estimate(self._handle, key, c.byref(out)))
        return out.value


class Ring(_Kernel):
    """CCMPCH's consistent hashing."""

    def __init__(self, node: Node, nodes: Sequence[int], virtual_nodes: int = 64) -> None:
        super().__init__(node)
        ids = (c.c_uint32 * len(nodes))(*(unsigned(it, 32, "a node's id") for it in nodes))
        points = unsigned(virtual_nodes, 32, "virtual_nodes")
        self._make(self._api.ring_new, self._api.ring_free, ids, len(ids), points)

    def owner(self, key: int) -> int:
        out = c.c_uint32()
        self._check(self._api.ring_owner(self._handle, unsigned(key, 64, "a key"), c.byref(out)))
        return out.value


class Ppm(_Kernel):
    """CCMPCH's prediction of a vehicle's next cell of a grid."""

    def __init__(self, node: Node) -> None:
        super().__init__(node)
        self._make(self._api.ppm_new, self._api.ppm_free)

    def observe(self, x: int, y: int) -> None:
        cell = Cell(x, y)
        if (cell.x, cell.y) != (x, y):
            raise ValueError(f"the cell ({x}, {y}) does not fit 32 bits")
        self._check(self._api.ppm_observe(self._handle, cell))

    def end_trip(self) -> None:
        self._check(self._api.ppm_end_trip(self._handle))

    def predict(self) -> tuple[tuple[int, int], float] | None:
        """The likeliest next cell, and its chance. None before a trip's first cell."""
        cell, chance = Cell(), c.c_double()
        self._check(self._api.ppm_predict(self._handle, c.byref(cell), c.byref(chance)))
        return ((cell.x, cell.y), chance.value) if chance.value else None


class Hmm(_Kernel):
    """CCSAMP's forecast: a hidden Markov model of three states, which show the symbols 0 to 2."""

    def __init__(self, node: Node) -> None:
        super().__init__(node)
        self._make(self._api.hmm_new, self._api.hmm_free)

    def observe(self, symbol: int) -> None:
        self._check(self._api.hmm_observe(self._handle, unsigned(symbol, 32, "a symbol")))

    def end_trip(self) -> None:
        self._check(self._api.hmm_end_trip(self._handle))

    def learn(self) -> None:
        """One round of re-estimation, over all that was observed."""
        self._check(self._api.hmm_learn(self._handle))

    def chance_within(self, symbol: int, steps: int) -> float:
        out, wish = c.c_double(), (unsigned(symbol, 32, "a symbol"), unsigned(steps, 32, "steps"))
        self._check(self._api.hmm_chance_within(self._handle, *wish, c.byref(out)))
        return out.value


class Election(_Kernel):
    """CSCoC's election of cluster heads. Its scheme passes the three hooks of these names on."""

    def __init__(
        self,
        node: Node,
        length_m: float = 50,
        heading_deg: float = 45,
        missed: int = 3,
        apply_wait_s: float = 0.1,
    ) -> None:
        super().__init__(node)
        rules = length_m, heading_deg, unsigned(missed, 32, "missed"), apply_wait_s
        self._handle.value = self._api.election_new(node._raw, *rules)
        if not self._handle:
            raise Mistake
        weakref.finalize(self, self._api.election_free, self._handle)

    def write_beacon(self, node: Node) -> bytes:
        note = c.create_string_buffer(NOTE_CAPACITY)
        size = self._api.election_write_beacon(self._handle, node._raw, note)
        return note.raw[:size]

    def on_message(self, node: Node, sender: int, message: bytes) -> bool:
        sender, message = unsigned(sender, 32, "a node's id"), as_bytes(message)
        call = self._api.election_on_message
        return bool(call(self._handle, node._raw, sender, message, len(message)))

    def on_timer(self, node: Node) -> None:
        self._api.election_on_timer(self._handle, node._raw)

    def head(self, node: Node) -> int | None:
        """The vehicle's head, which may be itself."""
        head: int = self._api.election_head(self._handle, node._raw)
        return None if head == NOBODY else head

    def neighbour_head(self, node: Node, other_than: int | None = None) -> int | None:
        but = NOBODY if other_than is None else unsigned(other_than, 32, "a node's id")
        head: int = self._api.election_neighbour_head(self._handle, node._raw, but)
        return None if head == NOBODY else head
