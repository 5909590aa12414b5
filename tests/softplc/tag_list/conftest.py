import pytest

from softplc.tag_list.importing import import_list
from softplc.tag_list.options import ImportOptions
from softplc.tag_list.problems import Findings, ListError
from tests.softplc.tag_list.reference import tags_in


class Desk:
    """A plant's folder, at first not there, and lists to import into it."""

    def __init__(self, root):
        self.root, self.folder = root, root / "plant"
        self.plant_file = self.folder / "plant.yaml"
        self.notices = ""

    def begin_with(self, text):
        self.folder.mkdir(exist_ok=True)
        self.plant_file.write_bytes(text.encode() if isinstance(text, str) else text)

    def take(self, content, **options):
        """Imports text or bytes, and gives the plant's tags."""
        path = self.root / "io.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        findings = Findings()
        self.done = import_list(path, str(self.folder), ImportOptions(**options), findings, write=True)
        self.notices = "\n".join(findings.notices)
        return tags_in(self.plant_file)

    def refuse(self, content, **options):
        """The problems of an import, which must have left the plant alone."""
        before = self.plant_file.read_bytes() if self.folder.exists() else None
        with pytest.raises(ListError) as caught:
            self.take(content, **options)
        assert before == (self.plant_file.read_bytes() if self.folder.exists() else None)
        return [str(problem).replace(f"{self.root}/", "") for problem in caught.value.problems]


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)
