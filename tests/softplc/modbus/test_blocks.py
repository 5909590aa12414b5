from softplc.loading import load_plant
from softplc.modbus.blocks import plan_blocks
from softplc.plant.tags import Tag
from softplc.plant.values import Address


def tags_at(kind, table, numbers):
    return [Tag(f"t{n}", kind, "UINT", "", "", 0, address=Address("rack", table, n)) for n in numbers]


def test_the_hydro_printer_needs_two_reads_and_one_write():
    tags = load_plant("hydro_printer").description.points_on("rack").values()
    assert [str(block) for block in plan_blocks(t for t in tags if not t.is_output)] == [
        "discrete 0 to 19",
        "input 0 to 1",
    ]
    assert [str(block) for block in plan_blocks(t for t in tags if t.is_output)] == ["coil 0 to 19"]


def test_a_block_never_covers_an_address_that_no_tag_has():
    blocks = plan_blocks(tags_at("actuator", "holding", [5, 1, 0, 3]))
    assert [str(block) for block in blocks] == ["holding 0 to 1", "holding 3", "holding 5"]


def test_blocks_keep_to_the_protocols_limits():
    assert [len(block.tags) for block in plan_blocks(tags_at("input", "holding", range(130)))] == [125, 5]
    assert [len(block.tags) for block in plan_blocks(tags_at("actuator", "holding", range(130)))] == [123, 7]
    assert [len(block.tags) for block in plan_blocks(tags_at("input", "coil", range(2001)))] == [2000, 1]
