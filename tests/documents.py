"""Walking through a JSON document, and changing one leaf of it."""

import copy


def places(node, path=()):
    """Paths to the leaves of a JSON value."""
    if isinstance(node, (dict, list)):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield from places(node[key], (*path, key))
    else:
        yield path, node


def changed(document, path, value):
    document = node = copy.deepcopy(document)
    for key in path[:-1]:
        node = node[key]
    node[path[-1]] = value
    return document
