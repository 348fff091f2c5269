"""A questionnaire's file name, and the draft e-mail that carries it."""

import hashlib
import re
import unicodedata
from email.message import EmailMessage
from email.policy import SMTP

from railrisk_xl.cells.values import unexpected
from railrisk_xl.survey.forms.layout import shown
from railrisk_xl.survey.model import Questionnaire

_ADDRESS = re.compile(r"[\w+'-]+(?:\.[\w+'-]+)*@[A-Za-z0-9-]+(?:\.[A-Za-z0-9-]+)+", re.ASCII)
_XLSX = "vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_LONGEST_NAME = 40


def file_name(questionnaire: Questionnaire) -> str:
    """A name that is one plain file on any system. Experts whose names must be altered never share one."""
    expert = questionnaire.expert
    safe = re.sub(r"[^\w-]+", " ", unicodedata.normalize("NFKC", expert))[:_LONGEST_NAME].strip()
    if safe != expert:
        safe = f"{safe} ({hashlib.sha256(ascii(expert).encode()).hexdigest()[:8]})".strip()
    return f"Questionnaire round {questionnaire.round} - {safe}.xlsx"


def email(questionnaire: Questionnaire, content: bytes, address: str = "") -> bytes:
    """An unsent message with `content` attached. Raises InputError if `address` is not one address."""
    message = EmailMessage(SMTP)
    if address := address.strip():
        if not _ADDRESS.fullmatch(address):
            raise unexpected(address, "one e-mail address")
        message["To"] = address
    title, count = shown(questionnaire.title), len(questionnaire.questions)
    # "=?" opens an encoded word, which may decode to a line break and so to another header.
    subject = title[:120].replace("=?", "= ?")
    message["Subject"] = f"Questionnaire, round {questionnaire.round}: {subject}"
    message["X-Unsent"] = "1"
    later = " It shows your earlier answers beside the group's, with no names." * (questionnaire.round > 1)
    message.set_content(
        f"Dear {shown(questionnaire.expert)},\n\n"
        f"We would value your judgement for this study: {title}.\n\n"
        f"The attached questionnaire has {count} question{'s' * (count != 1)}.{later} "
        "Its first sheet says how to answer. It holds no macros, and needs no add-in.\n\n"
        "Please save it when you have answered, and attach it to your reply.\n\nThank you.\n",
        cte="quoted-printable",
    )
    message.add_attachment(content, maintype="application", subtype=_XLSX, filename=file_name(questionnaire))
    message.set_boundary(f"=_{hashlib.sha256(content).hexdigest()[:24]}")
    return message.as_bytes()
