"""From bytes to text, however the file was saved."""

import codecs
import re

from sheetshop_tables.outcome.errors import refusal
from sheetshop_tables.outcome.log import ImportLog
from sheetshop_tables.outcome.wording import printable, quoted, setting

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# The letters beyond ASCII that a language writes, and the code pages that it is saved in. The likeliest come first.
_ALPHABETS = (
    ("äöüßéèêëïáàâçîôùûœíóúñãõìòåæø", ("cp1252",)),
    ("ąćęłńóśźż", ("cp1250",)),
    ("áčďéěíňóřšťúůýžäľĺôŕ", ("cp1250",)),
    ("áéíóöőúüű", ("cp1250",)),
    ("ăâîşţ", ("cp1250",)),
    ("čćđšž", ("cp1250",)),
    ("çğıİöşüâ", ("cp1254",)),
    ("ąčęėįšųūžāēģīķļņõäöü", ("cp1257",)),
    ("áðéíóúýþæö", ("cp1252",)),
    ("äöüßéèêëïáàâçîôùûíóúñãõìòåæø", ("cp850", "mac_roman")),
)
_SIGNS = "\xa0²°×Øµ€£§½¼¾±–—‘’“”„«»…®™ºª"  # noqa: RUF001
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950"]
_WORDS_JUDGED = 2_000
_SURELY_KOREAN = 12  # different letters; about every other Chinese one has the bytes of a Korean one


def decode(file: str, data: bytes, encoding: str, log: ImportLog) -> str:
    """`encoding` is the user's, for a file that is not Unicode. Without it the code page is guessed, and noted."""
    try:
        text = data.decode(marked := _marked(data) or "utf-8")
    except UnicodeDecodeError as error:
        if marked != "utf-8" or (not encoding and _is_mostly_utf8(data)):
            raise _undecodable(file, error, marked, "retype that character, or save the file again") from None
        text = _from_code_page(file, data, encoding, log)
    if not text.strip():
        raise refusal(file, "is empty")
    return text.removesuffix("\x1a")  # the end-of-file mark of old exports


def _marked(data: bytes) -> str:
    if marked := next((name for mark, name in _MARKS if data.startswith(mark)), ""):
        return marked
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else ""


def _is_mostly_utf8(data: bytes) -> bool:
    """Code pages spell UTF-8 by accident now and then, but hardly ever a Latin letter inside a word."""
    text = data.decode("utf-8", "replace")
    return len(re.findall("[a-zA-Z][À-ž]|[À-ž][a-z]", text)) >= text.count("\ufffd")


def _from_code_page(file: str, data: bytes, encoding: str, log: ImportLog) -> str:
    if not (page := encoding or _guess(data)):
        remedy = f"save it as UTF-8, or set {setting('encoding: gbk')}, or `cp949`"
        raise refusal(file, f"is not Unicode, and its text may be Chinese or Korean; {remedy}")
    try:
        text = data.decode(page)
    except UnicodeDecodeError as error:
        raise _undecodable(file, error, page, f"save it as UTF-8, or set {setting('encoding: cp1250')}") from None
    if not encoding and (word := re.search(r"\w{0,20}[^\0-\x7f]\w{0,20}", text)):
        log.note(
            f"{printable(file)}: is not Unicode, and was read as {page}; if {quoted(word[0])} is misspelt, "
            f"save it as UTF-8, or set {setting('encoding')}"
        )
    return text


def _undecodable(file: str, error: UnicodeDecodeError, encoding: str, remedy: str) -> Exception:
    line = error.object[: error.start].decode(encoding, "replace").count("\n") + 1
    return refusal(file, f"the text is not valid {encoding.upper().removesuffix('-SIG')}; {remedy}", line)


def _guess(data: bytes) -> str:
    """Only words beyond ASCII are judged: in a table they are too few for statistics over the whole."""
    words = [word for word in dict.fromkeys(re.findall(rb"[@-\xff]+", data)) if not word.isascii()][:_WORDS_JUDGED]
    sample = b" ".join(words)
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample)))
    oddities, _, latin = min(
        (_oddities(sample.decode(page, "replace"), letters), rank, page)
        for rank, (letters, pages) in enumerate(_ALPHABETS)
        for page in pages
    )
    is_latin = 2 * len(re.findall(rb"[A-Za-z]", sample)) > in_runs and (not oddities or 4 * in_runs < len(sample))
    if re.search("[ぁ-ヶ]{2}", japanese := sample.decode("cp932", "replace")) and "\ufffd" not in japanese:
        return "cp932"
    return latin if is_latin or not in_runs else _other_script(sample, latin)


def _other_script(sample: bytes, otherwise: str) -> str:
    """Empty if the text is too short to tell Chinese from Korean, which use the same bytes."""
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join([sample] * (1 + 200 // len(sample))), cp_isolation=_OTHER_SCRIPTS).best()
    page = best.encoding if best else otherwise
    if page not in ("gbk", "cp949", "cp950") or "\ufffd" in sample.decode("gb2312", "replace"):
        return page
    korean = {letter for letter in sample.decode("cp949", "replace") if not letter.isascii()}
    if not all("가" <= letter <= "힣" for letter in korean):
        return "gbk"
    return "cp949" if len(korean) >= _SURELY_KOREAN else ""


def _oddities(text: str, letters: str) -> int:
    known = {*letters, *letters.upper(), *_SIGNS}
    strangers = sum(not letter.isascii() and letter not in known for letter in text)
    signs_in_words = len(re.findall(r"[^\W\d][£§°±€„“”…®™½¼¾][a-z]|[£§±€…®™½¼¾][^\W\d]", text))
    return strangers + signs_in_words + 10 * text.count("\ufffd")
