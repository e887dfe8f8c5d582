"""Helpers for XML, zip files and UUIDs. The same input always gives the same bytes."""

import io
import json
import uuid
import zipfile
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

Files = dict[str, bytes]
"""The files' contents by their names, which have no folders."""

_NAMESPACE = uuid.UUID("6f0b1c0e-5a53-4c7e-9d0a-7b1e3f6c2a94")
"""The namespace of all UUIDs. A change would make every console see a new rig."""


def identity(*names: str | int) -> str:
    return str(uuid.uuid5(_NAMESPACE, json.dumps(names))).upper()


def add(parent: Element, tag: str, text: object = None, /, **attributes: object) -> Element:
    """Adds a child. An attribute that is None is left out."""
    given = {name: str(value) for name, value in attributes.items() if value is not None}
    child = ElementTree.SubElement(parent, tag, given)
    child.text = None if text is None else str(text)
    return child


def add_texts(parent: Element, **texts: object) -> None:
    for tag, text in texts.items():
        add(parent, tag, text)


def as_xml(root: Element, *preamble: str) -> bytes:
    ElementTree.indent(root, " ")
    body = ElementTree.tostring(root, encoding="unicode")
    return "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', *preamble, body, ""]).encode()


def as_zip(files: Files) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)  # dated 1980, and not today
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
