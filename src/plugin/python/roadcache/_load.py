"""Runs a plugin's file, and gives its classes to roadcache as the callbacks of roadcache.h."""

from __future__ import annotations

import ctypes as c
import difflib
import itertools
import math
import os
import sys
import traceback
import types
from collections.abc import Callable
from typing import Any

from roadcache import Ask, Cache, Entry, Mistake, Node, Packet, Replacement, Scheme, _abi
from roadcache._abi import NOBODY, read, text, unsigned
from roadcache._node import Lent, as_bytes, neighbour_at

#: What roadcache holds pointers to.
_kept: list[object] = []
#: Each node's or store's object, by the number that stands for it as `state`.
_states: dict[int, tuple[Any, Lent]] = {}
_numbers = itertools.count(1)


def _address(it: Any) -> int:
    _kept.append(it)
    return c.addressof(it)


def _explain(error: BaseException) -> str:
    """The error in one line, then its traceback without our own frames."""
    story = traceback.TracebackException.from_exception(error)
    story.stack[:] = [it for it in story.stack if not it.filename.startswith("<roadcache")]
    headline = f"{type(error).__name__}: {error}".splitlines()[0]
    if isinstance(error, Mistake):
        # roadcache has the cause already.
        words = "".join(["Traceback (most recent call last):\n", *story.stack.format()]).rstrip()
    elif story.stack or isinstance(error, SyntaxError):
        words = "".join([f"{headline}\n", *story.format()]).rstrip()
    else:
        words = headline
    return words.replace("\0", "\\0").encode(errors="replace").decode()


def _packet(address: int) -> Packet:
    raw = read(_abi.PACKET, address)
    _, name, key, field, hops, interest_hops, freshness_s, payload, sender = raw[:9]
    extra, extra_size, encoded, encoded_size, lookups_left, produced_s = raw[9:15]
    return Packet(
        c.string_at(name).decode(),
        key,
        field,
        c.string_at(extra, extra_size) if extra_size else b"",
        hops,
        interest_hops,
        freshness_s,
        payload,
        None if sender == NOBODY else sender,
        None if lookups_left < 0 else lookups_left,
        None if produced_s < 0 else produced_s,
        c.string_at(encoded, encoded_size),
        *raw[15:],
    )


def _entry(address: int) -> Entry:
    return Entry(*read(_abi.ENTRY, address)[1:])


def _verdict(result: Any) -> bool:
    if result is None:
        raise TypeError("it returned None, and must return True or False")
    return bool(result)


def _field(result: Any) -> int:
    return unsigned(result, 64, "the field that it returns")


def _node_or_none(result: Any) -> int:
    return NOBODY if result is None else unsigned(result, 32, "the node that it returns")


def _ask(result: Any, address: int) -> bool:
    if result is None:
        return False
    if not isinstance(result, Ask):
        raise TypeError(f"it returned {result!r}, and must return an Ask or None")
    out = _abi.Ask.from_address(address)
    out.peer = unsigned(result.peer, 32, "`peer`")
    out.lookups = unsigned(result.lookups, 64, "`lookups`")
    out.timeout_s = result.timeout_s
    return True


def _note(result: Any, address: int) -> int:
    # roadcache reports a note that is too long.
    note = as_bytes(result)
    c.memmove(address, note, min(len(note), _abi.NOTE_CAPACITY))
    return len(note)


#: For each callback: from the object, its Node or Cache, and C's further arguments, to C's result.
Hooks = dict[str, Callable[..., Any]]

SCHEME_HOOKS: Hooks = {
    "admit": lambda it, node, data: _verdict(it.admit(node, _packet(data))),
    "on_interest": lambda it, node, interest: _field(it.on_interest(node, _packet(interest))),
    "on_answer": lambda it, node, data, hit: _field(it.on_answer(node, _packet(data), hit)),
    "on_miss": lambda it, node, interest, ask: _ask(it.on_miss(node, _packet(interest)), ask),
    "on_failure": lambda it, node, interest, peer, timed_out, ask: _ask(
        it.on_failure(node, _packet(interest), None if peer == NOBODY else peer, timed_out), ask
    ),
    "on_push": lambda it, node, data: _verdict(it.on_push(node, _packet(data))),
    "on_overhear": lambda it, node, packet, to: _verdict(it.on_overhear(node, _packet(packet), to)),
    "on_receive": lambda it, node, data: _node_or_none(it.on_receive(node, _packet(data))),
    "on_data": lambda it, node, data, kept: _field(it.on_data(node, _packet(data), kept)),
    "on_erase": lambda it, node, key: it.on_erase(node, key),
    "write_beacon": lambda it, node, note: _note(it.write_beacon(node), note),
    "on_beacon": lambda it, node, sender: it.on_beacon(node, neighbour_at(sender)),
    "on_message": lambda it, node, sender, message, size: _verdict(
        it.on_message(node, sender, c.string_at(message, size))
    ),
    "on_timer": lambda it, node, token: it.on_timer(node, token),
    "cluster_head": lambda it, node: _node_or_none(it.cluster_head(node)),
}

REPLACEMENT_HOOKS: Hooks = {
    "victim": lambda it, cache, newcomer: unsigned(
        it.victim(cache, _entry(newcomer) if newcomer else None), 64, "the key that it returns"
    ),
    "on_insert": lambda it, cache, entry: it.on_insert(cache, _entry(entry)),
    "on_refresh": lambda it, cache, entry: it.on_refresh(cache, _entry(entry)),
    "on_erase": lambda it, cache, key: it.on_erase(cache, key),
    "on_request": lambda it, cache, key: it.on_request(cache, key),
    "on_hit": lambda it, cache, key: it.on_hit(cache, key),
    "on_rating": lambda it, cache, key, rating: it.on_rating(cache, key, rating),
}


def _run(hook: Callable[..., Any], it: Any, lent: Lent, address: int, *more: Any) -> Any:
    """An exception becomes a call of `fail`."""
    lent._address = address
    try:
        return hook(it, lent, *more)
    except BaseException as error:
        lent._api.fail(address, _explain(error).encode())
        return 0
    finally:
        lent._address = 0


def _callback(hook: Callable[..., Any]) -> Callable[..., Any]:
    return lambda state, *arguments: _run(hook, *_states[state], *arguments)


def _give(out: Any, name: str, function: Callable[..., Any]) -> None:
    setattr(out, name, dict(out._fields_)[name](function))


def _describe(out: Any, cls: Any, base: type, hooks: Hooks, view: type[Lent], layout: Any) -> None:
    for name in dir(cls):
        near = difflib.get_close_matches(name, hooks, 1, 0.85)
        if name.startswith("on_") and near and name not in hooks:
            raise TypeError(f"`{cls.__name__}.{name}` is no hook; did you mean `{near[0]}`?")
    names = [it.name for it in cls.PARAMETERS]
    parameters = [
        _abi.Parameter(text(it.name), text(it.summary), it.default, it.min, it.max)
        for it in cls.PARAMETERS
    ]
    out.size, out.parameter_count = c.sizeof(out), len(names)
    out.name, out.summary, out.citation = text(cls.NAME), text(cls.SUMMARY), text(cls.CITATION)
    out.parameters = _address((_abi.Parameter * len(names))(*parameters))

    def make(state: int, lent: Lent) -> int:
        _states[state] = cls(lent), lent
        return state

    def create(address: int) -> Any:
        return _run(make, next(_numbers), view(layout.from_address(address), names), address)

    _give(out, "create", create)
    _give(out, "destroy", _states.pop)
    for name, hook in hooks.items():
        if getattr(cls, name) is not getattr(base, name):
            _give(out, name, _callback(hook))


def _scheme(cls: type[Scheme]) -> int:
    out = _abi.Scheme()
    _describe(out, cls, Scheme, SCHEME_HOOKS, Node, _abi.Node)
    if isinstance(cls.FIGURES, str):
        raise TypeError("FIGURES must be a list of names, not one name")
    out.replacement = None if cls.REPLACEMENT is None else text(cls.REPLACEMENT)
    out.figures = _address((c.c_char_p * len(cls.FIGURES))(*map(text, cls.FIGURES)))
    out.figure_count = len(cls.FIGURES)
    out.needs_positions, out.cooperates = cls.NEEDS_POSITIONS, cls.COOPERATES
    out.silent_rsus = cls.SILENT_RSUS

    def protect_own(address: int) -> float:
        values = _abi.array(c.c_double, address, len(cls.PARAMETERS))
        try:
            return float(cls.protect_own(dict(zip((it.name for it in cls.PARAMETERS), values))))
        except BaseException as error:
            print(_explain(error), file=sys.stderr)
            return math.nan

    _give(out, "protect_own", protect_own)
    return _address(out)


def _replacement(cls: type[Replacement]) -> int:
    out = _abi.Replacement()
    _describe(out, cls, Replacement, REPLACEMENT_HOOKS, Cache, _abi.Cache)
    return _address(out)


def _only(module: types.ModuleType, base: type) -> Any:
    """The file's class of this kind that has a NAME of its own, if there is one."""
    classes = [it for it in vars(module).values() if isinstance(it, type) and issubclass(it, base)]
    found = {it for it in classes if it.__module__ == module.__name__ and "NAME" in vars(it)}
    if len(found) > 1:
        names = " and ".join(sorted(it.__name__ for it in found))
        raise TypeError(f"a file may have one {base.__name__} with a NAME, and this has {names}")
    return next(iter(found), None)


def load(encoded_path: bytes) -> str:
    """The address of the file's `roadcache_plugin` in decimal, or else what is wrong with it."""
    try:
        path = os.fsdecode(encoded_path)
        module = types.ModuleType(f"roadcache_plugin_{next(_numbers)}")
        module.__file__, sys.modules[module.__name__] = path, module
        sys.path.append(os.path.dirname(path))
        with open(path, "rb") as file:
            exec(compile(file.read(), path, "exec", dont_inherit=True), vars(module))
        scheme, replacement = _only(module, Scheme), _only(module, Replacement)
        if not scheme and not replacement:
            return "it has no class with a NAME that derives from Scheme or Replacement"
        plugin = _abi.Plugin(c.sizeof(_abi.Plugin), _abi.ABI_VERSION)
        plugin.scheme = scheme and _scheme(scheme)
        plugin.replacement = replacement and _replacement(replacement)
        return str(_address(plugin))
    except BaseException as error:
        return _explain(error)
