"""Finding the figure to edit in a document, and writing what was made of it back."""

from collections.abc import Mapping
from typing import NamedTuple

from .. import _files, _migration
from .._api.messages import RigRecord
from .._files import Folders
from .._rig.loading import Rigs
from .._rig.puppet import Puppet
from .._sampling import document as sampling
from .._svg import layers, load, look, tree
from .._svg.drawing import Drawing, id_list
from .._warp import overlays, pins, reposing
from .._warp.document import fault_of
from .options import EditOptions


class Opened(NamedTuple):
    """A document, and the key of one of its rigs."""

    content: bytes | str
    folders: Folders
    key: str

    def load(self) -> tuple[Puppet, list[Puppet]]:
        """That rig and all that can be posed, in a tree of their own."""
        rigs = _rigs(self.content, self.folders)[1]
        if self.key in rigs.faults:
            raise rigs.faults[self.key]
        (puppet,) = (one for one in rigs.puppets if one.key == self.key)
        if fault := fault_of(puppet, "pose"):
            raise fault
        return puppet, [one for one in rigs.puppets if not fault_of(one, "pose")]


def _rigs(content: bytes | str, folders: Folders) -> tuple[Drawing, Rigs]:
    drawing = Drawing(load.parse(content), folders)
    _migration.upgrade(drawing)
    return drawing, Rigs(drawing)


def _first_rig(content: bytes | str, folders: Folders, ids: list[str]) -> str | None:
    """The key of a rig of the objects with these ids, or of any. A sound one comes first."""
    drawing, rigs = _rigs(content, folders)
    puppets = sorted(rigs.puppets, key=lambda one: fault_of(one, "pose") is not None)
    keys = [*(one.key for one in puppets), *rigs.faults]
    chosen = layers.results_of(drawing, ids) if ids else keys
    return next((key for key in keys if key in chosen), None)


def opened(source: _files.Source, options: EditOptions) -> Opened:
    """The chosen figure. If it has no rig, it gets the one that Rig for Posing would give it."""
    content, folders, ids = _files.read(source), _files.folders_of(source), id_list(options.ids)
    if (key := _first_rig(content, folders, ids)) is None:
        content = sampling.rigged(content, folders, ids, options.renderer)
        key = _first_rig(content, folders, ids)
    assert key is not None, "it has just been rigged"
    return Opened(content, folders, key)


def _root_of(record: RigRecord) -> str | None:
    return record["rig"]["anatomy"]["root"] if record["rig"]["anatomy"] else None


def _renew_pins(puppet: Puppet, labels: Mapping[str, str], root: str | None) -> None:
    """Gives a changed rig its pins and its graph. It had these `labels` and this `root`."""
    known, edited = {*puppet.pins}, puppet.edit([])
    pins.add_missing(puppet)
    for name in known - puppet.record["pins"].keys():
        tree.detach(puppet.pins.pop(name))
    for name, pin in puppet.pins.items():
        is_root = name == _root_of(puppet.record)
        is_restyled = name not in known or is_root != (name == root)
        if puppet.rig["is_jointed"] and is_restyled and tree.tag(pin) == "circle":
            pin.attrib.update(look.joint_attributes(0j, puppet.size, is_root))
        if pin.get(look.LABEL) == labels.get(name):  # A label that the user has written stays.
            tree.assign(pin, look.LABEL, edited["labels"].get(name))
    overlays.rejoin(puppet, edited["graph"])
    puppet.has_new_joints = True


def finished(source: Opened, record: RigRecord, new_ids: Mapping[str, int]) -> bytes:
    """The document with the rig and the poses of a `record`, written as Puppet Warp writes them.

    Its parts may name objects by `new_ids`, each with the object's place among the figure's.
    """
    puppet, _ = source.load()
    with reposing.at_rest(puppet.drawing, puppet):
        objects = layers.objects_in(puppet.artwork())
        for name in (name for ids in record["parts"] for name in ids if name in new_ids):
            objects[new_ids[name]].set("id", name)
        puppet.drawing.changed()
        labels, root = puppet.edit([])["labels"], _root_of(puppet.record)
        has_other_rig = record["rig"] != puppet.rig
        puppet.take(record["rig"], record["pose"])
        puppet.record["poses"], puppet.record["parts"] = record["poses"], record["parts"]
        puppet.record["circles"], puppet.record["clip"] = record["circles"], record["clip"]
        puppet.record["is_corrected"] = record["is_corrected"]
        if has_other_rig:
            _renew_pins(puppet, labels, root)
    return puppet.drawing.to_bytes()
