#!/usr/bin/env python3
"""Runs clang-tidy on every C++ source of the project, in parallel, and remembers clean results.

    scripts/tidy.py BUILD_FOLDER [FILE ...]

A result is remembered by a hash of clang-tidy's version, its configuration, the compiler's flags
and the preprocessed source with its comments, so only what a change can affect is checked again.
"""

import hashlib
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

# Earlier versions also search the system's headers, which takes five times as long.
TIDY = "clang-tidy-22"
ROOT = Path(__file__).resolve().parent.parent
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "fairway" / "clang-tidy"


def output_of(*command: str, folder: str | Path = ROOT) -> bytes:
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE).stdout


def fingerprint(entry: dict[str, str], settings: bytes) -> str:
    """Takes an entry of compile_commands.json. The same in any checkout."""
    command = shlex.split(entry["command"])
    output = command.index("-o")
    del command[output:output + 2]
    source = output_of(*command, "-E", "-P", "-C", "-dD", "-w", folder=entry["directory"])
    content = settings + " ".join(command).encode() + source
    return hashlib.sha256(content.replace(bytes(ROOT), b"")).hexdigest()


def is_clean(entry: dict[str, str], build: Path, settings: bytes) -> bool:
    try:
        marker = CACHE / fingerprint(entry, settings)
    except subprocess.CalledProcessError:
        return False  # the preprocessor has said why
    if marker.exists():
        return True
    result = subprocess.run([TIDY, "--quiet", f"-p={build}", entry["file"]],
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if result.returncode != 0:
        print(result.stdout, flush=True)
        return False
    marker.touch()
    return True


def main(build: Path, chosen: list[str]) -> int:
    listed = output_of("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard",
                       "--", *(chosen or ["."])).decode().split("\0")
    sources = [ROOT / name for name in listed if name.endswith(".cc") and (ROOT / name).exists()]
    entries = {Path(entry["file"]).resolve(): entry
               for entry in json.loads((build / "compile_commands.json").read_text())}
    unbuilt = [source for source in sources if source not in entries]
    for source in unbuilt:
        print(f"{source} is in no target, so it cannot be checked")

    CACHE.mkdir(parents=True, exist_ok=True)
    settings = output_of(TIDY, "--version") + (ROOT / ".clang-tidy").read_bytes()
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(lambda source: is_clean(entries[source], build, settings),
                                [source for source in sources if source in entries]))
    print(f"{sum(results)} of {len(sources)} files are clean")
    return 0 if sum(results) == len(sources) else 1


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    sys.exit(main(Path(sys.argv[1]).resolve(), sys.argv[2:]))
