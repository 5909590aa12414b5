"""What an import does to a plant file, and what it leaves alone."""

import os

import pytest

from tests.support.small_plant import PLANT, write_plant

HEAD = """\
# The mixer
format: 1
name:   mixer
devices:
  rack: {modbus_tcp: "127.0.0.1:5020", watchdog: 1s}
"""
TAGS = """\
tags:
  # Inputs
  guard:  {input: rack.discrete.0, on_loss: True, label: 'Guard'}   # checked in May
  level:
    input: rack.input.0   # terminal 7
    raw: [ 0, 0x100 ]
    range:
    - 0
    - 2.50
    label: >
      Level in
      the tank

  # Outputs
  pump:   {output: rack.coil.0, safe: off}

# The end
title: Mixer
"""


@pytest.mark.parametrize(
    ("content", "options", "edits"),
    [
        ("Tag,Label\nGUARD,Door: open", {}, [("'Guard'", '"Door: open"')]),
        ("Tag,Address\nlevel,30005", {}, [("input.0 ", "input.4 ")]),
        ("Tag,Max\nlevel,3", {}, [("range:\n    - 0\n    - 2.50", "range: [0, 3]")]),
        ("Tag,Label,Unit\nlevel,Tank,m", {}, [(">\n      Level in\n      the tank", "Tank\n    unit: m")]),
        ("Tag,Run on\npump,x", {}, [("safe: off}", "safe: off, run_on: true}")]),
        ("Tag,Address\non,10002", {}, [("off}\n", 'off}\n  "on":   {input: rack.discrete.1}\n')]),
        ("Tag,Label,Kind\nguard,,DI", {"clear_empty": True}, [(", label: 'Guard'", "")]),
        ("Tag,On loss,Kind\nguard,,DI", {"clear_empty": True}, [("on_loss: True, ", "")]),
        (
            "Tag,Label,On loss,Kind\nguard,,,DI",
            {"clear_empty": True},
            [(", on_loss: True, label: 'Guard'", "")],
        ),
        (
            "Tag,Label,Kind\nlevel,,AI",
            {"clear_empty": True},
            [("    label: >\n      Level in\n      the tank\n", "")],
        ),
        (
            "Tag,Kind,Safe\npump,DI,",
            {"clear_empty": True},
            [("output: rack.coil.0, safe: off", "input: rack.coil.0")],
        ),
        ("Tag,Kind\nguard\nlevel", {"prune": True}, [("  pump:   {output: rack.coil.0, safe: off}\n", "")]),
        (
            "Tag,Min,Max,Raw max,Label,Safe,On loss\nlevel,0,2.5,256,Level in the tank\n"
            "pump,,,,,0\nguard,,,,,,1",
            {},
            [],
        ),
    ],
)
def test_only_what_changed_is_rewritten(desk, content, options, edits):
    expected = HEAD + TAGS
    desk.begin_with(expected)
    desk.take(content, **options)
    for old, new in edits:
        assert expected.count(old) == 1
        expected = expected.replace(old, new)
    assert desk.plant_file.read_text() == expected


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (
            "tags:  # none yet\n\n# Next\ntitle: x\n",
            "tags:  # none yet\n  a: {setting: 1}\n\n# Next\ntitle: x\n",
        ),
        ("tags: {}", "tags:\n  a: {setting: 1}"),
        ("title: x\n", "title: x\ntags:\n  a: {setting: 1}\n"),
        ("tags: {b: {memory: INT}}\n", "tags: {b: {memory: INT}, a: {setting: 1}}\n"),
        (
            "tags:\n    b: &x {setting: 2}\n    a: *x\n",
            "tags:\n    b: &x {setting: 2}\n    a: {setting: 1}\n",
        ),
        (
            "tags:\n b: &x {setting: 2}\n a: {<<: *x}\n",
            "tags:\n b: &x {setting: 2}\n a: {<<: *x, setting: 1}\n",
        ),
    ],
)
def test_a_tag_goes_into_any_layout(desk, before, after):
    desk.begin_with(f"format: 1\nname: p\n{before}")
    desk.take("Tag,Value\na,1")
    assert desk.plant_file.read_text() == f"format: 1\nname: p\n{after}"


def test_a_change_that_an_alias_would_carry_to_another_tag_is_refused(desk):
    desk.begin_with("format: 1\nname: p\ntags:\n  a: &x {setting: 2}\n  b: *x\n")
    [problem] = desk.refuse("Tag,Value\na,1")
    assert "b can't be changed or kept" in problem and "&anchors" in problem


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_the_plant_file_keeps_its_encoding_and_line_endings(desk, encoding):
    text = (HEAD + TAGS).replace("mixer", "Rührer", 1).replace("\n", "\r\n")
    desk.begin_with(text.encode(encoding))
    desk.take("Tag,Label\nguard,Tür")
    assert desk.plant_file.read_bytes() == text.replace("'Guard'", "Tür").encode(encoding)


def test_a_character_that_the_code_page_lacks_makes_the_file_utf_8(desk):
    desk.begin_with(("# Rührer\n" + HEAD + TAGS).encode("cp1252"))
    assert desk.take("Tag,Unit\nlevel,Ω")["level"]["unit"] == "Ω"
    assert desk.plant_file.read_text(encoding="utf-8").startswith("# Rührer") and "UTF-8" in desk.notices


def test_nothing_is_removed_unasked_and_what_stays_is_named(desk):
    desk.begin_with(HEAD + TAGS)
    desk.take("Tag,Kind,Label\nguard,DI,")
    assert desk.plant_file.read_text() == HEAD + TAGS
    assert "(--clear-empty removes them): guard.label." in desk.notices
    assert "(--prune removes them): level, pump." in desk.notices


def test_two_tags_may_swap_addresses_but_not_take_an_unlisted_tags(desk):
    write_plant(desk.folder)
    [problem] = desk.refuse("Tag,Address\nsel_auto,10002")
    assert "row 2, column B" in problem and "belongs to 'sel_manual' in the plant file" in problem
    tags = desk.take("Tag,Address\nsel_auto,10002\nsel_manual,10001")
    assert (tags["sel_auto"], tags["sel_manual"]) == (
        {"input": "rack.discrete.1"},
        {"input": "rack.discrete.0"},
    )


def test_a_tag_may_not_take_the_watchdogs_register(desk):
    write_plant(desk.folder)
    [problem] = desk.refuse("Tag,Address\nspeed,40010")
    assert "row 2, column B" in problem and "watchdog" in problem


@pytest.mark.parametrize(("name", "place"), [("estop_ok", "plant.yaml:"), ("horn", "main.st:9")])
def test_a_tag_that_is_in_use_is_not_pruned(desk, name, place):
    write_plant(desk.folder)
    names = [
        line.split(":")[0].strip() for line in PLANT.split("tags:\n")[1].split("\nemergency")[0].split("\n")
    ]
    [problem] = desk.refuse("\n".join(["Tag,Kind", *(each for each in names if each != name)]), prune=True)
    assert place in problem and f"'{name}'" in problem


def test_a_plant_that_lacks_the_tags_of_its_program_can_get_them_in_steps(desk):
    write_plant(desk.folder, program="PROGRAM main\na := b;\nEND_PROGRAM\n")
    desk.take("Tag,Kind,Type\na,Memory,INT")
    assert "did not compile before" in desk.notices
    desk.take("Tag,Kind,Type\nb,Memory,INT")
    assert "compile" not in desk.notices


def test_a_write_that_fails_leaves_the_folder_as_it_was(desk, monkeypatch):
    def disk_full(descriptor):
        raise OSError(28, "No space left on device")

    desk.begin_with(HEAD + TAGS)
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(OSError, match="No space"):
        desk.take("Tag,Label\nguard,Door")
    assert [path.read_text() for path in desk.folder.iterdir()] == [HEAD + TAGS]


def test_permissions_and_links_are_kept_and_a_read_only_file_is_respected(desk):
    real = desk.root / "real.yaml"
    real.write_text(HEAD + TAGS)
    real.chmod(0o664)
    desk.folder.mkdir()
    desk.plant_file.symlink_to(real)
    desk.take("Tag,Label\nguard,Door")
    assert (
        desk.plant_file.is_symlink() and "Door" in real.read_text() and real.stat().st_mode & 0o777 == 0o664
    )
    real.chmod(0o444)
    with pytest.raises(PermissionError, match="read-only"):
        desk.take("Tag,Label\nguard,Gate")


def test_pruning_to_a_list_with_no_sound_row_reports_the_rows(desk):
    desk.begin_with(HEAD + TAGS)
    [problem] = desk.refuse("Tag,Address\ndoor,here", prune=True)
    assert "row 2, column B (Address): error: 'here' is not an address" in problem
