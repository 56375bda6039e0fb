"""Gives a draft its traffic, with the matrices that the periods name."""

import os
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from dant.errors import InputError
from dant.formats.draft import Draft
from dant.formats.matrices.sources import travel_times
from dant.formats.traffic.periods import Period
from dant.formats.traffic.spans import Span, is_daily, spans_of
from dant.formats.traffic.timeline import timeline
from dant.model.fleet import labels
from dant.model.place_matrix import Matrix, PlaceMatrix, as_stored
from dant.phrasing import listed, quoted
from dant.tables.files.grids import Opener, label_of

# A larger factor may be a percentage, or a speed.
_LARGE_FACTOR = 10


class Traffic:
    """Reads the periods' matrices when it is made, so that no router is asked in vain."""

    def __init__(self, periods: Sequence[Period], draft: Draft, opener: Opener) -> None:
        self._draft, self._doubts = draft, opener.doubts
        # By its file or its array: a matrix, and the first period that has it.
        self._matrices: dict[str | int, tuple[Matrix, Span]] = {}
        spans = spans_of(periods, draft, opener.doubts)
        paced = [span._replace(pace=self._pace(span, opener)) for span in spans]
        self._timeline = timeline(paced, draft, opener.doubts)
        if draft.minute == 1 and any(span.of_a_day for span in spans):
            draft.arguments["clock_times"] = True
        repeats = is_daily(spans) and len(self._timeline) > 2 * len(spans) + 1
        draft.notes.append(("traffic", listed(list(map(_shown, spans))) + "; every day" * repeats))
        factors = (span for span in spans if isinstance(span.pace, float))
        if large := next((span for span in factors if span.pace > _LARGE_FACTOR), None):
            self._doubts.append(
                f"{large.place}: legs take {large.pace:g} times as long; for 60% longer, write 1.6"
            )

    def apply(self) -> None:
        """Call this once the draft has all its other matrices."""
        for matrix, span in self._matrices.values():
            self._refuse_closed_legs(matrix, span)
        if self._matrices:
            self._doubts.extend(self._doubt_profiles())
        self._draft.arguments["traffic"] = self._timeline

    def _pace(self, span: Span, opener: Opener) -> float | Matrix:
        source = span.pace
        if isinstance(source, float):
            return source
        key = os.path.realpath(source) if isinstance(source, os.PathLike) else id(source)
        if key not in self._matrices:
            try:
                self._matrices[key] = travel_times(source, self._draft, opener), span
            except InputError as error:
                raise InputError(f"{span.place}: {error}") from None
        return self._matrices[key][0]

    def _refuse_closed_legs(self, matrix: Matrix, span: Span) -> None:
        values: Any = as_stored(matrix)
        if np.isfinite(values.max()):
            return
        closed, arguments = np.isinf(values), self._draft.arguments
        for usual in map(as_stored, map(arguments.get, ("costs", "times"))):
            closed &= True if usual is None else np.isfinite(usual)
        if closed.any():
            leg = np.argwhere(closed)[0].tolist()
            if isinstance(matrix, PlaceMatrix):
                leg = [int(np.argmax(matrix.rows == row)) for row in leg]
            source, target = (quoted(arguments["ids"][node]) for node in leg)
            raise InputError(
                f"{span.place}: the matrix has no time from {source} to {target}, but a leg cannot"
                " be forbidden for part of a day"
            )

    def _doubt_profiles(self) -> Iterator[str]:
        arguments, fleet = self._draft.arguments, self._draft.fleet

        def has_own_times(profile: str) -> bool:
            own = arguments.get("profiles", {}).get(profile, {})
            return "times" in own or ("costs" in own and "times" not in arguments)

        if names := [
            label
            for label, vehicle in zip(labels(fleet), fleet, strict=True)
            if has_own_times(vehicle.profile)
        ]:
            yield (
                "the matrices of traffic do not apply to vehicles with travel times of their own:"
                f" {listed(names)}; factors would"
            )


def _shown(span: Span) -> str:
    if isinstance(span.pace, float):
        return f"{span.times} factor {span.pace:g}"
    return f"{span.times} by {label_of(span.pace, 'a matrix')}"
