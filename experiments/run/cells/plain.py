"""A method's result as JSON and flat arrays, and back, so exactly that no metric can tell the copy apart.

Only data and the library's own classes are taken. Restoring sets their attributes, and calls none of them.
"""

from importlib import import_module
from typing import Any

import numpy as np

_PACKAGES = ("tycoon", "baselines")
_NUMBERS = "biufc"
# An array with less than this share of words that are not zero is stored as those and their places.
_SPARSE = 0.25


class NotPlain(Exception):
    """The result holds something that would not come back the same, such as an object of a user's class."""


class Flattened:
    """`tree` describes the result, and names the `arrays` that hold its numbers."""

    def __init__(self, result: object) -> None:
        self.arrays: dict[str, np.ndarray] = {}
        self._numbers: dict[int, int] = {}
        self.tree = self._node(result)

    def _node(self, value: Any) -> Any:
        kind = type(value)
        if value is None or kind in (bool, int, float, str):
            return value
        if isinstance(value, np.generic) and value.dtype.kind in _NUMBERS:
            return ["scalar", value.dtype.str, value.tobytes().hex()]
        if kind is slice:
            return ["slice", *map(self._node, (value.start, value.stop, value.step))]
        if kind is tuple:
            return ["tuple", *map(self._node, value)]
        if isinstance(value, tuple) and hasattr(value, "_fields") and not hasattr(value, "__dict__"):
            return ["named", _name(kind), *map(self._node, value)]
        # What two parts of the result share, they share in the copy.
        if id(value) in self._numbers:
            return ["again", self._numbers[id(value)]]
        number = self._numbers[id(value)] = len(self._numbers)
        if kind is list:
            return ["list", *map(self._node, value)]
        if kind is dict:
            return ["dict", *self._items(value)]
        if kind is np.ndarray and value.dtype.kind in _NUMBERS:
            self._keep(str(number), value)
            return ["array", value.dtype.str, value.shape, value.strides, value.flags.writeable]
        if kind.__new__ is not object.__new__ or any(vars(each).get("__slots__") for each in kind.__mro__):
            raise NotPlain
        return ["object", _name(kind), *self._items(vars(value))]

    def _items(self, mapping: dict[Any, Any]) -> list[Any]:
        if any(type(key) not in (str, int) for key in mapping):
            raise NotPlain
        return [[key, self._node(value)] for key, value in mapping.items()]

    def _keep(self, name: str, array: np.ndarray) -> None:
        flat = _in_memory_order(array).ravel()
        # By their bits, as -0.0 is not 0.0.
        if flat.itemsize % 8 == 0 and np.count_nonzero(words := flat.view(np.uint64)) < _SPARSE * words.size:
            places = self.arrays[f"{name}.places"] = np.flatnonzero(words != 0)
            flat = words[places]
        self.arrays[name] = flat


def restored(tree: Any, arrays: dict[str, np.ndarray]) -> Any:
    made: list[Any] = []

    def build(node: Any) -> Any:
        match node:
            case ["scalar", dtype, content]:
                return np.frombuffer(bytes.fromhex(content), dtype)[0]
            case ["slice", *parts]:
                return slice(*map(build, parts))
            case ["tuple", *parts]:
                return tuple(map(build, parts))
            case ["named", name, *parts]:
                return tuple.__new__(_class(name), map(build, parts))
            case ["again", number]:
                return made[number]
            case ["array", *layout]:
                made.append(_array(arrays[str(len(made))], arrays.get(f"{len(made)}.places"), *layout))
                return made[-1]
            case ["list", *parts]:
                items: list[Any] = []
                made.append(items)
                items.extend(map(build, parts))
                return items
            case ["dict", *pairs]:
                mapping: dict[Any, Any] = {}
                made.append(mapping)
                mapping.update((key, build(each)) for key, each in pairs)
                return mapping
            case ["object", name, *pairs]:
                made.append(instance := object.__new__(_class(name)))
                vars(instance).update((key, build(each)) for key, each in pairs)
                return instance
        return node

    return build(tree)


def _array(
    flat: np.ndarray,
    places: np.ndarray | None,
    code: str,
    shape: list[int],
    strides: list[int],
    writeable: bool,
) -> np.ndarray:
    """With the strides that it had: they set the order of a sum, and so its last bit."""
    dtype = np.dtype(code)
    if dtype.kind not in _NUMBERS:
        raise NotPlain
    if places is not None:
        words = np.zeros(np.prod(shape, dtype=int) * dtype.itemsize // 8, np.uint64)
        words[places] = flat
        flat = words.view(dtype)
    reaches = [stride * max(length - 1, 0) for stride, length in zip(strides, shape, strict=True)]
    memory = np.empty(sum(map(abs, reaches)) + dtype.itemsize, np.uint8)
    array = np.ndarray(shape, dtype, memory, -sum(each for each in reaches if each < 0), strides)
    ordered = _in_memory_order(array)
    ordered[...] = flat.reshape(ordered.shape)
    array.flags.writeable = writeable
    return array


def _in_memory_order(array: np.ndarray) -> np.ndarray:
    return array.transpose(sorted(range(array.ndim), key=lambda axis: -abs(array.strides[axis])))


def _name(kind: type) -> str:
    name = f"{kind.__module__}.{kind.__name__}"
    if _class(name) is not kind:
        raise NotPlain
    return name


def _class(name: str) -> Any:
    module, _, word = name.rpartition(".")
    kind = getattr(import_module(module), word, None) if module.partition(".")[0] in _PACKAGES else None
    if not isinstance(kind, type) or kind.__module__ != module:
        raise NotPlain
    return kind
