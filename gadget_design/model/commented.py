"""A model as a file to edit, with each part explained."""

import re
import textwrap

from gadget_design.model.model import Model
from gadget_design.model.model_file import model_to_toml

_COMMENTS = {
    "format": "A construction: a gadget that is copied to m levels, and the moves that its points "
    "make. 'gadget-design solve FILE' finds values for which every move lowers the cost.",
    "total_clusters": "All levels share two clusters. Each point has a step and a threshold.",
    "forced": "With true, the designed move must always be the only one that improves.",
    "matrix": "Times the scale, this takes each level to the next.",
    "[gadget]": "The points and the clusters of one level, and where each point starts.",
    "weights": "How many points lie at each of these positions.",
    "own": "So many of the lowest and of the top levels have positions of their own.",
    "[leaf]": "Level 0, which lies below the copies of the gadget.",
    "[top]": "Where the top levels start differently.",
    "[schedule]": "The run is this procedure on the top level.",
    "[schedule.procedures]": "'p -> C' moves the point p to the cluster C. Any other step calls a "
    "procedure. [-1] means one level down; below the lowest gadget, a procedure does nothing.",
    "[schedule.base": "On so many of the lowest levels, these steps hold instead.",
    "[domain]": "Each level is 'scale' times as large as the one below, and with a leaf also "
    "shifted by a translation, t, the last value of a solution. solve tries whole "
    "values from min to max.",
    "[guess]": "Off the line, solve begins at these positions.",
}


def commented(model: Model) -> str:
    lines, waiting = list[str](), dict(_COMMENTS)
    for line in model_to_toml(model).splitlines():
        start = re.match(r"\[schedule\.base|\[.*\]|\w*", line)
        if start and (comment := waiting.pop(start[0], None)):
            lines += (f"# {part}" for part in textwrap.wrap(comment, 96))
        lines.append(line)
    return "\n".join(lines) + "\n"
