"""Character set detection: bytes to text, in whichever encoding they were saved.

In turn: a byte-order mark, the zero bytes of UTF-16, valid UTF-8, and then a Windows code page. That is chosen by which
language's alphabet the accents fit, by the computer's locale, or by charset-normalizer.
"""

import codecs
import locale
import re
from collections.abc import Mapping

from app.records.faults import Fault

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # starts as UTF-16's does, so it comes first
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A few accents among plain letters are too little for statistics, but they fit the alphabet of few languages.
_ALPHABETS = {
    "cp1252": ("äöüßé", "áéíóúüñ", "àâçéèêëîïôœùûü", "áàâãçéêíóôõú", "àèéìòù", "åæøéü", "åäöé", "áðéíóúýþæö"),
    "cp1250": ("čćđšž", "ąćęłńóśźż", "áäčďéěíĺľňóôřšťúůýž", "áéíóöőúüű", "ăâîşţ"),
    "cp1254": ("âçğıîöşûü",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äõöüšž"),
}
_SIGNS = "\xa0€£¥°²³ºª×–—‘’“”«»…·¿¡®©™´µ½"
_CODE_PAGES = [*_ALPHABETS, "cp1251", "cp1253", "cp1255", "cp1256", "cp1258", "cp874", "gbk", "cp932", "cp949", "cp950"]
_SAMPLE_BYTES = 200_000
_STRAYS_AS_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_NOT_ASCII = re.compile("[^\x00-\x7f]")


def decode(files: Mapping[str, bytes]) -> tuple[dict[str, str], list[str]]:
    """The text of each file, given as bytes by name, and warnings that name those whose encoding was guessed.

    The files are judged together, so that a name is spelt alike in all of them.
    """
    texts: dict[str, str] = {}
    legacy: dict[str, bytes] = {}
    warnings = []
    for name, raw in files.items():
        if wide := _wide_encoding(raw):
            texts[name] = raw.decode(wide, "replace")
            continue
        text = raw.decode("utf-8-sig", "surrogateescape")
        sound = text if text.isascii() else raw.decode("utf-8-sig", "ignore")
        if len(sound) == len(text):
            texts[name] = text
        elif len(text) - len(sound) > _not_ascii(sound) and not raw.startswith(codecs.BOM_UTF8):
            legacy[name] = raw
        else:
            texts[name] = text.translate(_STRAYS_AS_WESTERN)
            warnings.append(_guessed(name, "UTF-8 with some letters of cp1252", texts[name]))
    if legacy:
        code_page = _code_page(b"\n".join(map(_telling_cells, legacy.values())))
        texts |= {name: raw.decode(code_page, "replace") for name, raw in legacy.items()}
        warnings.append(_guessed(", ".join(legacy), f"the Windows code page {code_page}", texts[next(iter(legacy))]))
    return texts, warnings


def _not_ascii(text: str) -> int:
    return len(text) - len(text.encode("ascii", "ignore"))


def _wide_encoding(raw: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    even, odd = raw[:400:2].count(0), raw[1:400:2].count(0)
    if max(even, odd) > max(len(raw[:400]) // 4, 4 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _telling_cells(raw: bytes) -> bytes:
    """The cells that are not plain ASCII, each once: the rest would only drown them."""
    first = re.search(rb"[\x80-\xff]", raw)
    start = max(first.start() - 100, 0) if first else 0
    cells = re.split(rb'[,;\t\r\n"]', raw[start : start + _SAMPLE_BYTES])
    return b" ".join(dict.fromkeys(cell for cell in cells if not cell.isascii()))


def _code_page(sample: bytes) -> str:
    for code_page, alphabets in _ALPHABETS.items():
        text = sample.decode(code_page, "replace")
        accents = {letter.lower()[0] for letter in _NOT_ASCII.findall(text) if letter not in _SIGNS}
        if not re.search(r"[^\x00-\x7f]{4}", text) and any(accents <= set(alphabet) for alphabet in alphabets):
            return code_page
    # A few Chinese or Korean names fit both code pages, and this computer's own is then the best clue.
    own = codecs.lookup(locale.getencoding()).name
    if own in _CODE_PAGES and own not in _ALPHABETS and "\ufffd" not in sample.decode(own, "replace"):
        return own
    from charset_normalizer import from_bytes

    # Very short samples are not scored for their language at all, so they are repeated.
    matches = from_bytes((sample + b" ") * (1 + 200 // (len(sample) + 1)), cp_isolation=_CODE_PAGES)
    best = matches.best()
    if best is None:
        return "cp1252"
    if best.alphabets and all("Latin" in block or "Punctuation" in block for block in best.alphabets):
        return "cp1252" if any("cp1252" in match.could_be_from_charset for match in matches) else best.encoding
    return best.encoding


def _guessed(name: str, encoding: str, text: str) -> str:
    first = _NOT_ASCII.search(text)
    around = text[max(first.start() - 20, 0) : first.end() + 20] if first else ""
    example = next((cell for cell in re.split(r'[,;\t\r\n"]', around) if not cell.isascii()), "")
    advice = "If that is misspelt, save the file as CSV UTF-8."
    return str(Fault(f'Read as {encoding}, which gives "{example.strip()}". {advice}', name))
