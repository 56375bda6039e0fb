"""Gives a draft its traffic, with the matrices that the periods name."""

import os
from collections.abc import Sequence

from dant.errors import InputError
from dant.formats.draft import Draft
from dant.formats.matrices.layout import HOW_TO_FORBID
from dant.formats.matrices.sources import travel_times
from dant.formats.traffic.changes import pace_changes
from dant.formats.traffic.doubts import doubt_matrix, doubt_spans
from dant.formats.traffic.periods import StatedPeriod
from dant.formats.traffic.spans import Span, is_daily, spans_of
from dant.model.place_matrix import Matrix
from dant.model.traffic import UsualLegs
from dant.phrasing import listed, quoted
from dant.tables.files.opener import Opener
from dant.tables.files.sources import source_of


class Paces:
    """Reads the periods' matrices when it is made, so that no router is asked in vain."""

    def __init__(self, periods: Sequence[StatedPeriod], draft: Draft, opener: Opener) -> None:
        self._draft, self._doubts = draft, opener.doubts
        # By its file or its array: a matrix, and the first period that has it.
        self._matrices: dict[str | int, tuple[Matrix, Span]] = {}
        spans = spans_of(periods, draft, opener.doubts)
        paced = [span._replace(pace=self._pace(span, opener)) for span in spans]
        self._changes = pace_changes(paced, draft, opener.doubts)
        if draft.minute == 1 and any(span.of_a_day for span in spans):
            draft.arguments["clock_times"] = True
        repeats = is_daily(spans) and len(self._changes) > 2 * len(spans) + 1
        draft.notes.append(("traffic", listed(list(map(_shown, spans))) + "; every day" * repeats))
        self._doubts.extend(doubt_spans(spans, draft))

    def apply(self) -> None:
        """Call this once the draft has all its other matrices."""
        arguments = self._draft.arguments
        usual = UsualLegs(
            arguments.get("costs"), arguments.get("times"), arguments.get("profiles", {})
        )
        for matrix, span in self._matrices.values():
            if leg := usual.closed_leg(matrix):
                source, target = (quoted(arguments["ids"][node]) for node in leg)
                raise InputError(
                    f"{span.place}: the matrix has no time from {source} to {target}, but a leg"
                    " cannot be forbidden for part of a day"
                )
            self._doubts.extend(doubt_matrix(matrix, span, self._draft))
        if self._matrices:
            self._doubts.extend(usual.doubt_own_times(self._draft.fleet))
        arguments["traffic"] = self._changes

    def _pace(self, span: Span, opener: Opener) -> float | Matrix:
        source = span.pace
        if isinstance(source, float):
            return source
        key = os.path.realpath(source) if isinstance(source, os.PathLike) else id(source)
        if key not in self._matrices:
            try:
                self._matrices[key] = travel_times(source, self._draft, opener), span
            except InputError as error:
                cause = str(error).replace(HOW_TO_FORBID, "traffic cannot forbid a leg")
                raise InputError(f"{span.place}: {cause}") from None
        return self._matrices[key][0]


def _shown(span: Span) -> str:
    if isinstance(span.pace, float):
        return f"{span.times} factor {span.pace:g}"
    return f"{span.times} by {source_of(span.pace, 'a matrix').label}"
