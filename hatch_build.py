"""Puts the shipped models and solutions into the wheel, and none of a user's own beside them."""

from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class ShippedFiles(BuildHookInterface):
    def initialize(self, version: str, build_data: dict) -> None:
        if version == "editable":  # that reads them from the clone
            return
        for folder, suffix in (("models", ".toml"), ("solutions", ".json")):
            names = Path(self.root, folder, "shipped.txt").read_text().split()
            for file in ("shipped.txt", *(name + suffix for name in names)):
                build_data["force_include"][f"{folder}/{file}"] = f"gadget_design/{folder}/{file}"
