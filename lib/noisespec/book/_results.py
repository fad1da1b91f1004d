"""What the home page of release 3087ab6 imports. Copies of that notebook must still run."""

from IPython.utils.capture import capture_output

from ._chapters import Values, notebook_path
from ._pairs import read_half


def results(chapter: str) -> Values:
    """The names that a chapter defines, run afresh and unseen.

    That page reads `tally` and `none_fails` of the claims, and `errata` of the errata.
    """
    names: Values = {}
    with capture_output():
        for cell in read_half(notebook_path(chapter)).cells:
            if cell.cell_type == "code":
                exec(cell.source, names)  # the book's own source
    return names
