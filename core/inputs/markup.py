"""The elements of an XML file in turn, with its damage named."""

import io
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from aerorisk.core.base import limits
from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs.tables.unpacking import File


class Closed(NamedTuple):
    """An element that has been read to its end. Tags are without their namespace."""

    tag: str
    parent_tag: str
    element: Element


def elements(text: str, format: str, file: File) -> Iterator[Closed]:
    open_tags = [""]
    try:
        for event, element in ElementTree.iterparse(io.StringIO(text.lstrip()), ("start", "end")):
            if event == "end":
                yield Closed(open_tags.pop(), open_tags[-1], element)
            elif len(open_tags) > limits.NESTING_DEPTH:
                raise InputError(f"{file.name} is nested more than {limits.NESTING_DEPTH} levels deep")
            else:
                open_tags.append(element.tag.rpartition("}")[2])
    except (ParseError, DefusedXmlException) as error:
        raise InputError(f"{file.name} is not valid {format}: {error}") from None


def text_of(parent: Element, path: str) -> str:
    """The trimmed text at a path such as `TimeStamp/when`, in any namespace."""
    return (parent.findtext("/".join(f"{{*}}{tag}" for tag in path.split("/"))) or "").strip()
