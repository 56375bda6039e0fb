"""Further ways of typing an address. They judge the lookup only while nobody tunes it on them, so
do not read this file, or its misses, while you work on the lookup."""

from itertools import pairwise

from retyping import TUNING, Language, Ways, replacing

_KEY_ROWS = "qwertzuiop", "asdfghjkl", "yxcvbnm"
_NEXT_KEY = {a: b for row in _KEY_ROWS for a, b in pairwise(row + row[-2])}
_ALIKE = dict(zip("aeiouäöüdtbpgkszfvmn", "eaeuoeoitdpbkgzsvfnm", strict=True))

_GERMAN = Language(
    abbreviations={
        r"(?<=[Gg])asse?$": [".", "asse", "ass"],
        r"(?<=\w[Ww])eg$": ["eg", "."],
        r"^(Ober|Unter|Alt)e\b": [r"\1."],
        r"^In der\b": ["I. d.", "In d."],
        r"\bSt\. ?": ["Sankt ", "St "],
        r"\bDr\. ?": ["Doktor ", "Dr "],
        r"\bund\b": ["u.", "&"],
    },
    accents=[],
    orders=["{street} Nr. {number}", "{street}, {number}", "{street}{number}"],
    flats=[
        "{line}, {n}. OG links",
        "{line} / Wohnung {n}",
        "{line} (Hintereingang)",
        "{line}, EG",
        "Büro {n}, {line}",
        "{line}, Postfach {n}17",
    ],
    names=[
        "Fam. Ospelt-Beck",
        "Dr. med. P. Wanger",
        "c/o Treuhand Marxer Anstalt",
        "Gasthaus zur Post",
        "Garage 2000 AG",
        "Kaiser & Söhne, z.Hd. Frau Nigg",
    ],
)
_FRENCH = Language(
    abbreviations={
        r"^[Rr]ue\b": ["R.", "r"],
        r"^Allée\b": ["All."],
        r"^Quai\b": ["Qu."],
        r"^Boulevard\b": ["Boul.", "Bld"],
        r"^Chemin\b": ["Chem."],
        r"\bMaréchal\b": ["Mal"],
        r"\bColonel\b": ["Col."],
        r"\bPrincesse\b": ["Pcesse", "Psse"],
        r"\b1er\b": ["Ier", "1", "Premier"],
        r"\bII\b": ["2"],
        r" (de la|du|des|de) ": [" ", r" \1 "],
        "'": [" ", "\N{RIGHT SINGLE QUOTATION MARK}"],
    },
    accents=[],
    orders=["n° {number} {street}", "{street}, n°{number}"],
    flats=["Bât. B, {line}", "{line}, esc. {n}", "{line} - {n}ème étage gauche", "{line}, BP {n}4"],
    names=["M. et Mme Lefèvre", "Résidence Les Mimosas", "Sté Azur Services", "chez Paul Garnier"],
)


def _extended(base: Language, more: Language) -> Language:
    return Language(
        {
            pattern: [*base.abbreviations.get(pattern, ()), *more.abbreviations.get(pattern, ())]
            for pattern in {**base.abbreviations, **more.abbreviations}
        },
        [*base.accents, *more.accents],
        [*base.orders, *base.orders, *more.orders],
        [*base.flats, *more.flats],
        [*base.names, *more.names],
    )


HELD_OUT = Ways(
    languages={
        name: _extended(TUNING.languages[name], more)
        for name, more in (("de", _GERMAN), ("fr", _FRENCH))
    },
    slips=[
        *TUNING.slips,
        lambda word, at: word[:at] + _NEXT_KEY.get(word[at], word[at]) + word[at + 1 :],
        lambda word, at: word[:at] + _NEXT_KEY.get(word[at], "") + word[at:],
        lambda word, at: word[:at] + _ALIKE.get(word[at], word[at]) + word[at + 1 :],
    ],
    spacings=[
        *TUNING.spacings,
        replacing(" ", "-"),
        replacing(r"(?<=\w)str(?=(asse|aße|\.)?$)", "-Str"),
        replacing(r"[ -]S(?=tr)", "s"),
        replacing(r"(?<=\w)(?=gasse?$|platz$|ring$)", " "),
    ],
    numbers=[*TUNING.numbers, replacing(r"(?<=\d)-(?=\d)", " - ")],
    towns=[
        *TUNING.towns,
        "{line}, {code}-{postcode} {town}",
        "{line} {town}",
        "{town}, {line}",
        "{postcode} {town}, {line}",
        "{line}, {town} {postcode}",
        "{line}, {town} ({code})",
        "{line} in {town}",
    ],
    addressees=[*TUNING.addressees, "{name} {address}", "{name} - {address}"],
    finishes=[
        *TUNING.finishes,
        str.title,
        replacing(", ", "\n"),
        replacing(", ", ","),
        replacing(", ", "; "),
        replacing(",", ""),
        replacing(" ", "  "),
    ],
)
