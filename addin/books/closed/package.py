"""The zip of XML parts that a workbook is (ECMA-376, part 2)."""

import io
import posixpath
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from typing import Any, NamedTuple
from urllib.parse import unquote

import numpy as np
from lxml import etree

from addin.model.limits import MOST_CELLS, MOST_PARTS, MOST_UNPACKED_BYTES, MOST_XML_DEPTH
from calc.messages import InputError

_LOCAL, _CENTRAL, _END = b"PK\x03\x04", b"PK\x01\x02", b"PK\x05\x06"
_VERSION, _NAMES_IN_UTF8, _FIRST_DAY = 20, 0x800, 0x21
_LOCAL_SIZE = 30
MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
RELATIONSHIP_ID = f"{{{RELATIONSHIPS}}}id"
_RELS = "{http://schemas.openxmlformats.org/package/2006/relationships}"
_TYPES = "{http://schemas.openxmlformats.org/package/2006/content-types}"
_CONTENT_TYPES = "[Content_Types].xml"
_OLE_SIGNATURE = bytes.fromhex("d0cf11e0a1b11ae1")
_CHUNK = 2**20
_UTF_16 = {b"\xff\xfe": "utf-16", b"\xfe\xff": "utf-16", b"<\0": "utf-16-le", b"\0<": "utf-16-be"}
_STRICT = b"http://purl.oclc.org/ooxml/"
_STRICT_NAME = re.compile(re.escape(_STRICT) + rb"(\w+)/")

Element = Any  # lxml's, which has no types of its own.


class Packed(NamedTuple):
    """A part as it lies in the zip. An unchanged one keeps its compressed bytes, which ``zipfile`` cannot do."""

    method: int
    checksum: int
    size: int
    content: bytes


def packed(data: bytes) -> Packed:
    return Packed(zipfile.ZIP_DEFLATED, zlib.crc32(data), len(data), zlib.compress(data, wbits=-15))


def packed_parts(content: bytes) -> dict[str, Packed]:
    """Of a zip that has been read without fault."""
    parts = {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for entry in archive.infolist():
            lengths = struct.unpack_from("<HH", content, entry.header_offset + _LOCAL_SIZE - 4)
            start = entry.header_offset + _LOCAL_SIZE + sum(lengths)
            stored = content[start : start + entry.compress_size]
            parts[_name_of(entry)] = Packed(entry.compress_type, entry.CRC, entry.file_size, stored)
    return parts


def _name_of(entry: zipfile.ZipInfo) -> str:
    """Some programs on Windows zip with backslashes."""
    return entry.filename.replace("\\", "/")


def zip_of(parts: Mapping[str, Packed]) -> bytes:
    """The limits on a workbook keep it far from the sizes that need ZIP64."""
    body, directory = bytearray(), bytearray()
    for name, part in parts.items():
        encoded, flags = name.encode(), 0 if name.isascii() else _NAMES_IN_UTF8
        sizes = part.checksum, len(part.content), part.size, len(encoded), 0
        header = struct.pack("<5H3L2H", _VERSION, flags, part.method, 0, _FIRST_DAY, *sizes)
        directory += _CENTRAL + struct.pack("<H", _VERSION) + header + struct.pack("<3H2L", 0, 0, 0, 0, len(body))
        directory += encoded
        body += _LOCAL + header + encoded + part.content
    end = _END + struct.pack("<4H2LH", 0, 0, len(parts), len(parts), len(directory), len(body), 0)
    return bytes(body + directory + end)


def damaged(detail: object) -> InputError:
    return InputError(
        "The workbook is damaged or incomplete ({detail}). Open it in Excel to repair it, or use a backup.",
        detail=str(detail),
    )


def too_many_cells(sheet: str) -> InputError:
    return InputError("The sheet {sheet} spans more than the limit of {most} cells.", sheet=sheet, most=MOST_CELLS)


def check_depth(name: str, content: bytes) -> None:
    """By counting tags, since the parsers that read a part differ in their own limits."""
    depth, letters = 0, np.frombuffer(content + b"  ", np.uint8)
    for start in range(0, len(content), _CHUNK):
        chunk = letters[start : start + _CHUNK + 1]
        marks = np.flatnonzero((chunk[:-1] == ord("<")) | ((chunk[:-1] == ord("/")) & (chunk[1:] == ord(">"))))
        follower = chunk[marks + 1]
        closes = (follower == ord("/")) | (follower == ord(">"))
        depths = depth + np.where(closes, -1, (follower != ord("?")) & (follower != ord("!"))).cumsum()
        if depths.size and depths.max() > MOST_XML_DEPTH:
            raise InputError(
                "The part {name} is nested deeper than the limit of {most} levels.", name=name, most=MOST_XML_DEPTH
            )
        depth = depths[-1] if depths.size else depth


def unpack(content: bytes) -> dict[str, bytes]:
    """The parts of a zip, with their XML in UTF-8, within the limits and free of XML entities."""
    if content.startswith(_OLE_SIGNATURE):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise InputError("The workbook is encrypted. Save a copy without a password.")
        raise InputError("This is an old .xls workbook. Save it as .xlsx, which Riada can write to.")
    if not content.startswith(b"PK"):
        raise InputError("This is not an Excel workbook. Riada works in .xlsx and .xlsm files.")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            entries = archive.infolist()
            if len(entries) > MOST_PARTS or sum(entry.file_size for entry in entries) > MOST_UNPACKED_BYTES:
                raise InputError(
                    "The workbook unpacks to more than the limit of {size} MB or {parts} parts.",
                    size=MOST_UNPACKED_BYTES >> 20,
                    parts=MOST_PARTS,
                )
            parts = {}
            for entry in entries:
                if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) or _name_of(entry) in parts:
                    raise damaged(entry.filename)
                with archive.open(entry) as part:
                    parts[_name_of(entry)] = part.read(entry.file_size + 1)  # Whatever size it claims, no more.
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError) as error:
        raise damaged(error) from error
    for name in filter(_is_xml, parts):
        data = parts[name] = _in_utf_8(parts[name])
        if b"!" in data and b"<!DOCTYPE" in data:
            raise InputError("The part {name} declares XML entities, which no spreadsheet does.", name=name)
        if "worksheets/" not in name:  # A sheet is checked if it is read.
            check_depth(name, data)
    return parts


def _is_xml(name: str) -> bool:
    return name.lower().endswith((".xml", ".rels"))


def _in_utf_8(xml: bytes) -> bytes:
    """A part may also be in UTF-16, and sheets are searched as bytes."""
    if not (encoding := _UTF_16.get(xml[:2])):
        return xml
    return re.sub(r"\A<\?xml[^>]*>", "", xml.decode(encoding, errors="replace")).encode()


def is_strict(parts: Mapping[str, bytes]) -> bool:
    return _STRICT + b"officeDocument/relationships/officeDocument" in parts.get(_rels_of(""), b"")


def as_transitional(parts: Mapping[str, bytes]) -> dict[str, bytes]:
    """Strict XML in the usual namespaces. That is enough to read its cells, and not to save it."""
    usual = rb"http://schemas.openxmlformats.org/\1/2006/"
    return {name: _STRICT_NAME.sub(usual, data) if _is_xml(name) else data for name, data in parts.items()}


def insert_in_order(parent: Element, child: Element, order: Sequence[str]) -> Element:
    """Excel refuses a part whose elements are out of the schema's ``order``."""
    earlier = set(order[: order.index(etree.QName(child).localname) + 1])
    position = 0
    for index, sibling in enumerate(parent):
        if isinstance(sibling.tag, str) and etree.QName(sibling).localname in earlier:
            position = index + 1
    parent.insert(position, child)
    return child


def child_in_order(parent: Element, name: str, order: Sequence[str]) -> Element:
    found = parent.find(MAIN + name)
    return insert_in_order(parent, etree.Element(MAIN + name), order) if found is None else found


class Package:
    """A part is written anew only if ``edit`` handed it out and it has really changed."""

    def __init__(self, content: bytes, parts: dict[str, bytes] | None = None) -> None:
        """``parts`` are those of ``content``, if they are at hand."""
        self.parts = unpack(content) if parts is None else parts
        self._content, self._as_read = content, dict(self.parts)
        self._spellings = {name.lower(): name for name in self.parts}
        self._trees: dict[str, Element] = {}
        self._edited: dict[str, bytes] = {}

    def named(self, name: str) -> str:
        """As the zip spells it, since the case of a part's name does not count."""
        return name if name in self.parts else self._spellings.get(name.lower(), name)

    def xml(self, name: str) -> Element:
        if name not in self._trees:
            parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False)
            try:
                self._trees[name] = etree.fromstring(self.parts[name], parser)
            except (KeyError, etree.XMLSyntaxError) as error:
                raise damaged(f"{name}: {error}") from error
        return self._trees[name]

    def edit(self, name: str) -> Element:
        if name not in self._edited:
            self._edited[name] = _serialised(self.xml(name))
        return self.xml(name)

    def related(self, source: str) -> Iterator[tuple[str, str, str]]:
        """Id, kind and part name of each relationship inside the package. Outside links are never followed."""
        rels = self._rels(source)
        for link in self.xml(rels) if rels in self.parts else ():
            if link.get("Target") and link.get("TargetMode") != "External":
                target = posixpath.normpath(posixpath.join("/", posixpath.dirname(source), link.get("Target")))[1:]
                kind = link.get("Type", "").rpartition("/")[2]
                yield link.get("Id"), kind, self.named(target if self.named(target) in self.parts else unquote(target))

    def _rels(self, source: str) -> str:
        return self.named(_rels_of(source))

    def parts_of_kind(self, source: str, kind: str) -> list[str]:
        return [target for _, link_kind, target in self.related(source) if link_kind == kind]

    def add(self, source: str, kind: str, pattern: str, content_type: str, data: bytes) -> tuple[str, str]:
        """A new part, numbered into ``pattern``, that ``source`` refers to. Returns its id and name."""
        taken = {name.lower() for name in self.parts}
        name = next(pattern.format(n) for n in count(1) if pattern.format(n).lower() not in taken)
        self.parts[name] = data
        etree.SubElement(
            self.edit(self.named(_CONTENT_TYPES)),
            _TYPES + "Override",
            PartName=f"/{name}",
            ContentType=f"application/vnd.openxmlformats-officedocument.{content_type}+xml",
        )
        self.parts.setdefault(self._rels(source), f'<Relationships xmlns="{_RELS[1:-1]}"/>'.encode())
        links = self.edit(self._rels(source))
        ids = {link.get("Id") for link in links}
        new_id = next(f"rId{n}" for n in count(1) if f"rId{n}" not in ids)
        target = posixpath.relpath(name, posixpath.dirname(source))
        etree.SubElement(links, _RELS + "Relationship", Id=new_id, Type=f"{RELATIONSHIPS}/{kind}", Target=target)
        return new_id, name

    def unlink(self, source: str, link_id: str) -> None:
        """Drop a relationship, and with it any part that nothing else refers to."""
        target = next((target for related_id, _, target in self.related(source) if related_id == link_id), None)
        links = self.edit(self._rels(source))
        links[:] = [link for link in links if link.get("Id") != link_id]
        if target is None or any(target == other for part in self.parts for _, _, other in self.related(part)):
            return
        for related_id, _, _ in list(self.related(target)):
            self.unlink(target, related_id)
        for name in (target, self._rels(target)):
            for store in (self.parts, self._trees, self._edited):
                store.pop(name, None)
        types = self.edit(self.named(_CONTENT_TYPES))
        types[:] = [entry for entry in types if entry.get("PartName", "").lower() != f"/{target}".lower()]

    def packed(self) -> tuple[bytes, dict[str, bytes]]:
        """The zip, and its parts."""
        parts, earlier = dict(self.parts), packed_parts(self._content)
        for name, before in self._edited.items():
            if (edited := _serialised(self._trees[name])) != before:
                parts[name] = edited
        kept = {name for name, data in parts.items() if data is self._as_read.get(name)}
        return zip_of({n: earlier[n] if n in kept else packed(data) for n, data in parts.items()}), parts


def _serialised(root: Element) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)


def _rels_of(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")
