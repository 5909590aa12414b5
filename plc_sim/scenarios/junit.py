"""Writes a run as JUnit XML: a suite for each file, and a case for each scenario."""

import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from plc_sim.scenarios.results import Run, ScenarioResult
from plc_sim.scenarios.signals import seconds

# XML 1.0 has no way to write these, not even as references.
_FORBIDDEN = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def junit_xml(run: Run) -> str:
    root = Element("testsuites", name=run.plant.name)
    timestamp = run.began.strftime("%Y-%m-%dT%H:%M:%S")
    for file_name, results in run.by_file().items():
        name = f"{run.plant.name}.{file_name.rpartition('.')[0].replace('/', '.')}"
        suite = SubElement(root, "testsuite", name=name, timestamp=timestamp)
        suite.extend([_case(name, result) for result in results])
    if run.requires_coverage:
        name = f"{run.plant.name}.coverage"
        suite = SubElement(root, "testsuite", name=name, timestamp=timestamp)
        case = SubElement(suite, "testcase", classname=name, name="Every step and alarm is reached", time="0")
        if run.lacks_coverage:
            SubElement(
                case, "failure", message="a step or an alarm was not reached"
            ).text = run.coverage.render()
    SubElement(root[-1], "system-out").text = run.coverage.render()
    for element in (*root, root):
        cases = list(element.iter("testcase"))
        element.set("tests", str(len(cases)))
        for attribute, tag in {"failures": "failure", "errors": "error", "skipped": "skipped"}.items():
            element.set(attribute, str(len(list(element.iter(tag)))))
        element.set("time", f"{sum(float(case.attrib['time']) for case in cases):.3f}")
    ElementTree.indent(root)
    text = _FORBIDDEN.sub("\ufffd", ElementTree.tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="utf-8"?>\n{text}\n'


def _case(suite: str, result: ScenarioResult) -> Element:
    scenario = result.scenario
    case = Element("testcase", classname=suite, name=scenario.name, time=f"{result.wall_s:.3f}")
    case.attrib |= {"file": str(scenario.path), "line": str(scenario.line)}
    if result.verdict == "skipped":
        SubElement(case, "skipped", message="an earlier scenario failed")
        return case
    if failure := result.failure:
        SubElement(case, "failure", message=f"{failure.place}: {failure.summary}").text = failure.render()
    SubElement(case, "system-out").text = "\n".join(
        f"{seconds(done.began_ns):>12}  {number}. {done.step.text}{f' -> {done.seen}' if done.seen else ''}"
        for number, done in enumerate(result.steps, 1)
    )
    return case
