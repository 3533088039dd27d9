"""Language codes and names, to BCP 47 tags. Codes come from langcodes, names from CLDR."""

import re
from functools import cache, lru_cache

from muniment.ingest.folding import fold

# Names are recognised in these languages.
_LOCALES = (
    "en bg ca cs cy da de el es et eu fi fr ga gl he hr hu is it ja lt lv mk mt nb nl pl pt ro "
    "ru sk sl sq sr sr_Latn sv tr uk zh"
)
_CODE = re.compile(r"([a-z]{2,3})((?:-[a-z0-9]{1,8})*)")
_CODE_LINK = re.compile(r"https?://(?>\S*?(?:iso639|/language))\S*/([a-z]{2,3})/?")


@lru_cache(maxsize=4096)
def tag_for(written: str) -> str | None:
    """The tag for one language's code, name or link. None if it is not exactly one language."""
    import langcodes

    text = fold(written.strip())
    if link := _CODE_LINK.fullmatch(text):
        text = link[1]
    code = _CODE.fullmatch(re.sub(r"\.utf-?8$", "", text).replace("_", "-"))
    if not code or not langcodes.tag_is_valid(code[1]):
        return _names().get(text) if len(text) > 3 or not text.isascii() else None
    # Two-letter codes stay: the library would turn Serbo-Croatian into Serbian.
    language = code[1] if len(code[1]) == 2 else langcodes.standardize_tag(code[1])
    if not code[2]:
        return language
    try:
        return langcodes.Language.get(language + code[2], normalize=False).to_tag()
    except ValueError:
        return language


def tags_for(written: str) -> list[str]:
    """The tags for a list such as "eng; fre". Empty unless every part is a language."""
    if tag := tag_for(written):
        return [tag]
    parts = [part for part in map(str.strip, re.split(r"[,;/|]", written)) if part]
    # Short words are codes too ("no", "in", "the"), so spaces part only a list of plain codes.
    if len(parts) == 1 and re.fullmatch(r"[a-z]{2}( [a-z]{2})+|[a-z]{3}( [a-z]{3})+", written):
        parts = written.split()
    tags = [tag_for(part) for part in parts]
    return [tag for tag in dict.fromkeys(tags) if tag] if all(tags) else []


@cache
def _names() -> dict[str, str]:
    from babel import Locale

    meanings: dict[str, set[str]] = {}
    english: dict[str, str] = {}
    for locale in _LOCALES.split():
        for code, name in Locale.parse(locale).languages.items():
            meanings.setdefault(fold(name), set()).add(code.replace("_", "-"))
            if locale == "en":
                english[fold(name)] = code.replace("_", "-")
    return {name: codes.pop() for name, codes in meanings.items() if len(codes) == 1} | english
