"""`seatrial verify`: does a report follow from the inputs inside it?"""

from seatrial.verification.steps import verify_report
from seatrial.verification.verdict import Verification

__all__ = ["Verification", "verify_report"]
