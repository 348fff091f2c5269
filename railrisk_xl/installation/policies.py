"""The Windows and Office settings that stop the add-in. Excel 2016 to 365 all use the key 16.0."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping

from railrisk_xl.hosts.excel.settings import ADDIN_NAME

Registry = Callable[[str], Mapping[str, object]]

_OWN = r"HKEY_CURRENT_USER\Software\Microsoft\Office\16.0"
_POLICIES = (
    r"HKEY_LOCAL_MACHINE\Software\Policies\Microsoft\Office\16.0",
    r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Cloud\Office\16.0",
    r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Office\16.0",
)
_BLOCKS = (
    ("Common", "VBAOff", "VBA is turned off."),
    (r"Excel\Security", "DisableAllAddins", "All add-ins are disabled."),
    (r"Excel\Security", "RequireAddinSig", "Add-ins must be signed, and this one is not."),
    (r"Common\Security", "RequireAlwaysOnMacroSig", "Start-up macros must be signed, and these are not."),
    (r"Excel\Security\Trusted Locations", "AllLocationsDisabled", "Trusted locations, XLSTART too, are off."),
)
_TRUST_CENTER = "Change this in Excel: File, Options, Trust Center, Trust Center Settings."


def read_registry(key: str) -> dict[str, object]:
    """A key's values by their names in lower case. Empty where there is no such key."""
    values: dict[str, object] = {}
    if sys.platform == "win32":
        import winreg

        root, _, path = key.partition("\\")
        try:
            with winreg.OpenKey(getattr(winreg, root), path) as opened:
                for index in range(winreg.QueryInfoKey(opened)[1]):
                    name, value, _ = winreg.EnumValue(opened, index)
                    values[name.lower()] = value
        except OSError:
            return {}
    return values


def troubles(registry: Registry) -> list[str]:
    """Each with its remedy."""
    found = []
    for key, name, effect in _BLOCKS:
        for root in (*_POLICIES, _OWN):
            value = registry(rf"{root}\{key}").get(name.lower())
            if value is None:
                continue
            if value == 1:
                policy = rf"Ask your IT department about the policy {root}\{key}\{name}."
                found.append(f"{effect} {_TRUST_CENTER if root == _OWN else policy}")
            break
    disabled = registry(rf"{_OWN}\Excel\Resiliency\DisabledItems").values()
    ours = ADDIN_NAME.lower().encode("utf-16-le")
    if any(isinstance(item, bytes) and ours in item.lower() for item in disabled):
        remedy = "Enable it in File, Options, Add-ins, Manage: Disabled Items."
        found.append(f"Excel disabled the add-in after a crash. {remedy}")
    return found
