import pytest

from iec61131 import SourceFile, build, parse


class Plc:
    """A program on its image. Scans are 10 ms apart, and a path is looked up in `main` first."""

    def __init__(self, program, engine):
        self.program = program
        self.image = program.new_image()
        self.engine = getattr(program, engine)(self.image)
        self.now_ns = 0

    def scan(self, count=1, **inputs):
        for path, value in inputs.items():
            self._slot(path).write(self.image, value)
        for _ in range(count):
            self.now_ns += 10_000_000
            self.engine.scan(self.now_ns - 10_000_000)
        return self

    def trace(self, path, count, **inputs):
        """A BOOL over the next scans, as ones and zeroes."""
        return "".join(str(int(self.scan(**inputs)[path])) for _ in range(count))

    def __getitem__(self, path):
        return self._slot(path).read(self.image)

    def _slot(self, path):
        try:
            return self.program.slot(f"main.{path}")
        except KeyError:
            return self.program.slot(path)


@pytest.fixture(params=["interpreter", "native"])
def plc(request):
    """Builds text, or units, and binds the program to each engine in turn."""

    def load(source, **options):
        units = [parse(SourceFile("test.st", source))] if isinstance(source, str) else source
        return Plc(build(units, **options), request.param)

    return load
