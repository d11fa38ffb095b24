"""Code pages, and paths as Windows writes them."""

import pytest

from seatrial.model.findings import Findings
from seatrial.reading.folder import Folder
from seatrial.reading.text import decode
from seatrial.reading.trial_file import parse_spec
from tests.support import has, refused

NAMES = {
    "cp1251": "Волга|ВОЛГА|Нева|уз|Галс 1|Скорость, уз;Мощность, кВт;об/мин|Академик Фёдоров|Київ"
    "|т/х Капитан Белоусов|Ход|Балласт|в грузу|Санкт-Петербург|СПб, Балтийский завод",
    "cp1252": "Sønderborg|Hämeenlinnä ää|São João à Évora|Größe 5 µm|Þórshöfn",
    "cp1253": "Ελευθέριος Βενιζέλος|Ταχύτητα πλοίου",
    "cp949": "현대중공업 시운전",
}


@pytest.mark.parametrize(
    ("encoding", "name"), [(page, name) for page in NAMES for name in NAMES[page].split("|")]
)
def test_a_few_words_tell_the_code_page(encoding, name):
    text, findings = f'name = "{name}" # 15 °C\n', Findings()
    assert decode(text.encode(encoding), "t", findings) == text
    assert has(findings.entries, "encoding_guessed", encoding=encoding)


def spec(text):
    return parse_spec(Folder(None, {"trial.toml": text.encode()}), Findings())


@pytest.mark.parametrize(
    ("opening", "path"),
    [
        (Folder.read, r"data\runs.csv"),
        (Folder.read_large, r"logs\nmea\fore.txt"),
        (Folder.matching, r"C:\\logs\trial*.csv"),
        (Folder.listing, r"yard\templates"),
    ],
)
def test_a_backslash_in_a_path_gets_the_advice_when_it_is_opened(tmp_path, opening, path):
    (tmp_path / "trial.toml").write_text("")
    name = spec(f'file = "{path}"')["file"]
    assert has(refused(opening, Folder(tmp_path), name), "toml_backslash")


def test_a_backslash_that_toml_refuses_gets_the_advice():
    assert has(refused(spec, r'runs = "data\sheet.csv"'), "toml_backslash")


def test_sound_backslashes_are_left_alone():
    lines = [r"runs = 'data\runs.csv'", r'file = "logs\\nmea.txt"', r'remarks = "One\nTwo"']
    assert [*spec("\n".join(lines)).values()] == [r"data\runs.csv", r"logs\nmea.txt", "One\nTwo"]
