"""The `sarif` format. Every run imports this module, so sarif-om waits until a log is wanted."""

import sys

from ddllint.lint.output import OutputFormat, Report


class Sarif(OutputFormat):
    name = "sarif"
    shows_suppressed = True

    def render(self, report: Report) -> str:
        from ddllint.report.sarif_log import write_log

        text, truncation_notice = write_log(report)
        if truncation_notice:  # The log says so too, but few people open it.
            print(truncation_notice, file=sys.stderr)
        return text
