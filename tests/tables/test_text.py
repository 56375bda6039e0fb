import re

import pytest
from samples import CLEAN, EXPECTED, facts, read_table

pytestmark = pytest.mark.filterwarnings("ignore:.*is not Unicode")


SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "Windows code page": CLEAN.encode("cp1252"),
    "Windows lines": CLEAN.replace("\n", "\r\n"),
    "Mac lines": CLEAN.replace("\n", "\r"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": re.sub(r"(\d+)\.(\d+)", r'"\1,\2"', CLEAN),
    "a separator line": "sep=;\n" + CLEAN.replace(",", ";"),
    "a title": "Orders, Monday,,,\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,,,,,,\n\n"),
    "trailing spaces": CLEAN.replace(",", " , ").replace("\n", "  \n"),
    "synonyms": "Order ID,Latitude,LNG,Qty (kg),Service_Time [min],Earliest,Due Time,note"
    + CLEAN[CLEAN.index("\n") :],
    "twelve hours": CLEAN.replace("18:00", "6 PM")
    .replace("15:00", "3:00 pm")
    .replace("07:00", "7am"),
    "no last line break": CLEAN.strip(),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_table_reads_alike_however_saved(way):
    assert facts(read_table(SAVED[way])) == EXPECTED


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        (["Москва склад", "Улица Ленина"], "cp1251"),
        (["Łódź Śródmieście", "Gdańsk Żabianka"], "cp1250"),
        (["東京都の倉庫", "大阪のお客さま"], "cp932"),
        (["Αθήνα κέντρο", "北京"], "utf-8"),
    ],
)
def test_other_scripts_survive(names, encoding):
    text = "name,x,y,demand\n{},0,0,0\n{},1,1,1\n".format(*names)
    assert list(read_table(text.encode(encoding)).ids) == names
