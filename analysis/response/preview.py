"""What to expect of a test before it runs, for the imperfections that are likely."""

from analysis.response.course import Course, predict_course
from analysis.response.limits import Limits
from analysis.response.procedure import Procedure
from analysis.specimen import Specimen

LENGTH_OVER_IMPERFECTION = (10_000, 5000, 2500, 1000)


def preview_test(
    specimen: Specimen, procedure: Procedure, limits: Limits
) -> list[tuple[float, Course]]:
    """(imperfection, course) from straight to crooked, on a rigid frame."""
    imperfections = [specimen.length / ratio for ratio in LENGTH_OVER_IMPERFECTION]
    return [(e, predict_course(specimen, procedure, limits, e)) for e in imperfections]
