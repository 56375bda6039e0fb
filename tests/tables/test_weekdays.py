import pytest
from dant.tables.values import weekdays


def days(text, *others, headings=()):
    found = weekdays.of_texts([text, *others], headings).get(text, ())
    return "".join(map(str, sorted(found)))


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        ("Mon-Fri|Monday to Friday|M-F|MTWTF|MTWRF|weekdays|Mo\u2013Fr|Mo. bis Fr.", "12345"),
        ("du lundi au vendredi|de lunes a viernes|L-V|dal lunedì al venerdì|ma t/m vr", "12345"),
        ("de segunda a sexta-feira|seg-sex|2ª a 6ª|lun - ven|werkdagen", "12345"),
        ("Mon, Wed, Fri|Mon/Wed/Fri|MWF|Mo Mi Fr|lun-mer-ven|L,X,V|2ª, 4ª e 6ª|ma;wo;vr", "135"),
        ("Tues & Thurs|TuTh|TTh|Tuesdays and Thursdays|dienstags, donnerstags|mar y jue", "24"),
        ("Mon-Wed, Fri|Mo-Mi + Fr|Mon-Tue,Wed,Fri", "1235"),
        ("Mon-Tue, Thu-Fri|Mon-Tue/Thu-Fri", "1245"),
        ("Sat-Mon", "167"),
        ("weekend|Sa+So|sábado e domingo", "67"),
        ("daily|täglich|tous les jours", "1234567"),
        ("Monica|not Monday|Mon-|Fri 13|Sunny|FM|3|except Mon|Ms|to", ""),
    ],
)
def test_days_of_the_week_are_read_as_people_write_them(texts, expected):
    assert {text: days(text) for text in texts.split("|")} == dict.fromkeys(
        texts.split("|"), expected
    )


def test_an_abbreviation_is_read_in_the_language_of_its_column_or_else_of_the_headings():
    assert (days("Di", "Mo, Mi"), days("Di", "Lu, Je")) == ("2", "7")
    assert (days("Do", headings=["Kunde"]), days("Do", headings=["Dirección"])) == ("4", "7")
    assert days("Do") == ""
