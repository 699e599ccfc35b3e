"""Prints the licence texts of the Rust crates that the wheel links, each text once."""

import json
import subprocess
from pathlib import Path


def cargo(*arguments: str) -> str:
    return subprocess.run(["cargo", *arguments, "--locked"], check=True, stdout=subprocess.PIPE, text=True).stdout


def main() -> None:
    tree = cargo("tree", "--package=frontproof-python", "--edges=normal,no-proc-macro", "--prefix=none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    host = subprocess.run(["rustc", "--print=host-tuple"], check=True, stdout=subprocess.PIPE, text=True).stdout.strip()
    users: dict[str, list[str]] = {}
    for package in json.loads(cargo("metadata", "--format-version=1", f"--filter-platform={host}"))["packages"]:
        if package["source"] and (package["name"], f"v{package['version']}") in linked:
            title = f"{package['name']} {package['version']}"
            print(f"{title}: {package['license']}. {', '.join(package['authors'])}")
            for file in sorted(Path(package["manifest_path"]).parent.iterdir()):
                if file.is_file() and file.name.upper().startswith(("LICEN", "COPY", "NOTICE")):
                    users.setdefault(file.read_text(errors="replace"), []).append(title)
    for text, titles in users.items():
        print(f"\n==== {', '.join(titles)} ====\n\n{text}")


if __name__ == "__main__":
    main()
