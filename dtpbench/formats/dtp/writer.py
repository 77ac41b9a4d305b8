"""Writes `.dtp` text."""

from dtpbench.model.notation import disjunction_text, name_text
from dtpbench.model.problem import Problem, stated

_NAMES_PER_LINE = 12
_OPENING = "# dtpbench format 1: the file is whole if its closing comment is there"
_CLOSING = "# end of problem"


def render(problem: Problem) -> str:
    lines = [_OPENING, f"domain {problem.domain}"]
    if problem.expected:
        lines.append(f"expect {problem.expected}")
    for kind, names in (("point", problem.point_names), ("flag", problem.flag_names)):
        for start in range(0, len(names), _NAMES_PER_LINE):
            lines.append(" ".join([kind, *map(name_text, names[start : start + _NAMES_PER_LINE])]))
    prefix = stated(problem).helper_prefix()
    for helper, definition in enumerate(problem.definitions):
        lines.append(f"define {prefix}{helper} = {disjunction_text(definition, prefix)}")
    for disjuncts, name, _ in problem.constraints:
        label = f"{name_text(name)}: " if name else ""
        lines.append(label + disjunction_text(disjuncts, prefix))
    return "\n".join([*lines, _CLOSING, ""])
