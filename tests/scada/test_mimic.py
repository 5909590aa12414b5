import pytest

from scada.mimic import MimicError, sanitise

NAMESPACES = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'


def shapes(body):
    return sanitise(f'<svg {NAMESPACES} viewBox="0 0 10 10">{body}</svg>').children


@pytest.mark.parametrize(
    "element",
    [
        "<script>run()</script>",
        "<style>rect { fill: red }</style>",
        "<foreignObject><rect/></foreignObject>",
        '<image href="photo.png"/>',
        '<a href="other.html"><rect/></a>',
        '<set attributeName="href" to="other.svg"/>',
        '<rect xmlns="http://www.w3.org/1999/xhtml"/>',
    ],
)
def test_an_element_off_the_list_is_left_out_with_its_content(element):
    assert [shape.tag for shape in shapes(f"{element}<circle/>")] == ["circle"]


@pytest.mark.parametrize(
    "attribute",
    [
        'onclick="run()"',
        'class="stop-bar"',
        'dangerouslySetInnerHTML="x"',
        'data-point="machine.state"',
        'href="other.svg#a"',
        'xlink:href="javascript:run()"',
        'fill="url(other.svg#a)"',
        'fill="url(#a) url(other.svg#a)"',
        r'fill="\75rl(other.svg)"',
        "mask=\"image-set('other.png' 1x)\"",
        'data-on-fill="url(other.svg#a)"',
        'style="position: fixed; fill: url(other.svg#a)"',
    ],
)
def test_an_attribute_that_could_run_fetch_or_restyle_the_page_is_left_out(attribute):
    assert shapes(f'<use x="1" {attribute}/>')[0].attributes == {"x": "1"}


def test_inkscape_styles_become_attributes_and_win_over_them():
    (rect,) = shapes("""<rect fill="red" style="fill:#00ff00;stroke:rgb(1, 2, 3);font-family:'A B'"/>""")
    assert rect.attributes == {"fill": "#00ff00", "stroke": "rgb(1, 2, 3)", "font-family": "'A B'"}


def test_references_inside_the_drawing_follow_its_renamed_ids():
    target, user = shapes('<path id="app"/><use xlink:href="#app" clip-path="url(\'#app\')"/>')
    renamed = target.attributes["id"]
    assert renamed != "app"
    assert user.attributes == {"href": f"#{renamed}", "clip-path": f"url(#{renamed})"}


def test_text_keeps_its_order_around_a_span():
    before, span, after = shapes("<text>a &lt;b&gt;<tspan>c</tspan>d</text>")[0].children
    assert (before, span.children, after) == ("a <b>", ["c"], "d")


def test_the_root_keeps_no_size_of_its_own_and_gets_a_view_box():
    root = sanitise('<svg width="300px" height="200" transform="scale(9)" fill="red"/>')
    assert root.attributes == {"viewBox": "0 0 300 200", "fill": "red"}


@pytest.mark.parametrize(
    ("svg", "cause"),
    [
        ("<svg>\n<g></svg>", "line 2"),
        ("<html/>", "root element"),
        ("<svg/>", "no viewBox"),
        ('<!DOCTYPE svg [<!ENTITY a "b">]><svg viewBox="0 0 1 1"/>', "entities"),
        (f'<svg viewBox="0 0 1 1">{"<g>" * 2000}{"</g>" * 2000}</svg>', "nests"),
    ],
    ids=["malformed", "html", "sizeless", "entities", "deep"],
)
def test_a_drawing_that_cannot_be_shown_says_why(svg, cause):
    with pytest.raises(MimicError, match=cause):
        sanitise(svg)
