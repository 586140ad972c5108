"""Reads the manual's Markdown: its commands, its links, and the names that it defines.

Commands are in `sh` blocks, after a `$` prompt, and in code spans.
"""
import re
import shlex
from dataclasses import dataclass

from program import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.M | re.S)
# A file that the reader is told to write: "Save this as `NAME`", and then a block.
SAVED = re.compile(r"Save this as `([\w.-]+)`.*?^```\w*\n(.*?)^```$", re.M | re.S)


@dataclass
class Command:
    arguments: list  # those after the program's name
    launcher: list  # those before it, such as mpirun's or a variable's setting
    output: str  # the file that standard output is sent to, if any
    in_prose: bool  # a mention, which may leave out what is required
    marked_slow: bool

    def __str__(self):
        return shlex.join([*self.launcher, "velia", *self.arguments])

    def value(self, *flags):
        """Of the last of these flags, or None."""
        return next(reversed(self.values(*flags)), None)

    def values(self, *flags):
        return [value for flag, value in zip(self.arguments, self.arguments[1:]) if flag in flags]


def commands_of(line, in_prose=False):
    """The calls of velia in one line of shell. Optional flags, in square brackets, count as given."""
    lexer = shlex.shlex(re.sub(r"\[(--[^]]*)\]", r"\1", line), posix=True, punctuation_chars=True)
    lexer.whitespace_split = True
    calls = [[]]
    for word in lexer:
        if word in ("&&", "||", ";", "|"):
            calls.append([])
        else:
            calls[-1].append(word)
    for words in calls:
        at = next((k for k, word in enumerate(words) if re.fullmatch(r"(\S*(build|bin)/)?velia", word)), None)
        if at is None or at + 1 == len(words) or "..." in words:
            continue
        end = words.index(">") if ">" in words else len(words)
        slow = bool(re.search(r"#.*\b(slow|minutes?|hours?|([5-9]|\d\d+) s)\b", line))
        yield Command(words[at + 1:end], words[:at], "".join(words[end + 1:end + 2]), in_prose, slow)


def shell_blocks(text):
    return [body for language, body in BLOCK.findall(text) if language == "sh"]


def commands(text):
    """In the page's order."""
    parts = BLOCK.split(text)
    for prose, language, body in zip(parts[::3], [*parts[1::3], ""], [*parts[2::3], ""]):
        for span in re.findall(r"`([^`]+)`", prose):
            if re.search(r"(^|[ /])velia \S", span):
                yield from commands_of(span.replace("\n", " ").replace(r"\|", "|"), in_prose=True)
        for line in body.replace("\\\n", " ").splitlines():
            if (language == "sh" and "velia" in line) or line.startswith("$ "):
                yield from commands_of(line.removeprefix("$ "))


def links(text):
    """Each link or picture that is no web address, as its path and its anchor. Either may be empty."""
    targets = re.findall(r"\]\(([^)\s]+)\)", BLOCK.sub("", text))
    return [target.partition("#")[::2] for target in targets if "://" not in target]


def anchors(text):
    """Those that GitHub gives the headings."""
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", text), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def missing_from(page, names):
    """Those of the names that the page's code lacks. A word in capitals there, as in NAME_x_m, is any."""
    text = (ROOT / "docs" / page).read_text()
    code = [body for _, body in BLOCK.findall(text)] + re.findall(r"`([^`]+)`", BLOCK.sub("", text))
    words = {word for word in re.findall(r"[\w-]+", " ".join(code)) if re.search("[a-z]", word)}
    known = re.compile("|".join(re.sub("[A-Z]{4,}", r"\\w+", word) for word in words))
    return sorted(name for name in names if not known.fullmatch(name))
