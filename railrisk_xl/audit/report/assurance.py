"""What `verify` found, and the seal."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from railrisk_xl.audit.findings import Sealing, Verdict
from railrisk_xl.audit.report.document import Block, Entry, Facts, Heading, Notice, Paragraph, Table
from railrisk_xl.audit.report.wording import counted

TITLE = "Verification and seal"


def standing(verdict: Verdict) -> Notice:
    if not verdict.findings:
        notes = f", and {counted(len(verdict.notes), 'note')} under {TITLE}" if verdict.notes else ""
        return Notice(
            "good", "This workbook verifies", f"Verification has no findings{notes}. {verdict.seal}"
        )
    kinds = Counter(finding.kind.value for finding in verdict.findings)
    listed = " ".join(f"{kind}: {count:,}." for kind, count in kinds.items())
    text = (
        f"Do not rely on this report. See {counted(len(verdict.findings), 'finding')} under {TITLE}. {listed}"
    )
    return Notice("alert", "This workbook does NOT verify", f"{text} {verdict.seal}")


def assurance(verdict: Verdict) -> Iterator[Block]:
    yield Paragraph(
        f"RailRisk calculated {counted(verdict.formulas, 'formula')} again from the inputs. The results in this report "
        f"are those, not the ones stored in the file. Findings: {len(verdict.findings):,}."
    )
    for kind, findings in groupby(verdict.findings, key=lambda finding: finding.kind):
        rows = [[Entry(finding.place or "The workbook"), Entry(finding.message)] for finding in findings]
        yield Table(f"Findings: {kind.value[0].lower()}{kind.value[1:]}", ["Where", "Finding"], rows)
    if verdict.notes:
        rows = [[Entry(note.place or "The workbook"), Entry(note.message)] for note in verdict.notes]
        yield Table("Notes, which do not count against the workbook", ["Where", "Note"], rows)
    yield Heading("The seal")
    yield Paragraph(verdict.seal)
    for sealing in verdict.sealings:
        yield _sealing(sealing)


def _sealing(sealing: Sealing) -> Facts:
    if sealing.trusted:
        signature = f"Key {sealing.key}, which is one of the keys given for this report."
    else:
        signature = f"Key {sealing.key}. It was not among any keys given for this report, so its owner is not checked."
    facts = sealing.facts(signature)
    facts |= {f"Hash of the {part}": digest for part, digest in sealing.hashes.items()}
    facts["Versions"] = ", ".join(f"{name} {version}" for name, version in sealing.versions.items())
    looks = {} if sealing.current else {"Seals this workbook": "doubtful"}
    return Facts([(label, Entry(text, looks.get(label, ""))) for label, text in facts.items()])
