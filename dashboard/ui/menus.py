"""The algorithms as menus offer them: by family."""

from dashboard.ui.markup import Node, group, tag
from lcsvne.algorithms.algorithm import Algorithm, Family
from lcsvne.registry.plugins import algorithms
from lcsvne.wording import capitalised


def families() -> dict[Family, list[Algorithm]]:
    listed = algorithms().values()
    members = {family: [each for each in listed if each.family == family] for family in Family}
    return {family: algorithms for family, algorithms in members.items() if algorithms}


def algorithm_options(is_brief: bool = False) -> Node:
    """The options of a menu: each in plain words, or if `is_brief` by its name alone."""

    def option(algorithm: Algorithm) -> Node:
        name, words = algorithm.name, capitalised(algorithm.summary)
        text = name if is_brief else f"{words} ({name})"
        if algorithm.family in (Family.BASELINE, Family.OWN) and not is_brief:  # known by name
            text = f"{name}: {words[:1].lower()}{words[1:]}"
        return tag("option", text, value=name, title=words, data_pooled=algorithm.pooled or None)

    return group(
        *(
            tag("optgroup", *map(option, members), label=family.value)
            for family, members in families().items()
        )
    )
