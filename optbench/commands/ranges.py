"""Lists of numbers from text such as "2:40" or "0,5,10", for curves, series and sweeps."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice

from optbench.commands.settings import check_count, number_option
from optbench.validators.core.errors import InputError
from optbench.validators.core.exact import Exact, plain_number, rational

MAX_SIZES, MAX_SIZE = 100_000, 10**12
_SEPARATOR = re.compile(r":|\.\.|(?<=\d)-")
_FORMS = "write 2:40, 10:100:10 with a step, 2:256:x2 with a factor, or a list such as 10,100,1000"


def numbers_in(given: object, name: str, most: int) -> list[Exact]:
    """The numbers that the option `name` gives, in order and each once. A range has both its ends.

    >>> numbers_in("2:4,10:30:10,64:256:x2", "sizes", 100)
    [2, 3, 4, 10, 20, 30, 64, 128, 256]
    """
    if isinstance(given, str):
        given = given.split(",")
    parts = given if isinstance(given, Iterable) else [given]
    found = list(islice((each for part in parts for each in _range(part, name)), most + 1))
    if not found:
        raise InputError(f"{name}: the list is empty")
    if len(found) > most:
        raise InputError(f"{name}: at most {most:,} values can be given; use a larger step")
    return list(dict.fromkeys(found))


def sizes_in(given: object, name: str = "sizes", largest: int = MAX_SIZE) -> list[int]:
    """The same for sizes, which are whole numbers from 1 up."""
    numbers = numbers_in(given, name, MAX_SIZES)
    plain = (each if isinstance(each, int) else plain_number(each) for each in numbers)
    return [check_count(f"{name}: a size", each, most=largest) for each in plain]


def _range(part: object, name: str) -> Iterator[Exact]:
    if not isinstance(part, str):
        yield number_option(name, part)
        return
    first, *rest = _SEPARATOR.split(part.strip(), maxsplit=2)
    last, stride = [*rest, "1"][:2] if rest else (first, "1")
    is_factor = stride.startswith(("x", "*"))
    try:
        number, end, step = map(rational, (first, last, stride[1:] if is_factor else stride))
    except ValueError as error:
        raise InputError(f"{name}: {error}; {_FORMS}") from None

    def following(number: Exact) -> Exact:
        return rational(number * step if is_factor else number + step)

    if end < number or step <= 0 or following(number) <= number:
        raise InputError(f"{name}: the range {part.strip():.40} does not rise; {_FORMS}")
    if is_factor and not (isinstance(step, int) and number > 0):
        raise InputError(f"{name}: a factor is a whole number, and its range starts above 0")
    while number <= end:
        yield number
        number = following(number)
