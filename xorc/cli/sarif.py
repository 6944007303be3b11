"""Write what `leak` finds as SARIF 2.1.0, the format in which code review tools take the results of an analysis."""

import json
import os
from pathlib import Path
from typing import Any
from urllib.parse import quote

from xorc import __version__
from xorc.leakage import Leakage
from xorc.programs.c.findings import Finding, spell_inputs

_RULES = {
    "secret-branch": "A branch depends on the secret",
    "secret-address": "The address of a memory access depends on the secret",
    "secret-division": "An operand of a division depends on the secret",
    "limit-exceeded": "The outputs leak more bits than the limit allows",
}
_LONGEST_INPUT = 400  # characters; a message is for reading, and the properties have the inputs whole


class SarifLog:
    """One run of the tool, over any number of functions."""

    def __init__(self) -> None:
        self._results: list[dict[str, Any]] = []
        self._notifications: list[dict[str, Any]] = []

    def add(self, function: str | None, leak: Leakage, is_finished: bool) -> None:
        subject = f"'{function}'" if function else "the program"
        level = "note" if leak.verdict == "within" else "error" if leak.verdict else "warning"
        self._results += [_result(subject, finding, level) for finding in leak.findings]
        if leak.verdict == "exceeded" and not leak.findings:
            message = _message(f"The outputs of {subject} leak more than {leak.max_bits:g} bits.")
            self._results.append({"ruleId": "limit-exceeded", "level": "error", "message": message})
        if not is_finished:
            position = f"; it got as far as {leak.position}" * bool(leak.position)
            self.add_failure(f"the check of {subject} did not finish{position}")
        elif not leak.findings_complete:
            self.add_remark("warning", f"the search for more lines in {subject} was cut short")

    def add_remark(self, level: str, text: str) -> None:
        self._notifications.append({"level": level, "message": _message(text)})

    def add_failure(self, text: str) -> None:
        self.add_remark("error", text)

    def as_json(self) -> bytes:
        rules = [{"id": name, "shortDescription": {"text": text}} for name, text in _RULES.items()]
        is_successful = all(each["level"] != "error" for each in self._notifications)
        run = {
            "tool": {"driver": {"name": "xorc", "version": __version__, "rules": rules}},
            "invocations": [{"executionSuccessful": is_successful, "toolExecutionNotifications": self._notifications}],
            "results": self._results,
        }
        return json.dumps({"version": "2.1.0", "runs": [run]}, indent=2).encode() + b"\n"


def _result(subject: str, finding: Finding, level: str) -> dict[str, Any]:
    what, here = "select" if finding.is_select else finding.kind, _location(finding.file, finding.line)
    first, second = (spell_inputs(inputs) for inputs in finding.inputs)
    text = f"This {what} depends on the secret of {subject}."
    if max(len(first), len(second)) <= _LONGEST_INPUT:
        text += f" An attacker can tell {first} from {second}."
    steps = [_location(file, line) | {"message": _message(f"calls {callee}")} for file, line, callee in finding.calls]
    steps.append(here | {"message": _message(f"this {what} depends on the secret")})
    flow = [{"location": step, "nestingLevel": depth} for depth, step in enumerate(steps)]
    return {
        "ruleId": f"secret-{finding.kind}",
        "level": level,
        "message": _message(text),
        "locations": [here],
        "codeFlows": [{"threadFlows": [{"locations": flow}]}],
        "properties": {"inputs": finding.as_dict()["inputs"]},
    }


def _location(file: str, line: int) -> dict[str, Any]:
    """Review tools take paths from the root of the repository, which is where a CI job runs."""
    path = Path(os.path.abspath(file))
    uri = quote(os.fsencode(path.relative_to(Path.cwd()))) if path.is_relative_to(Path.cwd()) else path.as_uri()
    region = {"region": {"startLine": line}} if line else {}
    return {"physicalLocation": {"artifactLocation": {"uri": uri}, **region}}


def _message(text: str) -> dict[str, str]:
    """Braces would be placeholders."""
    return {"text": text.replace("{", "{{").replace("}", "}}")}
