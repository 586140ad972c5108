"""Writes the tests' layouts, thinned, into the table fuzzer's corpus. The last byte holds the flags."""
import sys
from pathlib import Path

from test_exports import LAYOUTS

for number, (text, _, _) in enumerate(LAYOUTS.values()):
    lines = [line for k, line in enumerate(text.splitlines()) if k < 5 or k % 6 == 0 or line[:1] in "#m"]
    content = "\n".join(lines).encode()[:4000]
    for flags in (0x30, 0x58, 0xB1):
        (Path(sys.argv[1]) / f"{number}-{flags}").write_bytes(content + bytes([flags]))
