"""`aerorisk verify`."""

from argparse import Namespace

from aerorisk.core.runs import verification
from aerorisk.core.study import display


def verify(options: Namespace) -> int:
    held = []
    for analysis in verification.verified_analyses():
        print(f"\n{analysis.title}: {analysis.source}", flush=True)
        for check in verification.lines(analysis.name):
            held.append(check.holds)
            ours, reference = verification.readings(check)
            print(f"  {'ok  ' if check.holds else 'FAIL'} {check.quantity}: {check.standing}")
            printed = f"printed {check.printed}; " if check.printed else ""
            figures = f"{printed}ours {ours}; check {reference} ({check.reference_source})"
            for line in filter(None, (figures, check.explanation)):
                print(display.paragraph(line, " " * 7))
    print(f"\n{sum(held)} of {len(held)} checks hold")
    return 0 if all(held) else 1
