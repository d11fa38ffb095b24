"""`seatrial verify`: does a report follow from the inputs inside it?"""

from seatrial.verification.verdict import Verification, verify_report

__all__ = ["Verification", "verify_report"]
