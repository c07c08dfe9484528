"""Make a function from lines of Python, as `dataclasses` does for `__init__`.

Converters are made this way for speed. At 20,000 jobs, a loop over the fields took 1.2 to 1.9 times as long as code
that spells each field out. The lines hold only the names of our own fields, and nothing of a request.
"""

from typing import Any


class Source:
    def __init__(self) -> None:
        self._objects: dict[str, Any] = {}

    def name_for(self, value: object) -> str:
        """By which the lines can refer to it."""
        self._objects[name := f"_{len(self._objects)}"] = value
        return name

    def function(self, name: str, parameters: str, lines: list[str]) -> Any:
        text = "\n    ".join([f"def {name}({parameters}):", *lines])
        exec(compile(text, f"<{name}>", "exec"), self._objects)
        return self._objects[name]
