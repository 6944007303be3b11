"""Split constraints into groups that share no variable."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import filterfalse

from xorc.transforms.reduce.draft import Draft


def connected(rows: Iterable[Sequence[int]]) -> dict[int, int]:
    """Label each literal of the rows, so that rows that are joined by variables share a label."""
    label: dict[int, int] = {}
    members: dict[int, list[int]] = {}
    largest: set[int] = set()  # most rows lie within the group that has it, and say nothing new
    leader = 0
    for row in filterfalse(largest.issuperset, rows):
        known = [each for each in set(map(label.get, row)) if each is not None]
        target = max(known, key=lambda each: len(members[each])) if known else abs(row[0])
        joining = [sign * literal for literal in row if literal not in label for sign in (1, -1)]
        for each in known:
            if each != target:
                joining += members.pop(each)
        members.setdefault(target, []).extend(joining)
        label.update(dict.fromkeys(joining, target))
        if target == leader:
            largest.update(joining)
        elif leader in known or len(members[target]) > 2 * len(largest):
            largest.clear()
            largest.update(members[leader := target])
    return label


def components(draft: Draft) -> list[Draft]:
    """The components of a draft with no empty clause. Variables that nothing mentions are in none."""
    label = connected([*draft.clauses, *(xor.variables for xor in draft.xors)])
    parts = {each: Draft([], [], set(), is_in_order=draft.is_in_order) for each in sorted(set(label.values()))}
    for clause in draft.clauses:
        parts[label[clause[0]]].clauses.append(clause)
    for xor in draft.xors:
        parts[label[xor.variables[0]]].xors.append(xor)
    for variable in draft.counted & label.keys():
        parts[label[variable]].counted.add(variable)
    for variable in draft.determined & label.keys():
        parts[label[variable]].determined.add(variable)
    pinned = defaultdict(list)
    for variable in draft.pinned & label.keys():
        pinned[label[variable]].append(variable)
    for each, variables in pinned.items():
        parts[each].pinned = frozenset(variables)
    return list(parts.values())


def joined(parts: Sequence[Draft]) -> Draft:
    whole = Draft([], [], set(), pinned=frozenset().union(*(part.pinned for part in parts)))
    for part in parts:
        whole.clauses += part.clauses
        whole.xors += part.xors
        whole.counted |= part.counted
        whole.determined |= part.determined
    return whole
