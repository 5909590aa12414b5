"""A plant's compiled scan on one memory image. The live runtime and the Bench both run this."""

from typing import cast

from iec61131 import ProgramFault, Slot
from softplc.loading import Plant
from softplc.plant.values import TagValue
from softplc.scan import variables


class Controller:
    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.image = plant.program.new_image()
        self.program_fault = ""
        """The last fault, with its file and line."""
        self._slots: dict[str, Slot] = {}
        for tag in plant.description.tags.values():
            self[tag.name] = tag.resting
        engine = plant.program.native(self.image)
        self._scan = engine.entry(variables.SCAN)
        self._after_fault = engine.entry(variables.AFTER_FAULT)

    def __deepcopy__(self, memo: dict[int, object]) -> "Controller":
        """Machine code is bound to its image, so a copy needs an engine of its own."""
        twin = Controller(self.plant)
        twin.image[:] = self.image
        twin.program_fault = self.program_fault
        return twin

    def scan(self, now_ns: int) -> None:
        """One scan, which depends on the image and the time alone."""
        try:
            self._scan(now_ns)
        except ProgramFault as fault:
            self.program_fault = str(fault)
            self._after_fault(now_ns)

    def slot(self, path: str) -> Slot:
        try:
            return self._slots[path]
        except KeyError:
            return self._slots.setdefault(path, self.plant.program.slot(path))

    def __getitem__(self, path: str) -> TagValue:
        return cast(TagValue, self.slot(path).read(self.image))

    def __setitem__(self, path: str, value: TagValue) -> None:
        self.slot(path).write(self.image, value)
