from pepweave.output.report.explorer.views import View
from pepweave.output.report.finding import Finding
from pepweave.output.report.part import ReportPart


def results(tables, settings):
    return {"hits": int(tables["spread"]["hit"].sum())}


def finding(tables, settings):
    return Finding(f"{tables['spread']['hit'].sum()} rows are variable.")


def views(tables, settings):
    yield View("Spread", "feature", tables["spread"], ["protein", "hit"], hit_label="variable", evidence_key="")


REPORT = ReportPart("toy.html", ("spread",), results, "Table", views, finding=finding)
